"""Whether the daemon's work and memory grow faster than the scene. Run it through scripts/soak."""

import sys
import tempfile
from pathlib import Path

from harness.rig import Rig

USUAL, FACTOR = 150, 10
CELL, COLUMNS = 16, 50  # the large scene fills the screen
ROUNDS = 3
# Processor time varies with what else the machine does, and memory comes in steps.
TIME_NOISE = 1.25
MEMORY_STEP = 256 << 10


def element(index, version):
    place = {"key": f"k{index}", "x": index % COLUMNS * CELL, "y": index // COLUMNS * CELL}
    value = (index + 37 * version) % 100
    return [("draw.text", {**place, "text": f"{value:02}"}),
            ("draw.bar", {**place, "w": CELL, "h": CELL - 2, "value": value}),
            ("draw.rect", {**place, "w": CELL - 2, "h": CELL - 2, "fill": f"#f{value:02}"}),
            ][index % 3]


def measure(count):
    """Draws a scene, changes each element by a call of its own, and repaints."""
    with tempfile.TemporaryDirectory(prefix="paneld-") as directory, Rig(Path(directory)) as rig:
        client, daemon = rig.client, rig.daemon
        # What is paid only once, such as the fonts, would flatter the large scene.
        client.batch([element(index, 0) for index in range(3)])
        client.call("draw.clear")
        seconds, memory = daemon.processor_time(), daemon.memory("RssAnon")
        client.batch([element(index, 0) for index in range(count)])
        for index in range(count):
            method, params = element(index, 1)
            assert client.call(method, **params) == {"status": "shown"}
        client.call("display.repaint")
        return {"seconds": daemon.processor_time() - seconds,
                "memory": daemon.memory("RssAnon") - memory,
                "bytes": client.call("display.stats")["bytes_sent"]}


def least(count):
    rounds = [measure(count) for _ in range(ROUNDS)]
    cost = {key: min(figures[key] for figures in rounds) for key in rounds[0]}
    print(f"{count:5} elements: {cost['seconds'] * 1000:5.0f} ms of processor time, "
          f"{cost['memory'] >> 10:5} KiB more memory, {cost['bytes']:6} bytes on the wire")
    return cost


def main():
    usual, large = least(USUAL), least(USUAL * FACTOR)
    if (large["seconds"] > usual["seconds"] * FACTOR * TIME_NOISE
            or large["memory"] > usual["memory"] * FACTOR + MEMORY_STEP):
        sys.exit("FAILED: the cost grows faster than the scene")
    print("passed: the cost grows no faster than the scene")


if __name__ == "__main__":
    main()
