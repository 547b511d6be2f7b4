"""After any requests and any faults, the panel shows what a fresh paint of the scene shows."""

import os
import random

import pytest

from harness import wait_until
from harness.pictures import difference, rendering
from harness.random_scene import RandomScene
from harness.rig import MODELS, quick_options
from harness.sim import Sim

SEED = int(os.environ.get("PANELD_SEED", 1))
REQUESTS = 60
NOT_FOUND, BAD_PARAMS = -32004, -32602

# These protocols cannot reveal every fault. What heals them is the periodic repaint, which the
# fault simulation waits for; here display.repaint stands in for its timer.
NEEDS_REPAINT = {"futaba-lc070", "rs485-lcd", "ycon-p020"}
OPTIONS = {
    "futaba-lc070": ({}, {"reset_time": 0.01, "heartbeat": 0.2}),
    "rs485-lcd": ({}, {"width": 240, "height": 136}),
    "ycon-p020": ({"draw_scale": 0.01}, {"start_wait": 0.1, "timeout": 1}),
}


class Trial:
    def __init__(self, rig, model, seed):
        print(f"seed {seed}; set PANELD_SEED to try others")
        self.options, settings = OPTIONS.get(model, ({}, {}))
        self.rig = rig(model, dict(self.options), **settings)
        info = self.rig.client.call("display.info")
        self.area = (0, 0, info["width"], info["height"])
        self.rng = random.Random(f"{model} {seed}")
        self.scene = RandomScene(self.rng, info["width"], info["height"])
        self.join()

    def join(self):
        self.clients = [self.rig.daemon.client() for _ in range(3)]
        self.waiting = []

    def send(self, count):
        for _ in range(count):
            client = self.rng.choice(self.clients)
            method, params = self.scene.request()
            wait = self.rng.random() < 0.7
            self.waiting.append((client, client.send(method, wait=wait, **params)))
            # Once this is answered the request is in the scene, so a seed decides the order.
            client.call("daemon.info")

    def collect(self):
        for client, id in self.waiting:
            reply = client.reply(id)
            assert "result" in reply or reply["error"]["code"] in (NOT_FOUND, BAD_PARAMS), reply
        self.waiting = []

    def settle(self):
        client = self.rig.client
        self.collect()
        wait_until(lambda: not any(surface["ttl"] for surface in client.call("surface.list")))
        self.rig.wait_online()
        self.rig.sim.wait_idle()

    def screen(self):
        return self.rig.sim.screenshot().crop(self.area)

    def fresh_paint(self, directory):
        """The scene on a new panel that never saw a request."""
        rig, client = self.rig, self.rig.client
        assert not rig.sim.violations()
        self.wait_offline(rig.sim.stop)
        options, _ = quick_options(rig.model, dict(self.options))
        rig.sim = Sim(rig.model, directory, link=rig.sim.link, **options)
        wait_until(lambda: client.call("display.sync")["status"] != "queued")
        self.settle()
        return self.screen()

    def wait_offline(self, action):
        action()
        wait_until(lambda: self.rig.client.call("display.info")["state"] == "offline")

    def check(self, directory):
        self.settle()
        lived = self.screen()
        assert difference(lived, self.fresh_paint(directory)) is None

    def recover(self):
        """Waits until the daemon has heard from the panel since the fault, and has acted on it."""
        client, sim = self.rig.client, self.rig.sim

        def troubles():
            stats = client.call("display.stats")
            return stats["resyncs"], stats["connections"]

        def quiet_exchange():
            before = troubles()
            self.rig.wait_online()
            if self.rig.model in NEEDS_REPAINT:
                client.call("display.repaint")
            sim.wait_idle()
            if self.rig.model == "futaba-lc070":
                # A probe is sent only once the one before it has been answered.
                probes = sim.state()["probes"]
                wait_until(lambda: sim.state()["probes"] >= probes + 2)
            # This must reach the wire, and so must be acknowledged.
            client.call("surface.create", name="probe", w=9, h=9, z=9, background="#123")
            client.call("draw.clear", surface="probe", color="white")
            status = client.call("surface.destroy", name="probe")["status"]
            return status != "queued" and troubles() == before

        wait_until(quiet_exchange)


@pytest.mark.parametrize("model", MODELS)
def test_random_requests_leave_what_a_fresh_paint_would(rig, short_path, model):
    trial = Trial(rig, model, SEED)
    for _ in range(2):
        trial.send(REQUESTS * 2)
        trial.check(short_path)
    if model in ("rs485-lcd", "ycon-p020"):
        # These draw nothing by themselves, so the host knows every pixel.
        assert difference(trial.screen(), rendering(trial.rig.client)) is None


def reboot(trial):
    trial.rig.sim.reboot()


def replug(trial):
    trial.wait_offline(trial.rig.sim.unplug)
    trial.send(5)
    trial.rig.sim.plug()


def damage(trial):
    for kind in "lose", "damage", "repeat":
        for direction in "to_panel", "to_host":
            trial.rig.sim.fault(kind, direction=direction, after=trial.rng.randrange(60))
            trial.send(3)


def restart_in_mid_command(trial):
    """The daemon dies, and the panel has only the start of the last command."""
    rig = trial.rig
    trial.settle()
    rig.sim.fault("lose", after=5, count=100000)
    faults = rig.sim.stats()["faults"]
    rig.client.call("display.repaint", wait=False)
    wait_until(lambda: rig.sim.stats()["faults"] > faults)
    rig.daemon.kill()
    rig.sim.wait_idle()
    rig.sim.clear_faults()
    rig.daemon.restart()
    rig.connect()
    trial.join()


@pytest.mark.parametrize("fault", [reboot, replug, damage, restart_in_mid_command])
@pytest.mark.parametrize("model", MODELS)
def test_the_screen_converges_after_a_fault(rig, short_path, model, fault):
    trial = Trial(rig, model, SEED)
    trial.send(REQUESTS)
    fault(trial)
    trial.send(REQUESTS // 3)
    trial.collect()
    trial.rig.sim.clear_faults()
    trial.recover()
    trial.check(short_path)
