"""One boot for all the tests. scripts/vm-test makes the disks and names them in the environment."""

import os
import tempfile
from pathlib import Path

import pytest
from harness.sim import Sim
from machine import Machine
from panels import GuestSim


@pytest.fixture(scope="session")
def directory():
    # Not under pytest's own, whose path may be too long for a socket.
    with tempfile.TemporaryDirectory(prefix="paneld-vm-") as path:
        yield Path(path)


@pytest.fixture(scope="session")
def serial_panels(directory):
    with Sim("kenic-wvct", directory) as uart, Sim("kenic-wvct", directory) as ftdi:
        yield {"uart": uart, "ftdi": ftdi}


@pytest.fixture(scope="session")
def vm(directory, serial_panels):
    machine = Machine(Path(os.environ["PANELD_VM_SYSTEM"]), os.environ["PANELD_VM_PACKAGES"],
                      directory, serial_panels["uart"].link, serial_panels["ftdi"].link)
    try:
        machine.run("""
            echo '/dev/vdb /mnt ext4 ro' >>/etc/fstab
            mount /mnt
            echo 'deb [trusted=yes] file:/mnt/archive ./' >/etc/apt/sources.list
            apt-get -q update""")
        yield machine
    finally:
        machine.stop()


@pytest.fixture(scope="session")
def panels(vm, serial_panels):
    """The emulators, by the names of their displays."""
    return {**serial_panels, "usb": GuestSim(vm)}


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    vm = item.funcargs.get("vm")
    if report.when == "call" and report.failed and vm:
        report.sections.append(("the guest's journal", vm.attempt("journalctl -n 150")[1]))
