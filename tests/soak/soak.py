"""Clients come and go on five panels while faults strike. Run it through scripts/soak."""

import random
import select
import statistics
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

from harness import wait_until
from harness.client import Client
from harness.daemon import Daemon, config_text
from harness.pictures import difference
from harness.random_scene import RandomScene
from harness.rig import MODELS, quick_options
from harness.sim import Sim

CLIENTS = 100
TICK = 0.2
REQUESTS_A_TICK = 4
FAULT_CHANCE, TOUCH_CHANCE = 0.1, 0.2  # in each tick, in which one client also leaves
REPORTS = 20
# A protocol that cannot reveal every fault is healed by a periodic repaint.
REPAINT = 15
# The last quarter's median may be this much above the second's. The first fills the caches.
MEMORY_NOISE = 1.03
# Random requests name things that are not there, and commands fail while a panel is away.
EXPECTED_ERRORS = {-32001, -32004, -32005, -32006, -32007, -32602}

SMALL = {"width": 240, "height": 136}
OPTIONS = {
    "kenic-wvct": ({}, SMALL),
    "kenic-lcdc": ({}, SMALL),
    "futaba-lc070": ({}, {**SMALL, "repaint": REPAINT}),
    "rs485-lcd": ({}, {**SMALL, "repaint": REPAINT}),
    "ycon-p020": ({"draw_scale": 0.2}, {"width": 200, "height": 96, "repaint": REPAINT}),
}
HAS_RTS_AND_TOUCH = MODELS[:3]


class Panel:
    def __init__(self, model, directory, rng):
        self.model, self.directory, self.rng = model, directory, rng
        options, settings = OPTIONS[model]
        self.options, settings = quick_options(model, options, **settings)
        self.sim = Sim(model, directory, **self.options)
        self.settings = {"driver": model, "device": self.sim.link, **settings}
        self.size = settings["width"], settings["height"]
        self.scene = RandomScene(rng, *self.size)
        self.plugged = True

    def close(self):
        self.sim.stop()

    def strike(self):
        rng, sim = self.rng, self.sim
        kind = rng.choice(["lose", "damage", "repeat", "garbage", "lose_command", "late", "mute",
                           "reboot", "unplug"] + ["cts_low"] * (self.model in HAS_RTS_AND_TOUCH))
        if not self.plugged:
            self.heal()
        if kind == "unplug":
            sim.unplug(rng.random() < 0.5)
            self.plugged = False
        elif kind == "reboot":
            sim.reboot()
        elif kind in ("late", "mute", "cts_low"):
            sim.fault(kind, ms=rng.randint(1, 4000))
        elif kind == "lose_command":
            sim.fault(kind)
        else:
            sim.fault(kind, direction=rng.choice(["to_panel", "to_host"]), count=rng.randint(1, 8))

    def tap(self):
        if self.plugged and self.model in HAS_RTS_AND_TOUCH:
            self.sim.tap(*map(self.rng.randrange, self.size))

    def heal(self):
        self.sim.clear_faults()
        if not self.plugged:
            self.sim.plug()
        self.plugged = True

    def state(self, client):
        return client.call("display.info", display=self.model)["state"]

    def at_rest(self, client):
        """The screen, once it is the same twice: a periodic repaint may be under way."""
        def look():
            wait_until(lambda: self.state(client) == "online")
            client.call("display.sync", display=self.model)
            self.sim.wait_idle()
            return self.sim.screenshot().crop((0, 0, *self.size))

        return wait_until(lambda: (screen := look()) == look() and screen)

    def complaints(self, client):
        lived, violations = self.at_rest(client), self.sim.violations()
        self.sim.stop()
        wait_until(lambda: self.state(client) == "offline")
        self.sim = Sim(self.model, self.directory, link=self.sim.link, **self.options)
        if violations:
            yield f"{self.model} saw {len(violations)} violations, first {violations[0]}"
        if box := difference(lived, self.at_rest(client)):
            yield f"{self.model} differs from a fresh paint in {box}"


class Visitor:
    """A client that keeps the books on its replies."""

    def __init__(self, socket, counts):
        self.client, self.counts, self.owed = Client(socket), counts, set()
        self.leaving = False
        counts["clients"] += 1
        self.send("events.subscribe", {})

    def fileno(self):
        return self.client.socket.fileno()

    def send(self, method, params):
        self.owed.add(self.client.send(method, **params))
        self.counts["requests"] += 1

    def read(self):
        while True:
            try:
                message = self.client.read_json(timeout=0)
            except TimeoutError:
                return
            if "method" in message:
                self.counts["events"] += 1
                continue
            assert message["id"] in self.owed, f"a reply that was not owed: {message}"
            assert "result" in message or message["error"]["code"] in EXPECTED_ERRORS, message
            self.owed.remove(message["id"])


class Crowd:
    def __init__(self, daemon, panels, rng):
        self.daemon, self.panels, self.rng = daemon, panels, rng
        self.counts, self.visitors = Counter(), []

    def request(self, visitor):
        rng, panel = self.rng, self.rng.choice(self.panels)
        method, params = panel.scene.request()
        if rng.random() < 0.05:
            method, params = rng.choice([
                ("display.beep", {"ms": 10}), ("display.sync", {}), ("display.screenshot", {}),
                ("display.backlight", {"percent": rng.randint(50, 100)})])
        visitor.send(method, {"display": panel.model, **params})

    def leave(self, visitor):
        """Half wait for their replies. The others vanish in the middle of a line."""
        if self.rng.random() < 0.5:
            visitor.leaving = True
            return
        self.request(visitor)
        visitor.client.write('[{"jsonrpc":"2.0","id":0,"method":"draw.')
        self.drop(visitor)

    def drop(self, visitor):
        visitor.client.close()
        self.visitors.remove(visitor)

    def listen(self):
        for visitor in select.select(self.visitors, [], [], 0)[0]:
            visitor.read()
        for visitor in [v for v in self.visitors if v.leaving and not v.owed]:
            self.drop(visitor)

    def tick(self):
        rng = self.rng
        self.listen()
        while len(self.visitors) < CLIENTS:
            self.visitors.append(Visitor(self.daemon.socket, self.counts))
        staying = [visitor for visitor in self.visitors if not visitor.leaving]
        assert staying, "every client is waiting for a reply"
        for _ in range(REQUESTS_A_TICK):
            self.request(rng.choice(staying))
        self.leave(rng.choice(staying))
        if rng.random() < FAULT_CHANCE:
            rng.choice(self.panels).strike()
            self.counts["faults"] += 1
        if rng.random() < TOUCH_CHANCE:
            rng.choice(self.panels).tap()

    def disperse(self):
        """Fails unless every request of those who stayed has had its reply."""
        for visitor in self.visitors:
            visitor.leaving = True
        wait_until(lambda: self.listen() or not self.visitors)


def endure(crowd, seconds):
    """Gives the daemon's resident memory after each tick."""
    start, memory = time.monotonic(), []
    for report in range(1, REPORTS + 1):
        while time.monotonic() < start + seconds * report / REPORTS:
            crowd.tick()
            time.sleep(TICK)
            memory.append(crowd.daemon.memory())
        print(f"{time.monotonic() - start:6.0f} s: {memory[-1] >> 10} KiB, "
              f"{crowd.daemon.descriptors()} descriptors, "
              + ", ".join(f"{count} {name}" for name, count in sorted(crowd.counts.items())))
    return memory


def soak(daemon, panels, rng, seconds):
    """Yields a complaint for each promise that was broken."""
    client, crowd = daemon.client(), Crowd(daemon, panels, rng)
    for panel in panels:
        panel.at_rest(client)
    descriptors = daemon.descriptors()

    memory = endure(crowd, seconds)
    for panel in panels:
        panel.heal()
    crowd.disperse()
    # Nothing tells when the daemon has noticed the last fault, or has repainted since.
    time.sleep(3 * REPAINT)
    for panel in panels:
        yield from panel.complaints(client)

    quarter = len(memory) // 4
    early, late = statistics.median(memory[quarter:2 * quarter]), statistics.median(
        memory[-quarter:])
    print(f"median memory: {early / 1024:.0f} KiB in the second quarter, {late / 1024:.0f} KiB in "
          f"the last\ndescriptors: {descriptors} before, {daemon.descriptors()} after\n"
          f"log: {len(daemon.log().splitlines())} lines")
    if late > early * MEMORY_NOISE:
        yield "memory grew"
    if daemon.descriptors() > descriptors:
        yield "descriptors were left open"


def main(minutes, seed):
    rng = random.Random(seed)
    with ExitStack() as stack:
        directory = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="paneld-")))
        panels = []
        for model in MODELS:
            panels.append(Panel(model, directory, rng))
            stack.callback(panels[-1].close)
        config = config_text(**{panel.model: panel.settings for panel in panels})
        daemon = stack.enter_context(Daemon(directory, config=config))
        complaints = list(soak(daemon, panels, rng, int(minutes) * 60))
    if complaints:
        sys.exit("\n".join(f"FAILED: {complaint}" for complaint in complaints))
    print("passed: one reply each, no violation, flat memory and descriptors, screens converged")


if __name__ == "__main__":
    main(*sys.argv[1:])
