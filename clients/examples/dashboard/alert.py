#!/usr/bin/python3
"""Shows an alert above the dashboard, until it is acknowledged or its time is up."""

import argparse
import os
import time

import paneld
from common import Box, Part, Pen, make_parser


class Alert(Part):
    def __init__(self, options: argparse.Namespace) -> None:
        super().__init__(options)
        self.name = f"alert-{os.getpid()}"
        self.end = time.monotonic() + options.seconds

    def draw(self, batch: paneld.Batch) -> None:
        layout, colors = self.layout, self.layout.colors
        box = layout.footer if layout.footer.h else layout.header
        ink = colors.page
        pen = Pen(batch, layout, self.name)
        pen.create(box, colors.alert, z=100)

        side = layout.small if layout.tiny else layout.small + (8 if layout.large else 2)
        mark = Box(max(2 * layout.gap, 2), (box.h - side) // 2, side, side)
        pen.draw("rect", "mark", fill=ink, **mark.place)
        pen.text("sign", mark, "!", colors.alert, align="center")
        x = mark.x + side + max(layout.gap, 4)
        room = layout.tab.x - x - 2
        text, size = self.options.text, 32 if layout.large else layout.small
        if layout.width(text, size) <= room:
            pen.text("text", Box(x, 0, room, box.h), text, ink, size)
        elif layout.can["epaper"]:
            # E-paper cannot scroll, so the alert grows instead.
            lines = layout.width(text, size) // room + 2
            batch.surface.update(name=self.name, h=lines * size, wait=False)
            pen.draw("text", "text", x=x, y=1, w=room, wrap=True, size=size, text=text, color=ink)
        else:
            pen.draw("marquee", "text", x=x, y=(box.h - size) // 2, w=room, size=size, text=text,
                     color=ink, background=colors.alert)
        if layout.touch:
            inset, width = (5 if layout.large else 1), layout.tab.w - layout.gap
            pen.draw("button", "ok", x=layout.tab.x, y=inset, w=width, h=box.h - 2 * inset,
                     size=layout.small, text=layout.label("確認", "OK", width - 8),
                     background=colors.card)
        self.interval = min(self.interval, 1)

    def measure(self) -> None:
        self.finished = time.monotonic() >= self.end

    def clicked(self, key: str) -> None:
        self.finished = True


if __name__ == "__main__":
    parser = make_parser(__doc__)
    parser.add_argument("text", nargs="?", default="警報テスト Test alert")
    parser.add_argument("--seconds", type=float, default=30, help="how long it stays; default: 30")
    Alert(parser.parse_args()).run()
