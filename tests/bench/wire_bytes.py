"""The workloads that count bytes. tests/integration/test_bytes.py runs them too."""

import base64
import random

import naive
import scenes
from harness.pictures import BLACK, LIME, difference, encoded
from lab import Figure, css

TICKS = 30


def run_dashboard(lab, rig):
    """The bytes of the first paint, of a tick on average, and of a tick that changes nothing."""
    board = scenes.Dashboard()
    first = lab.cost(rig, board.labels() + board.calls())
    spent = 0
    for _ in range(TICKS):
        board.tick()
        spent += lab.cost(rig, board.calls())
    return first, spent / TICKS, lab.cost(rig, board.calls())


def dashboard(lab):
    with lab.rig() as rig:
        first, tick, unchanged = run_dashboard(lab, rig)
    with lab.host() as host:
        baseline = host.cost(scenes.Dashboard().commands())
    against = "clear and redraw each field"
    return [Figure("Dashboard, a tick", "bytes", tick, baseline, against, most_ratio=0.2),
            Figure("Dashboard, nothing changed", "bytes", unchanged, baseline, against, most=0),
            Figure("Dashboard, first paint", "bytes", first)]


def screens(lab):
    board = scenes.Dashboard()
    alert = dict(surface="alert")
    with lab.rig() as rig:
        lab.cost(rig, [("surface.create", dict(name="board", screen="board")),
                       *board.labels(surface="board"), *board.calls(surface="board")])
        seen = rig.sim.screenshot()
        baseline = lab.cost(rig, [("display.repaint", {})])
        lab.cost(rig, [("surface.create", dict(name="menu", screen="menu", background="navy")),
                       ("draw.button", dict(surface="menu", key="back", x=40, y=40, w=200, h=80,
                                            text="Back")),
                       ("screen.show", dict(name="menu"))])
        back = lab.cost(rig, [("screen.show", dict(name="board"))])
        assert not difference(rig.sim.screenshot(), seen)
        opened = lab.cost(rig, [
            ("surface.create", dict(name="alert", x=80, y=60, w=320, h=140, z=9, background="red")),
            ("draw.text", dict(x=32, y=54, size=32, text="Tank 2 is empty", **alert))])
        closed = lab.cost(rig, [("surface.destroy", dict(name="alert"))])
        assert not difference(rig.sim.screenshot(), seen)
    against = "a full repaint"
    return [Figure("Return to a screen", "bytes", back, baseline, against, most_ratio=0.05),
            Figure("Close an alert", "bytes", closed, baseline, against, most_ratio=0.05),
            Figure("Open an alert, and ready what it hides", "bytes", opened, baseline, against)]


def chart(lab):
    dice = random.Random(6)
    values = [50.0]
    while len(values) < 100 + TICKS:
        values.append(min(max(values[-1] + dice.gauss(0, 4), 0), 100))
    with lab.rig() as rig:
        lab.cost(rig, [("draw.chart", dict(key="trend", x=0, y=0, w=400, h=200, min=0, max=100,
                                           points=100, values=values[:100], color=css(LIME)))])
        costs = [lab.cost(rig, [("chart.append", dict(key="trend", values=[value]))])
                 for value in values[100:]]
    points = [(4 * index, round(199 - value * 1.99)) for index, value in enumerate(values[-100:])]
    with lab.host() as host:
        baseline = host.cost([naive.box(0, 0, 400, 200, BLACK),
                              *(naive.line(*ends, LIME) for ends in zip(points, points[1:]))])
    return [Figure("Append to a chart, at worst", "bytes", max(costs), baseline,
                   "redraw the chart", most=150)]


def pictures(lab):
    cases = [("Two-colour diagram, 400x240", scenes.diagram(), 0.5),
             ("Two-colour dither, 400x240", scenes.dithered(400, 240), 1),
             ("16-colour icon, 64x64", scenes.icon(), 0.5),
             ("16-colour noise, 64x64", scenes.confetti(), 1),
             ("QR code, 200x200", None, 0.5)]
    figures = []
    with lab.rig() as rig, lab.host() as host:
        for name, image, target in cases:
            lab.cost(rig, [("draw.clear", {})])
            call = (("draw.image", dict(x=0, y=0, data=encoded(image))) if image else
                    ("draw.qr", dict(x=0, y=0, size=200, text="https://gateway.example/settings")))
            cost = lab.cost(rig, [call])
            area = (0, 0, *(image.size if image else (200, 200)))
            shown = rig.sim.screenshot().crop(area)
            baseline = host.cost(naive.picture(0, 0, image or shown))
            assert not difference(host.sim.screenshot().crop(area), shown), name
            figures.append(Figure(name, "bytes", cost, baseline, "a Q row per line and colour",
                                  most_ratio=target))
    return figures


def rs485_dashboard(lab):
    with lab.rig("rs485-lcd", fast=True) as rig:
        _, tick, _ = run_dashboard(lab, rig)
        screen = rig.sim.screenshot()
        rig.client.call("display.acquire")
        baseline = lab.cost(rig, [
            ("rs485.transfer", dict(x=x, y=y, w=w, h=h, data=base64.b64encode(
                screen.crop((x, y, x + w, y + h)).tobytes()).decode()))
            for x, y, w, h in scenes.Dashboard().boxes()])
    return [Figure("Dashboard on the RS-485 unit, a tick", "bytes", tick, baseline,
                   "send each field's box", most_ratio=0.25)]
