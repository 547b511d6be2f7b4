#!/usr/bin/python3
"""The dashboard's title, clock and uptime. Its surfaces name no screen, so they are on all."""

import time

import paneld
from common import Box, Part, Pen, make_parser


def uptime() -> str:
    minutes = int(time.clock_gettime(time.CLOCK_BOOTTIME)) // 60
    return f"{minutes // 1440}d {minutes // 60 % 24:02}:{minutes % 60:02}"


class StatusBar(Part):
    name = "statusbar"

    def draw(self, batch: paneld.Batch) -> None:
        layout, colors = self.layout, self.layout.colors
        size = 32 if layout.large else layout.small
        margin = max(2 * layout.gap, 4)
        clock = layout.width("00:00", size)
        self.clock = Box(layout.tab.x - clock - margin, 0, clock, layout.header.h)
        title = Box(margin, 0, self.clock.x - 2 * margin, layout.header.h)
        self.size = size

        pen = Pen(batch, layout, "statusbar")
        pen.create(layout.header, colors.bar, z=10)
        pen.text("title", title, layout.label("ゲートウェイ", "Gateway", title.w, size),
                 colors.bar_ink, size)
        if layout.footer.h:
            Pen(batch, layout, "statusbar-footer").create(layout.footer, colors.page, z=10)

    def update(self, batch: paneld.Batch) -> None:
        layout, colors = self.layout, self.layout.colors
        Pen(batch, layout, "statusbar").text("clock", self.clock, time.strftime("%H:%M"),
                                             colors.bar_ink, self.size)
        if layout.footer.h:
            line = Box(2 * layout.gap, 0, layout.footer.w - 4 * layout.gap,
                       layout.footer.h - layout.gap)
            pen = Pen(batch, layout, "statusbar-footer")
            pen.text("uptime", line._replace(w=line.w * 2 // 3), f"稼働 Uptime {uptime()}",
                     colors.dim)
            pen.text("date", line._replace(x=line.x + line.w * 2 // 3, w=line.w // 3),
                     time.strftime("%Y-%m-%d"), colors.dim, align="right")


if __name__ == "__main__":
    StatusBar(make_parser(__doc__).parse_args()).run()
