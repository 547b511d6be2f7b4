"""The daemon's side of systemd's protocols, against a stand-in for the service manager."""

import os
import re
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from harness import TIMEOUT, wait_until
from harness.client import Client
from harness.daemon import config_text
from harness.rig import quick_options
from harness.sim import Sim

# Passes standard input on as the first socket, as systemd would.
ACTIVATE = ["sh", "-c", 'LISTEN_PID=$$ LISTEN_FDS=1 exec "$@" 3<&0 </dev/null', "sh"]


class Manager:
    def __init__(self, path):
        self.env = {"NOTIFY_SOCKET": str(path)}
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind(str(path))
        self.socket.settimeout(TIMEOUT)

    def expect(self, pattern):
        """Reads up to a message that matches, and returns its assignments."""
        while not re.search(pattern, message := self.socket.recv(4096).decode()):
            pass
        return dict(line.split("=", 1) for line in message.splitlines())


@pytest.fixture
def manager(short_path):
    manager = Manager(short_path / "notify")
    yield manager
    manager.socket.close()


def test_it_reports_being_ready_reloading_and_stopping(paneld, manager):
    daemon = paneld(config="", env=manager.env)
    assert "no display is configured" in manager.expect("READY=1")["STATUS"]
    daemon.reload("nonsense\n")
    assert int(manager.expect("RELOADING=1")["MONOTONIC_USEC"]) > 0
    assert f"reload failed: {daemon.config_path}:1:" in manager.expect("READY=1")["STATUS"]
    daemon.reload("")
    assert "failed" not in manager.expect("READY=1")["STATUS"]
    daemon.stop()
    manager.expect("STOPPING=1")


def test_the_status_follows_the_panel(paneld, manager, short_path):
    options, settings = quick_options("kenic-wvct")
    with Sim("kenic-wvct", short_path, **options) as sim:
        paneld(config=config_text(front={"driver": sim.model, "device": sim.link, **settings}),
               env=manager.env)
        manager.expect("STATUS=.*front.*online")
        sim.unplug()
        manager.expect("STATUS=.*front.*offline")


def test_the_watchdog_is_fed_again_and_again(paneld, manager):
    daemon = paneld(config="", env={**manager.env, "WATCHDOG_USEC": "100000"})
    for _ in range(3):
        assert manager.expect("WATCHDOG") == {"WATCHDOG": "1"}
    manager.socket.close()
    assert daemon.client().call("daemon.info")


def test_an_idle_daemon_sleeps_with_no_timer_set(paneld):
    daemon = paneld(config="")
    daemon.client().call("events.subscribe")

    def timers():
        files = Path(f"/proc/{daemon.pid}/fdinfo").iterdir()
        return re.findall(r"it_value: (.*)", "".join(file.read_text() for file in files))

    wait_until(lambda: timers() == ["(0, 0)"])


def activate(daemon, listener):
    with open(daemon.log_path, "ab") as log:
        daemon.process = subprocess.Popen(ACTIVATE + daemon.command, env=daemon.env,
                                          stdin=listener, stderr=log)


def test_a_request_that_activated_it_is_answered_and_the_socket_stays(paneld, short_path):
    daemon, path = paneld(config="", start=False), short_path / "activated.sock"
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(path))
        listener.listen()
        with Client(path) as early:
            id = early.send("daemon.info")
            activate(daemon, listener)
            assert early.result(id)["pid"] == daemon.pid
        assert not daemon.socket.exists()
        daemon.stop()
    assert path.exists()


def test_a_socket_of_the_wrong_kind_is_refused(paneld):
    daemon = paneld(config="", start=False)
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as wrong:
        activate(daemon, wrong)
    assert daemon.process.wait(TIMEOUT) == 1
    daemon.kill()
    assert "ListenStream" in daemon.log()


def test_a_client_that_never_reads_does_not_hold_up_a_stop(paneld):
    daemon = paneld(config="")
    client = daemon.client()
    client.write_json([client.request("rpc.discover") for _ in range(20)])
    client.socket.recv(1)
    os.kill(daemon.pid, signal.SIGINT)
    assert daemon.process.wait(TIMEOUT) == 0
