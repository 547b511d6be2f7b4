"""panelctl doctor on each cause, made to happen for real."""

import fcntl
import os
import pty
import subprocess
import sys
import termios

import pytest

from harness import program, wait_until
from harness.daemon import config_text
from harness.programs import panelctl, panelctl_json, run

# Without these capabilities root obeys a file's mode like anyone else.
UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override,-dac_read_search,-sys_admin",
                "--inh-caps=-all"] if os.geteuid() == 0 else []
NOISE = "import os\nwhile os.read(0, 4096): os.write(0, bytes([0xF8, 0x80, 0xFE]))"


def need_unprivileged():
    if subprocess.run([*UNPRIVILEGED, "true"]).returncode != 0:
        pytest.skip("root cannot drop its capabilities here")


def diagnosis(daemon, display, cause):
    """Waits for the cause, and gives the finding with its advice as one text."""
    with daemon.client() as client:
        wait_until(lambda: client.call("display.info", display=display).get("cause") == cause)
    healthy, finding = panelctl_json(daemon.socket, "doctor", "--display", display, status=1)
    assert healthy["ok"] and not finding["ok"] and finding["cause"] == cause
    return {**finding, "advice": " ".join(finding["advice"])}


@pytest.fixture
def ptys():
    """Makes ptys that nothing answers on, each as its master and its slave."""
    ends = []
    yield lambda: ends.extend(pty.openpty()) or ends[-2:]
    for end in ends:
        os.close(end)


@pytest.fixture
def port(ptys):
    return ptys()[1]


def test_no_daemon(short_path):
    text = panelctl(short_path / "none.sock", "doctor", status=3).stdout
    assert "PROBLEM" in text and "systemctl" in text


def test_no_display_and_then_no_access_to_the_socket(paneld):
    daemon = paneld()
    assert panelctl_json(daemon.socket, "doctor", status=1)[1]["cause"] == "no_display"
    need_unprivileged()
    daemon.socket.chmod(0)
    command = [*UNPRIVILEGED, program("panelctl")]
    assert "usermod" in run(daemon.socket, *command, "doctor", status=4).stdout
    assert "group" in run(daemon.socket, *command, "status", status=4).stderr


def test_no_port_a_bad_port_and_a_busy_one(paneld, short_path, port):
    (short_path / "file").touch()
    fcntl.flock(port, fcntl.LOCK_EX)
    devices = {"gone": short_path / "gone", "file": short_path / "file", "busy": os.ttyname(port)}
    daemon = paneld(config=config_text(**{name: {"driver": "kenic-wvct", "device": device}
                                          for name, device in devices.items()}))
    assert str(devices["gone"]) in diagnosis(daemon, "gone", "no_port")["advice"]
    assert "panelctl ports" in diagnosis(daemon, "file", "bad_port")["advice"]
    assert os.getpid() in [each["pid"] for each in diagnosis(daemon, "busy", "busy")["holders"]]


def test_no_permission_on_the_port(paneld, port):
    need_unprivileged()
    os.fchmod(port, 0)
    daemon = paneld("kenic-wvct", os.ttyname(port), wrapper=UNPRIVILEGED)
    assert "mode 0000" in diagnosis(daemon, "default", "no_permission")["advice"]


def test_a_silent_panel_a_held_line_and_noise(paneld, ptys):
    ends = {name: ptys() for name in ("silent", "held", "noisy")}
    termios.tcflow(ends["held"][1], termios.TCOOFF)
    daemon = paneld(config=config_text(**{
        name: {"driver": "kenic-wvct", "device": os.ttyname(slave), "baud": 115200}
        for name, (_, slave) in ends.items()}))
    assert "TX and RX" in diagnosis(daemon, "silent", "no_answer")["advice"]
    assert "flow = none" in diagnosis(daemon, "held", "cts_low")["advice"]

    # What a panel's replies look like at another speed.
    with subprocess.Popen([sys.executable, "-c", NOISE], stdin=ends["noisy"][0]) as panel:
        try:
            assert "115200 baud" in diagnosis(daemon, "noisy", "wrong_speed")["advice"]
        finally:
            panel.kill()


def test_a_healthy_panel_and_then_an_unplugged_one(rig):
    rig = rig()
    assert "PROBLEM" not in panelctl(rig.daemon.socket, "doctor").stdout
    rig.client.call("events.subscribe")
    rig.sim.unplug()
    assert rig.client.event("display", state="offline")["cause"] == "unplugged"
    assert "Check the cable" in diagnosis(rig.daemon, "default", "no_port")["advice"]
