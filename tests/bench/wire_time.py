"""The workloads that time the wire, by the emulator's clock."""

import queue
import random
import threading
import time

import naive
import scenes
from harness.pictures import BLACK, WHITE, encoded
from lab import BAUD, Figure, css, percentile

LINE_RATE = BAUD / 10
FIFO = "first in, first out"


def rectangles(lab):
    dice = random.Random(1)
    boxes = [(index % 50 * 16, index // 50 * 12, 8, 6, dice.choice(scenes.PALETTE))
             for index in range(2000)]
    with lab.rig() as rig:
        rig.sim.stats(reset=True)
        rig.client.batch([("draw.rect", dict(x=x, y=y, w=w, h=h, fill=css(color)))
                          for x, y, w, h, color in boxes])
        ours = rig.sim.stats()
    with lab.host(window=0) as host:
        host.sim.stats(reset=True)
        host.cost(naive.box(*box) for box in boxes)
        theirs = host.sim.stats()
    least = theirs["bytes_in"] / LINE_RATE
    return [Figure("2,000 rectangles: the wire is busy", "%", 100 * ours["busy"] / ours["elapsed"],
                   100 * theirs["busy"] / theirs["elapsed"], "stop-and-wait", least=95,
                   more_is_better=True),
            Figure("2,000 rectangles: time", "s", ours["elapsed"], least, "the line rate"),
            Figure("2,000 rectangles: overruns", "", ours["violations"], most=0)]


FIELDS, RATE, SECONDS = 8, 5000, 10


def flood(send, each_second=lambda: None):
    """Calls send(field, text) RATE times a second. Returns when each text was sent."""
    sent = {}
    start = time.monotonic()
    for number in range(RATE * SECONDS):
        time.sleep(max(start + number / RATE - time.monotonic(), 0) if number % 10 == 0 else 0)
        # Every character changes, so that sending the difference alone cannot keep up.
        text = f"{number * 38_196_601 % 10 ** 8:08}"
        sent[text] = time.monotonic()
        send(number % FIELDS, text)
        if number % RATE == RATE - 1:
            each_second()
    return sent


def ages(sim, sent):
    """How old the value of each field was, in ms, at every 5 ms of the flood after its start."""
    texts = [entry for entry in sim.commands() if entry["bytes"].startswith(b"F")]
    cells = [[" "] * 8 for _ in range(FIELDS)]
    born = [min(sent.values())] * FIELDS
    found, index, now, end = [], 0, born[0], max(sent.values())
    while now < end:
        while index < len(texts) and texts[index]["done"] <= now:
            command = texts[index]["bytes"].decode().rstrip("\r")[:-2]
            column, field = int(command[3:6], 16) // 8, int(command[6:9], 16) // 32
            cells[field][column:column + len(command[17:])] = command[17:]
            born[field] = sent.get("".join(cells[field]), born[field])
            index += 1
        found += [1000 * (now - moment) for moment in born]
        now += 0.005
    return found


def overload(lab):
    memory = []
    with lab.rig() as rig:
        sent = flood(lambda field, text: rig.client.notify(
            "draw.text", key=str(field), x=0, y=32 * field, text=text, wait=False),
            lambda: memory.append(rig.daemon.memory()))
        ours = ages(rig.sim, sent)
    with lab.host() as host:
        waiting, ended = queue.SimpleQueue(), threading.Event()

        def forward():
            while (command := waiting.get()) and not ended.is_set():
                host.send([command])

        forwarder = threading.Thread(target=forward)
        forwarder.start()
        sent = flood(lambda field, text: waiting.put(naive.text(0, 32 * field, text, WHITE, BLACK)))
        ended.set()
        waiting.put(None)
        forwarder.join()
        host.finish()
        theirs = ages(host.sim, sent)
    return [Figure("Overload: age of a value, p99", "ms", percentile(ours, 0.99),
                   percentile(theirs, 0.99), FIFO, most=100),
            Figure("Overload: memory gained after 1 s", "KiB", (memory[-1] - memory[0]) / 1024,
                   most=64)]


def drawn_at(sim, mark):
    return next(entry["done"] for entry in sim.commands(mark) if entry["bytes"].startswith(b"F"))


def label_over_picture(lab):
    image = scenes.dithered(800, 480)
    dice = random.Random(4)
    waits = []
    with lab.rig() as rig:
        other = rig.daemon.client()
        other.call("surface.create", name="label", x=700, y=440, w=80, h=24, z=1)
        rig.client.send("draw.image", x=0, y=0, data=encoded(image))
        while not waits or other.call("display.stats")["queue_depth"]:
            mark, start = rig.sim.mark(), time.monotonic()
            other.call("draw.text", surface="label", key="label", x=4, y=4, text=f"{len(waits):8}")
            waits.append(1000 * (drawn_at(rig.sim, mark) - start))
            time.sleep(dice.uniform(0.02, 0.1))
    assert len(waits) > 20, "the picture was over too soon"
    commands = [*naive.picture(0, 0, image), naive.text(704, 444, "       0", WHITE, BLACK)]
    with lab.host() as host:
        start = time.monotonic()
        host.cost(commands)
        baseline = 1000 * (drawn_at(host.sim, 0) - start)
    return [Figure("A label during a full-screen picture, at worst", "ms", max(waits), baseline,
                   FIFO, most=100)]
