"""A Debian guest under qemu, with no network and no KVM, whose serial ports end in ptys."""

import base64
import json
import os
import shlex
import socket
import subprocess
import termios
import tty

from harness import wait_until

# Emulation on a busy machine is very slow, and no check here is about speed.
TIMEOUT = 1800
PATIENCE = 300


def listen(path):
    path.unlink(missing_ok=True)
    server = socket.socket(socket.AF_UNIX)
    server.bind(str(path))
    server.listen()
    server.settimeout(TIMEOUT)
    return server


def accept(server):
    with server:
        connection, _ = server.accept()
    connection.settimeout(TIMEOUT)
    with connection:
        return connection.makefile("rw")


def hold_line(path):
    """Opens a pty and sets it up as the guest will set up the port that ends in it.

    qemu passes a port's settings on only together with its modem lines. A pty has none, which the
    guest would see as CTS stuck low. So the cable carries bytes alone, and the tests read the
    settings in the guest.
    """
    descriptor = os.open(path, os.O_RDWR | os.O_NOCTTY)
    tty.setraw(descriptor)
    mode = termios.tcgetattr(descriptor)
    mode[tty.CFLAG] |= termios.CRTSCTS
    mode[tty.ISPEED] = mode[tty.OSPEED] = termios.B115200
    termios.tcsetattr(descriptor, termios.TCSANOW, mode)
    return descriptor


class Machine:
    """Boots `system` (see make-disk) without changing it, with `packages` as its second disk.

    In the guest, /dev/ttyS1 is a 16550 that ends in the pty `uart`, and /dev/ttyS2 is one whose CTS
    stays low. plug() adds an FTDI adapter that ends in the pty `ftdi`.
    """

    FTDI_SERIAL = "PANEL1"

    def __init__(self, system, packages, directory, uart, ftdi):
        self.directory = directory
        self.console = directory / "console.log"
        self.descriptors = [hold_line(uart), hold_line(ftdi), *os.openpty()]
        disk = directory / "disk.qcow2"
        subprocess.run(["qemu-img", "create", "-q", "-f", "qcow2", "-F", "raw",
                        "-b", system / "disk.img", disk], check=True)
        self.command = [
            "qemu-system-x86_64", "-accel", "tcg", "-m", "1024", "-nodefaults", "-no-reboot",
            "-nic", "none", "-display", "none",
            "-kernel", system / "vmlinuz", "-initrd", system / "initrd.img",
            "-append", "root=/dev/vda rw console=ttyS0 quiet mitigations=off no_timer_check "
            "systemd.default_timeout_start_sec=600 systemd.mask=serial-getty@ttyS0.service",
            "-drive", f"file={disk},format=qcow2,if=virtio,cache=unsafe",
            "-drive", f"file={packages},format=raw,if=virtio,readonly=on",
            "-serial", f"file:{self.console}",
            "-chardev", f"pipe,id=uart,path={uart}", "-serial", "chardev:uart",
            "-chardev", f"serial,id=stuck,path={os.ttyname(self.descriptors[-1])}",
            "-serial", "chardev:stuck",
            "-chardev", f"pipe,id=ftdi,path={ftdi}", "-device", "qemu-xhci",
            "-chardev", f"socket,id=agent,path={directory / 'agent'}",
            "-device", "virtio-serial", "-device", "virtserialport,chardev=agent,name=agent",
            "-qmp", f"unix:{directory / 'qmp'}",
        ]
        self.boot()

    def boot(self):
        agent, monitor = listen(self.directory / "agent"), listen(self.directory / "qmp")
        self.process = subprocess.Popen(self.command, stdin=subprocess.DEVNULL)
        try:
            self.agent, self.monitor = accept(agent), accept(monitor)
            self.qmp("qmp_capabilities")
            assert self.agent.readline() == "ready\n", self.console.read_text(errors="replace")
            self.attempt("systemctl is-system-running --wait")
        except BaseException:
            self.stop()
            raise

    def stop(self):
        self.process.kill()
        self.process.wait()
        while self.descriptors:
            os.close(self.descriptors.pop())

    def reboot(self):
        """Into a new qemu: one that has run before takes minutes to start a kernel again."""
        self.run("systemd-run --on-active=1 --timer-property=AccuracySec=1 systemctl reboot")
        self.process.wait(TIMEOUT)
        self.boot()

    def attempt(self, command, user=None):
        """Runs a shell command, as root or as `user`, and returns its exit code and output."""
        if user:
            command = (f"cd /; setpriv --reuid {user} --regid {user} --init-groups --reset-env "
                       f"bash -ec {shlex.quote(command)}")
        print(base64.b64encode(command.encode()).decode(), file=self.agent, flush=True)
        code, _, output = self.agent.readline().partition(" ")
        assert code, "the guest has gone:\n" + self.console.read_text(errors="replace")
        return int(code), base64.b64decode(output).decode(errors="replace").strip()

    def run(self, command, user=None):
        """Returns the output of a command that must succeed."""
        code, output = self.attempt(command, user)
        assert code == 0, f"{command}\nended with {code}:\n{output}"
        return output

    def wait_for(self, command, user=None):
        wait_until(lambda: self.attempt(command, user)[0] == 0, PATIENCE)

    def write(self, path, text):
        self.run(f"printf %s {shlex.quote(text)} >{path}")

    def qmp(self, command, **arguments):
        print(json.dumps({"execute": command, "arguments": arguments}), file=self.monitor,
              flush=True)
        while "return" not in (reply := json.loads(self.monitor.readline())):
            assert "error" not in reply, reply

    def plug(self):
        self.qmp("device_add", driver="usb-serial", id="adapter", chardev="ftdi",
                 serial=self.FTDI_SERIAL, **{"always-plugged": True})

    def unplug(self):
        self.qmp("device_del", id="adapter")
