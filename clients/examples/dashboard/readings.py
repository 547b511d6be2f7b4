#!/usr/bin/python3
"""The dashboard's main screen: load, memory and network, each with its trend."""

import argparse
from collections import deque
from typing import NamedTuple

import paneld
from common import READINGS, Box, Part, Pen, make_parser
from sensors import Sensors

NAMES = [("負荷", "Load"), ("メモリ", "Memory"), ("通信", "Network")]
SHORT_NAMES = [("負荷", "Load"), ("ﾒﾓﾘ", "Mem"), ("通信", "Net")]
KEYS = [english.lower() for _, english in NAMES]
POINTS = 40


class Card(NamedTuple):
    box: Box
    title: Box
    value: Box
    unit: Box
    bar: Box
    chart: Box


class Readings(Part):
    name = "readings"

    def __init__(self, options: argparse.Namespace) -> None:
        super().__init__(options)
        self.sensors = Sensors()
        self.latest = self.sensors.read()
        # Kept here as well as in the daemon, so that the trends outlive its restart.
        self.history: list[deque[float]] = [deque(maxlen=POINTS) for _ in NAMES]
        self.unsent = False

    def card(self, row: int) -> Card:
        layout, gap = self.layout, self.layout.gap
        pitch = (layout.body.h - gap) // len(NAMES)
        box = Box(gap, gap + row * pitch, layout.body.w - 2 * gap, pitch - gap)
        if layout.tiny:
            line = Box(2, box.y + 2, 80, box.h - 2)
            return Card(box, line, line._replace(x=84, w=32), line._replace(x=118, w=32),
                        Box(0, 0, 0, 0), Box(153, box.y + 4, box.w - 155, box.h - 6))
        pad, size, girth = (12, 64 - layout.small, 6) if layout.large else (3, 32, 3)
        x, split = box.x + pad + 4, box.w * 9 // 20
        title = Box(x, box.y + pad * 3 // 4, split - pad - 4, layout.small)
        bar = Box(x, box.y + box.h - pad - girth, title.w, girth)
        middle = (title.y + title.h + bar.y - size) // 2
        value = Box(x, middle, size * 9 // 4 if layout.large else 2 * size, size)
        unit = Box(x + value.w + 8, middle + size - layout.small, 2 * layout.small, layout.small)
        chart_x = box.x + split + 2 * pad + 2
        return Card(box, title, value, unit, bar,
                    Box(chart_x, box.y + pad, box.x + box.w - pad - chart_x, box.h - 2 * pad))

    def draw(self, batch: paneld.Batch) -> None:
        layout, colors = self.layout, self.layout.colors
        pen = Pen(batch, layout, "readings")
        # Should this process hang, its figures go rather than pass for live ones.
        pen.create(layout.body, colors.page, z=1, screen=READINGS, ttl=60 + 3 * self.interval)
        for row, key in enumerate(KEYS):
            card, color = self.card(row), colors.series[row]
            if not layout.tiny:
                pen.draw("rect", f"{key}-card", fill=colors.card, **card.box.place)
            pen.text(f"{key}-title", card.title._replace(w=min(card.title.w, 7 * layout.small)),
                     layout.label(*(SHORT_NAMES if layout.tiny else NAMES)[row], card.title.w),
                     color)
            pen.draw("chart", f"{key}-trend", values=list(self.history[row]), color=color,
                     points=POINTS if card.chart.w > 5 * POINTS else None,
                     min=None if key == "memory" else 0,
                     background=None if layout.mono else colors.page, **card.chart.place)
        self.unsent = False
        batch.screen.show(name=READINGS, wait=False)

    def measure(self) -> None:
        self.latest = self.sensors.read()
        for values, reading in zip(self.history, self.latest):
            values.append(round(reading.sample, 2))
        self.unsent = True

    def update(self, batch: paneld.Batch) -> None:
        layout, colors = self.layout, self.layout.colors
        pen = Pen(batch, layout, "readings")
        for row, (key, reading) in enumerate(zip(KEYS, self.latest)):
            card = self.card(row)
            if layout.large:
                pen.draw("digits", key, x=card.value.x, y=card.value.y, size=card.value.h,
                         text=reading.text, color=colors.ink)
            else:
                pen.text(key, card.value, reading.text, colors.ink,
                         layout.small if layout.tiny else card.value.h, "right")
            pen.text(f"{key}-unit", card.unit, reading.unit, colors.dim)
            spare = card.title.w - 7 * layout.small
            if spare >= 4 * layout.small:
                pen.text(f"{key}-detail", card.title._replace(x=card.title.x + 7 * layout.small,
                                                              w=spare),
                         reading.detail, colors.dim, align="right")
            if card.bar.w:
                pen.draw("bar", f"{key}-bar", value=reading.percent, color=colors.series[row],
                         background=colors.track, **card.bar.place)
            if self.unsent:
                pen.draw("update", f"{key}-trend", value=self.history[row][-1])
        self.unsent = False


if __name__ == "__main__":
    Readings(make_parser(__doc__).parse_args()).run()
