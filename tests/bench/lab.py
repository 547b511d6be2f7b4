"""What every workload needs: panels, daemons, baselines' hosts, and the form of a result."""

import itertools
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import naive
from harness.rig import FAST_BAUD, Rig
from harness.sim import Sim

BAUD = 115200
REPLY_DELAY_MS = 16


@dataclass
class Figure:
    """One measurement. It meets its target if `figure` or `ratio` lies within that bound."""

    name: str
    unit: str
    value: float
    baseline: float = None
    against: str = ""
    most: float = None
    least: float = None
    most_ratio: float = None
    least_ratio: float = None
    more_is_better: bool = False

    @property
    def ratio(self):
        return self.value / self.baseline if self.baseline else None

    @property
    def met(self):
        return ((self.most is None or self.value <= self.most)
                and (self.least is None or self.value >= self.least)
                and (self.most_ratio is None or self.ratio <= self.most_ratio)
                and (self.least_ratio is None or self.ratio >= self.least_ratio))


class Lab:
    """With `exact`, lines are fast and counts leave out the commands that the clock decides."""

    def __init__(self, directory, exact=False):
        self.exact = exact
        self._folders = (Path(directory) / str(number) for number in itertools.count())

    def folder(self):
        path = next(self._folders)
        path.mkdir(parents=True)
        return path

    def _line(self, fast):
        if fast or self.exact:
            return {"baud": FAST_BAUD}
        return {"baud": BAUD, "reply_delay": REPLY_DELAY_MS}

    def rig(self, model="kenic-wvct", fast=False, **sim):
        return Rig(self.folder(), model, sim={**self._line(fast), **sim})

    @contextmanager
    def host(self, window=naive.WINDOW, fast=False, **options):
        options = {**self._line(fast), **options}
        with Sim("kenic-wvct", self.folder(), **options) as sim:
            with naive.Host(sim, options["baud"], window) as host:
                yield host
            assert not sim.violations(), sim.violations()

    def cost(self, rig, calls):
        """The bytes that reach the panel for a batch of calls."""
        mark = rig.sim.mark()
        rig.client.batch(calls)
        rig.client.call("display.sync")
        return sum(entry["size"] for entry in rig.sim.commands(mark)
                   if not (self.exact and is_upkeep(rig.model, entry)))


def is_upkeep(model, entry):
    """Whether a command is a heartbeat, a fence or a challenge."""
    if model == "rs485-lcd":
        return entry["bytes"][3] == 0x09
    return entry["bytes"][:1] in (b"f", b"R")


def css(color):
    return "#%02x%02x%02x" % color


def percentile(values, share):
    return sorted(values)[min(int(len(values) * share), len(values) - 1)]
