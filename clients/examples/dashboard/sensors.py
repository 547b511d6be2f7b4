"""This machine's load, memory and network figures, from /proc."""

import os
import time
from pathlib import Path
from typing import NamedTuple


class Reading(NamedTuple):
    value: float  # for the trend
    text: str     # at most three digits, perhaps with a point
    unit: str
    detail: str


def processor_ticks() -> tuple[int, int]:
    """Busy and all."""
    ticks = [int(field) for field in Path("/proc/stat").read_text().split()[1:9]]
    return sum(ticks) - ticks[3] - ticks[4], sum(ticks)


def network_bytes() -> tuple[int, int]:
    """Received and sent, without the loopback interface."""
    lines = [line.split(":") for line in Path("/proc/net/dev").read_text().splitlines()[2:]]
    counters = [fields.split() for name, fields in lines if name.strip() != "lo"]
    return sum(int(row[0]) for row in counters), sum(int(row[8]) for row in counters)


def scaled(count: float) -> tuple[str, str]:
    """A count of bytes as three digits and a unit."""
    for unit in "kB", "MB", "GB", "TB":
        count /= 1000
        if count < 999.5:
            break
    return f"{count:.{1 if count < 99.95 else 0}f}", unit


class Sensors:
    """Rates are since the previous `read`, and at first since boot."""

    def __init__(self) -> None:
        self.ticks, self.traffic, self.time = (0, 0), 0, 0.0

    def read(self) -> list[Reading]:
        return [self.load(), self.memory(), self.network()]

    def load(self) -> Reading:
        before, self.ticks = self.ticks, processor_ticks()
        percent = 100 * (self.ticks[0] - before[0]) / max(self.ticks[1] - before[1], 1)
        percent = min(max(percent, 0), 100)
        return Reading(percent, f"{percent:.0f}", "%", f"avg {os.getloadavg()[0]:.2f}")

    def memory(self) -> Reading:
        lines = (line.split() for line in Path("/proc/meminfo").read_text().splitlines())
        sizes = {fields[0]: int(fields[1]) * 1024 for fields in lines}
        used = sizes["MemTotal:"] - sizes["MemAvailable:"]
        percent = 100 * used / sizes["MemTotal:"]
        return Reading(percent, f"{percent:.0f}", "%", " ".join(scaled(used)))

    def network(self) -> Reading:
        traffic, now = sum(network_bytes()), time.clock_gettime(time.CLOCK_BOOTTIME)
        # The sum falls when an interface goes away.
        rate = max(traffic - self.traffic, 0) / max(now - self.time, 0.001)
        self.traffic, self.time = traffic, now
        text, unit = scaled(rate)
        return Reading(rate / 1000, text, f"{unit}/s", " ".join(scaled(traffic)))
