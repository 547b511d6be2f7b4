"""This machine's load, memory and network figures, from /proc."""

import time
from pathlib import Path
from typing import NamedTuple


class Reading(NamedTuple):
    text: str  # at most three digits, perhaps with a point
    unit: str
    detail: str
    percent: float  # for the bar
    sample: float  # for the trend


def processor_ticks() -> tuple[int, int]:
    """Busy and all."""
    ticks = [int(field) for field in Path("/proc/stat").read_text().split()[1:9]]
    return sum(ticks) - ticks[3] - ticks[4], sum(ticks)


def network_bytes() -> int:
    """Received and sent, without the loopback interface."""
    lines = [line.split(":") for line in Path("/proc/net/dev").read_text().splitlines()[2:]]
    counters = [fields.split() for name, fields in lines if name.strip() != "lo"]
    return sum(int(row[0]) + int(row[8]) for row in counters)


def three_digits(number: float) -> str:
    return f"{number:.{2 if number < 9.995 else 1 if number < 99.95 else 0}f}"


def scaled(count: float) -> tuple[str, str]:
    """A count of bytes as three digits and a unit."""
    for unit in "kB", "MB", "GB", "TB":
        count /= 1000
        if count < 999.5:
            break
    return three_digits(count), unit


class Sensors:
    """Rates are since the previous `read`, and at first since boot."""

    def __init__(self) -> None:
        self.ticks, self.traffic, self.time, self.peak = (0, 0), 0, 0.0, 1000.0

    def read(self) -> list[Reading]:
        return [self.load(), self.memory(), self.network()]

    def load(self) -> Reading:
        """The load average. Its trend is what it averages: the tasks that are ready to run."""
        fields = Path("/proc/loadavg").read_text().split()
        before, self.ticks = self.ticks, processor_ticks()
        busy = 100 * (self.ticks[0] - before[0]) / max(self.ticks[1] - before[1], 1)
        others = int(fields[3].split("/")[0]) - 1
        return Reading(three_digits(float(fields[0])), "", f"CPU {busy:.0f}%", busy, others)

    def memory(self) -> Reading:
        lines = (line.split() for line in Path("/proc/meminfo").read_text().splitlines())
        sizes = {fields[0]: int(fields[1]) * 1024 for fields in lines}
        used = sizes["MemTotal:"] - sizes["MemAvailable:"]
        percent = 100 * used / sizes["MemTotal:"]
        return Reading(*scaled(used), f"使用 {percent:.0f}%", percent, used / 1e6)

    def network(self) -> Reading:
        """Both directions together. The bar is against the highest rate seen."""
        traffic, now = network_bytes(), time.clock_gettime(time.CLOCK_BOOTTIME)
        # The sum falls when an interface goes away.
        rate = max(traffic - self.traffic, 0) / max(now - self.time, 0.001)
        self.traffic, self.time, self.peak = traffic, now, max(self.peak, rate)
        text, unit = scaled(rate)
        return Reading(text, f"{unit}/s", "計 " + "".join(scaled(traffic)), 100 * rate / self.peak,
                       rate / 1000)
