"""The baselines' host: it sends a Kenic every command that it is given, first in, first out."""

import collections
import os
import select
import termios
import tty

from harness import TIMEOUT

WINDOW = 480
MAX_ROW = 400


def rgb565(color):
    red, green, blue = color
    return red >> 3 << 11 | green >> 2 << 5 | blue >> 3


def box(x, y, w, h, color):
    return f"B0{x:03X}{y:03X}{x + w - 1:03X}{y + h - 1:03X}{rgb565(color):04X}"


def line(start, end, color):
    return f"L0{start[0]:03X}{start[1]:03X}{end[0]:03X}{end[1]:03X}{rgb565(color):04X}"


def text(x, y, string, color, background):
    return f"F00{x:03X}{y + 15:03X}{rgb565(color):04X}{rgb565(background):04X}{string}"


def picture(x, y, image):
    """One Q row for each line and each colour that the line has."""
    for _, color in sorted(image.getcolors(1 << 16)):
        yield f"q1{rgb565(color):04X}0000"
        for top in range(image.height):
            for left in range(0, image.width, MAX_ROW):
                row = image.crop((left, top, min(left + MAX_ROW, image.width), top + 1))
                bits = "".join("01"[pixel == color] for pixel in row.getdata())
                if "1" in bits:
                    digits = -(-len(bits) // 4)
                    pattern = int(bits.ljust(digits * 4, "0"), 2)
                    yield f"Q{x + left:03X}{y + top:03X}{len(bits):03X}{pattern:0{digits}X}"


class Host:
    """Owns the emulator's pty, with checksums and ACKs on. `window` 0 is stop-and-wait."""

    def __init__(self, sim, baud, window=WINDOW):
        self.sim = sim
        self.window = window
        self.flying = collections.deque()
        self.port = os.open(sim.link, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self.port)
        mode = termios.tcgetattr(self.port)
        mode[tty.CFLAG] |= termios.CRTSCTS
        mode[tty.ISPEED] = mode[tty.OSPEED] = getattr(termios, f"B{baud}")
        termios.tcsetattr(self.port, termios.TCSANOW, mode)
        os.write(self.port, b"R1\rU1\r")
        self.flying.extend((3, 3))
        self.finish()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        os.close(self.port)

    def _take_replies(self):
        assert select.select([self.port], [], [], TIMEOUT)[0], "the panel does not answer"
        for _ in range(os.read(self.port, 4096).count(b"\r")):
            self.flying.popleft()

    def send(self, commands):
        for command in commands:
            data = command.encode()
            check = sum(data) % 256
            data += bytes((ord("0") + (check >> 4), ord("0") + (check & 15))) + b"\r"
            while self.flying and sum(self.flying) + len(data) > self.window:
                self._take_replies()
            os.write(self.port, data)
            self.flying.append(len(data))

    def finish(self):
        while self.flying:
            self._take_replies()
        assert self.sim.stats()["errors"] == 0, "the panel refused a command of the baseline"

    def cost(self, commands):
        """The bytes that reach the panel for these commands."""
        before = self.sim.stats()["bytes_in"]
        self.send(commands)
        self.finish()
        return self.sim.stats()["bytes_in"] - before
