"""Runs the real daemon in a folder of its own."""

import os
import re
import signal
import subprocess
import time
from pathlib import Path

from . import TIMEOUT, program, wait_until
from .client import Client

SANITIZER_REPORT = re.compile(r"(ERROR|WARNING|SUMMARY): \w+Sanitizer|: runtime error: ")


def setting_text(value):
    return str(value).lower() if isinstance(value, bool) else str(value)


def config_text(**displays):
    """A configuration with a [display NAME] section for each dictionary of settings."""
    return "".join(
        f"[display {name}]\n" + "".join(f"{k} = {setting_text(v)}\n" for k, v in settings.items())
        for name, settings in displays.items())


class Daemon:
    """paneld with one display (`driver`, `device` and `settings`), or with the text `config`.

    `args` are more arguments, `env` more variables, and `wrapper` a command to run it under.
    """

    def __init__(self, directory, driver=None, device=None, config=None, args=(), env=None,
                 wrapper=(), start=True, **settings):
        self.directory = Path(directory)
        self.socket = self.directory / "run" / "paneld.sock"
        self.state_dir = self.directory / "state"
        self.config_path = self.directory / "paneld.conf"
        self.log_path = self.directory / "paneld.log"
        self.socket.parent.mkdir(parents=True, exist_ok=True)
        self.log_path.touch()
        self.process = None
        self._clients = []

        self.command = [*wrapper, program("paneld"), "--socket", str(self.socket),
                        "--state-dir", str(self.state_dir), *map(str, args)]
        if driver:
            self.command += ["--driver", driver, "--device", str(device)]
            for key, value in settings.items():
                self.command += ["--set", f"{key}={setting_text(value)}"]
        else:
            self.config_path.write_text(config or "", encoding="utf-8")
            self.command += ["--config", str(self.config_path)]
        # The tests may themselves be run by a service, whose manager must hear nothing of this.
        inherited = {key: value for key, value in os.environ.items()
                     if not key.startswith(("NOTIFY_", "LISTEN_", "WATCHDOG_", "JOURNAL_"))}
        self.env = {**inherited, **(env or {})}
        if start:
            self.start()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.stop()

    @property
    def pid(self):
        return self.process.pid

    def start(self, **popen_options):
        """Starts it, and waits until it answers."""
        with open(self.log_path, "ab") as log:
            self.process = subprocess.Popen(self.command, env=self.env, stdin=subprocess.DEVNULL,
                                            stdout=log, stderr=log, **popen_options)
        try:
            wait_until(self._answers)
        except BaseException:
            self.kill()
            raise

    def _answers(self):
        assert self.process.poll() is None, f"paneld did not start:\n{self.log()}"
        try:
            with Client(self.socket) as client:
                return client.call("daemon.info")
        except (FileNotFoundError, ConnectionError):
            return False

    def client(self):
        """A new connection, which is closed with the daemon at the latest."""
        self._clients.append(Client(self.socket))
        return self._clients[-1]

    def log(self):
        return self.log_path.read_text(encoding="utf-8", errors="replace")

    def reload(self, config=None):
        """Rewrites the file if `config` is given, sends SIGHUP and waits for the verdict."""
        def verdicts():
            return len(re.findall("reloaded |keeping the running configuration", self.log()))

        if config is not None:
            self.config_path.write_text(config, encoding="utf-8")
        before = verdicts()
        self.process.send_signal(signal.SIGHUP)
        wait_until(lambda: verdicts() > before)

    def memory(self, field="VmRSS"):
        """A figure of /proc/PID/status, in bytes."""
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.search(rf"^{field}:\s+(\d+) kB", status, re.M)[1]) * 1024

    def processor_time(self):
        """Seconds, of all its threads. The clock's id is what clock_getcpuclockid() gives."""
        return time.clock_gettime(~self.pid << 3 | 2)

    def descriptors(self):
        return len(os.listdir(f"/proc/{self.pid}/fd"))

    def _end(self, how):
        process, self.process = self.process, None
        process.send_signal(how)
        try:
            return process.wait(TIMEOUT)
        finally:
            process.kill()
            process.wait()

    def kill(self):
        """Ends it as a crash would."""
        if self.process:
            self._end(signal.SIGKILL)

    def stop(self):
        """Stops it if it runs, and fails on a bad exit code or a sanitizer's report."""
        code = self._end(signal.SIGTERM) if self.process else 0
        while self._clients:
            self._clients.pop().close()
        log = self.log()
        assert code == 0 and not SANITIZER_REPORT.search(log), f"paneld exited with {code}:\n{log}"

    def restart(self):
        """Stops it cleanly, unless it was killed, and starts it again with the same files."""
        self.stop()
        self.start()
