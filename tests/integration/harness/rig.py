"""An emulated panel, a daemon that drives it, and a client."""

from contextlib import ExitStack

from . import wait_until
from .daemon import Daemon
from .sim import Sim

FAST_BAUD = 4_000_000

# What makes each model's tests quick: options of the emulator, and settings of the display.
QUICK = {
    "kenic-wvct": {"sim": {"baud": FAST_BAUD}, "settings": {"baud": FAST_BAUD}},
    "kenic-lcdc": {"sim": {"baud": FAST_BAUD}, "settings": {"baud": FAST_BAUD}},
    "futaba-lc070": {"sim": {"baud": FAST_BAUD}, "settings": {"baud": FAST_BAUD}},
    "rs485-lcd": {"sim": {"baud": FAST_BAUD}, "settings": {"baud": FAST_BAUD}},
    "ycon-p020": {"sim": {"baud": FAST_BAUD}, "settings": {"baud": FAST_BAUD, "min_refresh": 0}},
}
MODELS = list(QUICK)


def quick_options(model, sim=None, **settings):
    """The emulator's options and the display's settings. None takes a quick default away.

    A `baud` on one side only goes to both.
    """
    sim = dict(sim or {})
    for side, other in (sim, settings), (settings, sim):
        if "baud" in side:
            other.setdefault("baud", side["baud"])
    return [{key: value for key, value in {**QUICK[model][part], **given}.items()
             if value is not None} for part, given in (("sim", sim), ("settings", settings))]


class Rig:
    """Has `sim`, `daemon` and `client`. Tests that share one across a module use it in `with`."""

    def __init__(self, directory, model="kenic-wvct", sim=None, **settings):
        self.model = model
        options, settings = quick_options(model, sim, **settings)
        with ExitStack() as stack:
            self.sim = Sim(model, directory, **options)
            stack.callback(lambda: self.sim.stop())
            self.daemon = stack.enter_context(Daemon(directory, model, self.sim.link, **settings))
            self.connect()
            self._stack = stack.pop_all()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    def connect(self):
        """Replaces `client`, as after a restart of the daemon, and waits for the picture."""
        self.client = self.daemon.client()
        self.wait_online()

    def wait_online(self):
        """Waits until the display is online and shows the scene."""
        try:
            wait_until(lambda: self.client.call("display.info")["state"] == "online")
            self.client.call("display.sync")
        except TimeoutError as error:
            raise TimeoutError(f"the display is not ready. Violations: {self.sim.violations()}\n"
                               f"{self.daemon.log()}") from error

    def close(self):
        """Stops both, and fails on any violation."""
        with self._stack:
            violations = self.sim.violations()
        assert not violations, f"the emulator saw violations: {violations}"
