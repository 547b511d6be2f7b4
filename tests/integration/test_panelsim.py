"""The panelsim program: its pty, its control socket and its command line."""

import contextlib
import fcntl
import os
import select
import signal
import struct
import subprocess
import termios

import pytest

from harness import TIMEOUT, program, wait_until
from harness.client import RpcError
from harness.sim import Sim

DOT = b"D001001FFFF\r"
TIOCGEXCL = 0x80045440


class Port:
    """The host's end of the line."""

    def __init__(self, path, speed=termios.B4000000, rtscts=False):
        self.fd = os.open(path, os.O_RDWR | os.O_NOCTTY)
        mode = termios.tcgetattr(self.fd)
        mode[2] = mode[2] & ~termios.CRTSCTS | (termios.CRTSCTS if rtscts else 0)
        mode[4] = mode[5] = speed
        termios.tcsetattr(self.fd, termios.TCSANOW, mode)

    def write(self, data):
        while data:
            data = data[os.write(self.fd, data):]

    def read(self, size):
        data = b""
        while len(data) < size:
            assert select.select([self.fd], [], [], TIMEOUT)[0], f"only {data} came"
            data += os.read(self.fd, size - len(data))
        return data

    def close(self):
        os.close(self.fd)


def open_port(sim, **mode):
    return contextlib.closing(Port(sim.link, **mode))


@pytest.fixture
def sim(tmp_path):
    with Sim("kenic-wvct", tmp_path, glyphs="hash") as sim:
        yield sim


def test_commands_are_drawn_answered_and_logged_and_touches_come_back(sim):
    with open_port(sim) as port:
        port.write(b"R1\rt5\rB000A0140640C807E0\r")
        assert port.read(9) == b"RK\rtK\rBK\r"
        sim.tap(799, 0)
        assert port.read(18) == b"T13FF000\rT03FF000\r"
        port.write(b"C0064064000001000FFFFFFFF\r")
        assert port.read(3) == b"CK\r"
    picture = sim.screenshot()
    assert picture.size == (800, 480)
    assert picture.getpixel((10, 20)) == (0, 255, 0) != picture.getpixel((9, 20))
    [box] = sim.commands(name="B")
    assert box["bytes"] == b"B000A0140640C807E0\r"
    assert box["text"] == "box kind=0 x1=10 y1=20 x2=100 y2=200 color=07E0"
    assert [violation["kind"] for violation in sim.violations(clear=True)] == ["radius_zero"]
    assert sim.violations() == []
    assert "radius of 0" in sim.output()


@pytest.mark.parametrize("rtscts", [True, False])
def test_a_slow_panel_holds_the_host_back_only_if_the_host_set_crtscts(sim, rtscts):
    sim.configure(draw_delay=0.2)
    with open_port(sim, rtscts=rtscts) as port:
        port.write(DOT * 1000)
        sim.wait_idle()
    assert sim.state()["crtscts"] == rtscts
    assert (sim.stats()["commands"] == 1000) == rtscts
    assert {violation["kind"] for violation in sim.violations()} == (
        set() if rtscts else {"overrun"}
    )


def test_a_stopped_emulator_loses_no_wire_time_and_sees_no_overrun(sim):
    def stop_in_mid_stream():
        before = sim.stats(reset=True)
        port.write(DOT * 300)
        wait_until(lambda: sim.stats()["bytes_in"])
        sim.process.send_signal(signal.SIGSTOP)
        port.write(DOT * 100)
        # It stays stopped until the first part, 313 ms long, has run out.
        assert not select.select([port.fd], [], [], 0.35)[0]
        sim.process.send_signal(signal.SIGCONT)
        wait_until(lambda: sim.stats()["commands"] == 400)
        stats = sim.stats()
        assert stats["busy"] == pytest.approx(4800 * 10 / 115200, rel=1e-4)
        assert stats["buffer_peak"] == 1
        # On a busy machine the signal may come after the first part, so there may be more tries.
        gap = stats["elapsed"] - stats["busy"]
        return gap == pytest.approx(0) and stats["stalled"] - before["stalled"] > 0.3

    with open_port(sim, speed=termios.B115200) as port:
        wait_until(stop_in_mid_stream)
    assert sim.violations() == []


def test_the_speed_that_the_host_sets_must_be_the_panels(sim):
    sim.configure(baud=115200)
    with open_port(sim, speed=termios.B230400) as port:
        port.write(b"R1\r")
        wait_until(lambda: sim.stats()["bytes_in"] == 3)
        assert sim.state()["host_baud"] == 230400
        assert not sim.state()["ack"]
    with open_port(sim, speed=termios.B115200) as port:
        port.write(b"\rR1\r")
        assert port.read(3) == b"RK\r"


def test_the_link_vanishes_and_returns_with_or_without_a_power_cycle(sim):
    for power_cycle in (False, True):
        with open_port(sim) as port:
            port.write(b"R1\r")
            assert port.read(3) == b"RK\r"
            sim.unplug(power_cycle=power_cycle)
            assert not os.path.lexists(sim.link)
            assert os.read(port.fd, 1) == b""
            sim.plug()
            assert os.stat(sim.link).st_rdev != os.fstat(port.fd).st_rdev
        assert sim.state()["ack"] != power_cycle
    sim.stop()
    assert not os.path.lexists(sim.link)


def test_a_flush_empties_the_queue_and_a_close_gives_up_exclusive_use(sim):
    sim.fault("cts_low")
    with open_port(sim, rtscts=True) as port:
        fcntl.ioctl(port.fd, termios.TIOCEXCL)
        port.write(DOT)
        wait_until(lambda: sim.stats()["queue"] == len(DOT))
        termios.tcflush(port.fd, termios.TCOFLUSH)
        wait_until(lambda: sim.stats()["queue"] == 0)

    def reopens():
        with contextlib.suppress(OSError), open_port(sim) as port:
            return struct.unpack("i", fcntl.ioctl(port.fd, TIOCGEXCL, bytes(4))) == (0,)

    wait_until(reopens)


def test_bad_control_calls_name_the_parameter_and_change_nothing(sim):
    sim.configure(overshoot=3)
    for method, params, culprit in [
        ("configure", {"overshoot": 5, "width": 100}, "width"),
        ("configure", {"overshot": 5}, "overshot"),
        ("touch", {"x": 800, "y": 0}, "x"),
        ("fault", {"kind": "refuse"}, "command"),
        ("fault", {"kind": "lose", "rate": 2}, "rate"),
    ]:
        with pytest.raises(RpcError) as caught:
            sim.call(method, **params)
        assert caught.value.data["param"] == culprit
    assert sim.configure(reply_delay=16)["overshoot"] == 3


def run(*arguments):
    command = [program("panelsim"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT)


@pytest.mark.parametrize(
    "arguments, code, words",
    [
        (["--model", "kenic"], 2, "choose from kenic-wvct"),
        ([], 2, "give --model and --link"),
        (["--set", "buad=9600", "--model", "kenic-wvct"], 2, 'did you mean "baud"'),
        (["--model", "kenic-wvct", "--set", "cts=maybe"], 2, "ignore"),
        (["--model", "kenic-wvct", "--http", "70000"], 2, "65535"),
        (["--model", "kenic-wvct"], 1, "is not a link to a pty"),
    ],
)
def test_a_bad_command_line_says_what_to_do_and_spares_the_users_file(
    tmp_path, arguments, code, words
):
    precious = tmp_path / "precious"
    precious.write_text("mine")
    result = run("--link", precious, *arguments)
    assert result.returncode == code
    assert words in result.stderr
    assert precious.read_text() == "mine"


def test_help_lists_the_settings_of_the_chosen_model():
    assert "touch_noise" in run("--model", "kenic-lcdc", "--help").stdout
    assert run("--version").stdout.startswith("panelsim ")
