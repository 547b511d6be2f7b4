"""The workloads that measure the daemon itself: its rates, delays, processor time and memory."""

import json
import os
import random
import re
import select
import socket
import statistics
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import scenes
from harness import TIMEOUT, program
from harness.lcdd import LCDd
from lab import Figure, css

RATE_SECONDS = 3
IDLE_SECONDS = 15
SUBSCRIBERS = 100
SAVED_AFTER = 0.7


def wake_ups(pid):
    """How often a process has been woken, over all its threads."""
    return sum(int(re.search(r"^voluntary_ctxt_switches:\s+(\d+)", path.read_text(), re.M)[1])
               for path in Path(f"/proc/{pid}/task").glob("*/status"))


def resident(pid):
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def request_rate(connection, lines, depth, success):
    """Requests a second, sending `depth` and then reading their replies."""
    rounds = [b"".join(lines[start:start + depth]) for start in range(0, len(lines), depth)]
    start, done = time.monotonic(), 0
    while time.monotonic() < start + RATE_SECONDS:
        connection.sendall(rounds[done // depth % len(rounds)])
        replies = b""
        while replies.count(success) < depth:
            replies += connection.recv(1 << 16)
        done += depth
    return done / (time.monotonic() - start)


def requests(lab):
    texts = [f"{number:8}" for number in range(1000)]
    with lab.rig() as rig:
        lines = [json.dumps(rig.client.request("draw.text", key="w", x=0, y=0, text=text,
                                               wait=False), separators=",:").encode() + b"\n"
                 for text in texts]
        ours = [request_rate(rig.client.socket, lines, depth, b'"queued"') for depth in (1, 200)]
    with LCDd(lab.folder()) as lcdd, socket.create_connection(("127.0.0.1", lcdd.port)) as peer:
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        peer.sendall(b"hello\n")
        peer.recv(4096)
        peer.sendall(b"screen_add s\nwidget_add s w string\n")
        replies = b""
        while replies.count(b"success") < 2:
            replies += peer.recv(4096)
        lines = [f'widget_set s w 1 1 "{text}"\n'.encode() for text in texts]
        theirs = [request_rate(peer, lines, depth, b"success") for depth in (1, 200)]
    return [Figure(f"Requests, {name}", "/s", *rates, "LCDd", least_ratio=target,
                   more_is_better=True)
            for name, target, *rates in zip(("one at a time", "200 deep"), (100, 20), ours, theirs)]


def touch_delay(sim, connections):
    """The median time from the panel's report to the last subscriber's reading it, in ms."""
    def read_all(word):
        for connection in connections:
            while word not in connection.recv(4096):
                pass
        return time.monotonic()

    def drain():
        for connection in select.select(connections, [], [], 0)[0]:
            connection.recv(1 << 16)

    delays = []
    for _ in range(100):
        mark = sim.mark()
        sim.touch(400, 240)
        arrived = read_all(b'"down"')
        sim.release()
        time.sleep(0.08)
        drain()
        report = next(entry for entry in sim.log(mark)
                      if entry["kind"] == "reply" and entry["size"] > 8)
        delays.append(1000 * (arrived - report["time"]))
    return statistics.median(delays)


def touches(lab):
    with lab.rig(fast=True) as rig:
        clients = [rig.daemon.client() for _ in range(SUBSCRIBERS)]
        for client in clients:
            client.call("events.subscribe", events=["touch"])
        ours = touch_delay(rig.sim, [client.socket for client in clients])
    with lab.host(fast=True) as host, ExitStack() as stack:
        host.cost(["t2"])
        pairs = [[stack.enter_context(end) for end in socket.socketpair()]
                 for _ in range(SUBSCRIBERS)]
        far = [pair[1].fileno() for pair in pairs]
        relay = subprocess.Popen([program("bench-relay"), *map(str, far)], stdin=host.port,
                                 pass_fds=far)
        stack.callback(relay.wait, TIMEOUT)
        stack.callback(relay.kill)
        theirs = touch_delay(host.sim, [pair[0] for pair in pairs])
    return [Figure("A touch to 100 subscribers, median", "ms", ours, theirs, "a bare relay",
                   most_ratio=2)]


def footprint(lab):
    board = scenes.Dashboard()
    with lab.rig() as rig, LCDd(lab.folder()) as lcdd:
        pids = rig.daemon.pid, lcdd.pid
        before = [wake_ups(pid) for pid in pids]
        time.sleep(IDLE_SECONDS)
        wakes = [(wake_ups(pid) - count) / IDLE_SECONDS for pid, count in zip(pids, before)]
        memory = [resident(pid) for pid in pids]

        rig.client.batch(board.labels() + board.calls())
        used, start = rig.daemon.processor_time(), time.monotonic()
        for tick in range(1, 101):
            board.tick()
            rig.client.batch(board.calls())
            time.sleep(max(start + tick / 10 - time.monotonic(), 0))
        load = 100 * (rig.daemon.processor_time() - used) / (time.monotonic() - start)
        loaded = resident(rig.daemon.pid)
    return [Figure("Idle: wake-ups", "/s", *wakes, "LCDd", most=2),
            Figure("Idle: resident memory", "MB", *memory, "LCDd", most=8),
            Figure("Dashboard at 10 ticks a second: processor", "%", load, most=2),
            Figure("Dashboard at 10 ticks a second: resident memory", "MB", loaded)]


def change_cost(lab, count):
    """The daemon's processor time to change one of `count` elements and show it, in µs: in a run
    of changes, and for a lone one, which pays for saving the scene all by itself."""
    dice = random.Random(12)

    def cell(index):
        return "draw.rect", dict(key=str(index), x=index % 125 * 6, y=index // 125 * 6, w=5, h=5,
                                 fill=css(dice.choice(scenes.PALETTE)))

    def cost(changes, pause):
        used = rig.daemon.processor_time()
        for _ in range(changes):
            method, params = cell(dice.randrange(count))
            rig.client.call(method, **params)
            time.sleep(pause)
        return 1e6 * (rig.daemon.processor_time() - used) / changes

    with lab.rig(fast=True, log=0) as rig:
        for start in range(0, count, 2000):
            rig.client.batch([cell(index) for index in range(start, min(start + 2000, count))])
        time.sleep(SAVED_AFTER)
        return cost(3000, 0), cost(8, SAVED_AFTER)


def scaling(lab):
    few, more, most = (change_cost(lab, count) for count in (100, 1000, 10000))
    against = "among 100"
    return [Figure("A change among 1,000 elements", "µs", more[0], few[0], against),
            Figure("A change among 10,000 elements", "µs", most[0], few[0], against, most_ratio=3),
            Figure("A lone change among 10,000, and its save", "µs", most[1], few[1], against)]
