"""kill -9 while calibration or assets are being saved. PANELD_CRASHES sets the rounds."""

import ctypes
import os
import random
import select
import time
from contextlib import closing

from PIL import Image

from harness import TIMEOUT
from harness.pictures import encoded, rendering

SEED = int(os.environ.get("PANELD_SEED", 1))
ROUNDS = int(os.environ.get("PANELD_CRASHES", 6))
COLORS = {"a": (255, 0, 0), "b": (0, 255, 0), "c": (0, 0, 255)}
PROBE = 300
IN_MODIFY, IN_CLOSE_WRITE, IN_MOVED_TO, IN_CREATE, IN_DELETE = 0x2, 0x8, 0x80, 0x100, 0x200
EVENT_HEAD = 16


class Watch:
    """Hears of each step of writing, renaming or removing a file in some folders."""

    def __init__(self, *folders):
        libc = ctypes.CDLL(None)
        self.fd = libc.inotify_init1(os.O_CLOEXEC)
        steps = IN_MODIFY | IN_CLOSE_WRITE | IN_MOVED_TO | IN_CREATE | IN_DELETE
        for folder in folders:
            assert libc.inotify_add_watch(self.fd, bytes(folder), steps) >= 0

    def close(self):
        os.close(self.fd)

    def wait(self, steps):
        while steps > 0:
            assert select.select([self.fd], [], [], TIMEOUT)[0], "nothing was saved"
            events = os.read(self.fd, 4096)
            while events:
                events = events[EVENT_HEAD + ctypes.c_uint32.from_buffer_copy(events, 12).value:]
                steps -= 1


class Trial:
    """Each asset has a version, which is its width, and the calibration's is a shift in x."""

    def __init__(self, rig):
        self.panel, self.rng = rig(release_timeout=30), random.Random(SEED)
        self.state = self.panel.daemon.state_dir
        self.versions = dict.fromkeys([*COLORS, "calibration"], 0)
        self.sent = []
        self.panel.client.call("events.subscribe")

    def next_version(self, name):
        """It differs by 4 or more from those that it could be mistaken for."""
        last = [version for sent, version, _ in self.sent if sent == name] or [self.versions[name]]
        return last[-1] % 36 + 4

    def put_assets(self):
        """Gives how many steps their saving has at least."""
        for name in self.rng.sample(list(COLORS) * 2, 2 * len(COLORS)):
            version = self.next_version(name)
            data = encoded(Image.new("RGB", (version, 8), COLORS[name]))
            self.sent.append((name, version,
                              self.panel.client.send("asset.put", name=name, data=data)))
        return 4 * len(self.sent)

    def calibrate(self):
        client, version = self.panel.client, self.next_version("calibration")
        self.sent.append(("calibration", version, client.send("touch.calibrate")))
        for index in range(5):
            target = client.event("progress", task="calibrate", done=index)
            self.panel.sim.tap(target["x"] - version, target["y"])
        return 4

    def crash_while(self, saving):
        """True if it left a file half written."""
        for leftover in self.state.rglob("*.new"):
            leftover.write_text("left by an earlier crash")
        with closing(Watch(self.state, self.state / "default.assets.d")) as watch:
            # A file that was left over is not created again, which is one step fewer.
            watch.wait(self.rng.randint(1, saving() * 3 // 4))
            if self.rng.random() < 0.5:
                time.sleep(self.rng.random() / 500)
            self.panel.daemon.kill()
        return any("earlier crash" not in path.read_text() for path in self.state.rglob("*.new"))

    def allowed_versions(self):
        """The last that was confirmed, and those sent after it."""
        allowed = {name: [version] for name, version in self.versions.items()}
        for name, version, id in self.sent:
            try:
                self.panel.client.result(id)
                allowed[name] = [version]
            except ConnectionError:
                allowed[name].append(version)
        self.sent = []
        return allowed

    def restart_and_check(self):
        panel, allowed = self.panel, self.allowed_versions()
        panel.daemon.restart()
        panel.connect()
        client = panel.client
        client.call("events.subscribe")
        self.versions = {asset["name"]: asset["width"] for asset in client.call("asset.list")}
        panel.sim.tap(PROBE, PROBE)
        shift = client.event("touch", type="up")["x"] - PROBE
        self.versions["calibration"] = round(shift / 4) * 4
        assert all(self.versions.get(name) in allowed[name] for name in allowed), allowed
        assert not list(self.state.rglob("*.damaged"))

        client.batch([("draw.image", {"key": name, "asset": name, "x": 0, "y": 8 * row})
                      for row, name in enumerate(COLORS)])
        screen = rendering(client)
        assert [screen.getpixel((0, 8 * row)) for row in range(len(COLORS))] == [*COLORS.values()]


def test_a_crash_while_saving_leaves_the_old_or_the_new_and_keeps_what_was_confirmed(rig):
    trial = Trial(rig)
    trial.put_assets()
    trial.calibrate()
    for name, version, id in trial.sent:
        trial.panel.client.result(id)
        trial.versions[name] = version
    trial.sent = []

    cut_short = 0
    for number in range(ROUNDS):
        cut_short += trial.crash_while(trial.put_assets if number % 2 else trial.calibrate)
        trial.restart_and_check()
    print(f"seed {SEED}: {ROUNDS} crashes, {cut_short} of them in the middle of a file")
