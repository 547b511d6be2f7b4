"""A program that had the panel before the daemon, and stopped at a bad moment."""

import os
import tty

from . import wait_until


def leave_behind(sim, data):
    """Writes `data` to the emulator's pty, waits until it has arrived, and closes the port."""
    wanted = sim.stats()["bytes_in"] + len(data)
    with open(os.open(sim.link, os.O_RDWR | os.O_NOCTTY), "wb") as port:
        tty.setraw(port)
        port.write(data)
        port.flush()
        wait_until(lambda: sim.stats()["bytes_in"] >= wanted)
