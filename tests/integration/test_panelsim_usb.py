"""The emulated Futaba behind `panelsim --transport hid`."""

import os
import socket

import pytest

from harness import TIMEOUT, wait_until
from harness.sim import Sim

READ_COMMENT = bytes.fromhex("1b60")
# A white square of 16 by 16 pixels, which needs two reports.
GRAPHIC = bytes.fromhex("1b2f 0000 0000 000f 000f") + b"\xff" * 64


@pytest.fixture
def sim(tmp_path):
    with Sim("futaba-lc070", tmp_path, transport="hid") as running:
        yield running


def connect(sim):
    host = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    host.settimeout(TIMEOUT)
    host.connect(sim.link)
    return host


def report(data, size=None):
    return bytes([0, len(data) if size is None else size]) + data.ljust(63, b"\0")


def receive(host, count):
    data = b""
    while len(data) < count:
        packet = host.recv(100)
        assert len(packet) == 64
        data += packet[1:][: packet[0]]
    return data


def probe(host):
    host.send(report(READ_COMMENT))
    assert receive(host, 256) == b"\xff" * 256


def test_reports_carry_commands_replies_and_touches(sim):
    with connect(sim) as host:
        host.send(report(GRAPHIC[:63], 0x40))
        host.send(report(GRAPHIC[63:]))
        probe(host)
        sim.tap(1, 1)
        assert receive(host, 2) == b"\x30\xb0"
    assert sim.screenshot().getbbox() == (0, 0, 16, 16)
    assert sim.violations() == []


def test_the_size_of_a_continued_report_must_be_as_set(sim):
    with connect(sim) as host:
        for setting, size, good in (0x40, 0x3F, False), (0x3F, 0x3F, True), (0x3F, 0x40, False):
            sim.configure(continued=setting)
            host.send(report(GRAPHIC[:63], size))
            if size == 0x3F:
                host.send(report(GRAPHIC[63:]))
            probe(host)
            kinds = [violation["kind"] for violation in sim.violations(clear=True)]
            assert kinds == ([] if good else ["bad_report"])


def test_a_malformed_report_is_a_violation(sim):
    with connect(sim) as host:
        for packet in report(b"A")[:-1], report(b"A") + b"\0", b"\1" + report(b"A")[1:]:
            host.send(packet)
        probe(host)
    assert [violation["kind"] for violation in sim.violations()] == ["bad_report"] * 3
    assert sim.state()["text"]["x"] == 0


def test_a_slow_panel_holds_the_host_back_and_loses_nothing(sim):
    sim.fault("cts_low")
    with connect(sim) as host:
        host.setblocking(False)
        sent = 0
        with pytest.raises(BlockingIOError):
            while sent < 100000:
                host.send(report(bytes.fromhex("1b33f800") * 15))
                sent += 15
        host.settimeout(TIMEOUT)
        sim.clear_faults()
        probe(host)
    assert sim.stats()["commands"] == sent + 1
    assert sim.violations() == []


def test_a_host_that_left_in_mid_command_is_not_blamed(sim):
    with connect(sim) as host:
        host.send(report(bytes.fromhex("1b2e 0300")))
    with connect(sim) as host:
        host.send(report(b"\xff" * 8))
        probe(host)
    assert [violation["kind"] for violation in sim.induced()] == ["off_screen"]
    assert sim.violations() == []


def test_unplugging_removes_the_socket_and_plugging_brings_it_back(sim):
    with connect(sim) as host:
        probe(host)
        sim.unplug()
        assert host.recv(100) == b""
    wait_until(lambda: not os.path.exists(sim.link))
    sim.plug()
    with connect(sim) as host:
        probe(host)
