#!/usr/bin/python3
"""The dashboard's settings screen: buttons, and a QR code that leads to this machine.

The button that opens it is this process's too, so no dead button is left if it ends. On a panel
without touch, the screens take turns instead.
"""

import argparse
import signal
import socket
import subprocess
import sys
from pathlib import Path

import paneld
from common import READINGS, SETTINGS, Box, Part, Pen, make_parser

STEP = 20


class Settings(Part):
    name = "settings"

    def __init__(self, options: argparse.Namespace) -> None:
        super().__init__(options)
        self.brightness = 100
        self.url = options.url or f"http://{socket.gethostname()}/"

    def draw(self, batch: paneld.Batch) -> None:
        layout, colors, gap = self.layout, self.layout.colors, self.layout.gap
        if layout.info["backlight"] is not None:
            self.brightness = layout.info["backlight"]
        pen = Pen(batch, layout, "settings")
        pen.create(layout.body, colors.page, z=1, screen=SETTINGS)
        height = layout.body.h - 2 * gap
        side = min(height, layout.body.w * 2 // 5)
        left = Box(gap, gap, layout.body.w - side - 3 * gap, height)
        right = Box(left.x + left.w + gap, gap, side, height)
        for key, box in ("left", left), ("right", right):
            pen.draw("rect", key, fill=colors.card, **box.place)
        self.draw_code(pen, right)
        pad = max(2 * gap, 4)
        inner = Box(left.x + pad, left.y + pad, left.w - 2 * pad, left.h - 2 * pad)
        if layout.touch:
            self.draw_controls(pen, inner)
            self.draw_tab(batch, READINGS, "open", ("設定", "Settings"))
            self.draw_tab(batch, SETTINGS, "back", ("戻る", "Back"))
        else:
            self.draw_facts(pen, inner)
            batch.screen.rotate(screens=[READINGS, SETTINGS], interval=max(30, 3 * self.interval))

    def draw_code(self, pen: Pen, box: Box) -> None:
        layout = self.layout
        caption = 0 if layout.tiny else 2 * layout.small
        size = min(box.w, box.h - caption) - (4 * layout.gap if layout.large else 2 * layout.gap)
        y = box.y + (box.h - size - caption) // 2
        pen.draw("qr", "code", x=box.x + (box.w - size) // 2, y=y, size=size, text=self.url)
        if caption:
            pen.text("caption", Box(box.x, y + size + layout.gap, box.w, caption),
                     layout.label("接続", "Connect", box.w), layout.colors.dim, align="center")

    def draw_facts(self, pen: Pen, box: Box) -> None:
        layout, info = self.layout, self.layout.info
        facts = [("接続先", "Address", self.url.split("//")[-1].rstrip("/")),
                 ("パネル", "Panel", info["driver"]),
                 ("解像度", "Size", f"{info['width']} x {info['height']}")]
        facts = facts[:max(box.h // (2 * layout.small), 1)]
        pitch = box.h // len(facts)
        for row, (japanese, english, value) in enumerate(facts):
            line = Box(box.x, box.y + row * pitch + (pitch - 2 * layout.small) // 2, box.w,
                       layout.small)
            pen.text(f"{english}-name", line, layout.label(japanese, english, box.w),
                     layout.colors.dim)
            pen.text(english, line._replace(y=line.y + layout.small + layout.gap),
                     value[:2 * box.w // layout.small], layout.colors.ink)

    def draw_controls(self, pen: Pen, box: Box) -> None:
        layout, colors, gap = self.layout, self.layout.colors, 2 * self.layout.gap
        self.level = Box(box.x, box.y, box.w, layout.small)
        self.gauge = Box(box.x, box.y + layout.small + gap // 2, box.w, max(gap // 2, 6))
        top = self.gauge.y + self.gauge.h + gap
        height, half = (box.y + box.h - top - gap) // 2, (box.w - gap) // 2

        def button(key: str, text: str, x: int, y: int, w: int, face: str) -> None:
            pen.draw("button", key, x=x, y=y, w=w, h=height, size=32 if layout.large else 16,
                     text=text, background=face, color=colors.ink, beep=True)

        if layout.can["backlight"]:
            pen.text("title", self.level._replace(w=box.w - 2 * layout.small),
                     layout.label("明るさ", "Brightness", box.w - 2 * layout.small), colors.dim)
            button("dimmer", "暗く\nDimmer", box.x, top, half, colors.button)
            button("brighter", "明るく\nBrighter", box.x + box.w - half, top, half, colors.button)
        button("alert", "警報テスト\nTest alert", box.x, top + height + gap, box.w, colors.track)

    def draw_tab(self, batch: paneld.Batch, screen: str, key: str, names: tuple[str, str]) -> None:
        layout, tab = self.layout, self.layout.tab
        pen = Pen(batch, layout, f"settings-{key}")
        pen.create(tab, layout.colors.bar, z=11, screen=screen)
        inset = 6 if layout.large else 2
        width = tab.w - layout.gap
        pen.draw("button", key, x=0, y=inset, w=width, h=tab.h - 2 * inset, size=layout.small,
                 text=layout.label(*names, width - 8), background=layout.colors.button)

    def update(self, batch: paneld.Batch) -> None:
        layout, colors = self.layout, self.layout.colors
        if layout.touch and layout.can["backlight"]:
            pen, width = Pen(batch, layout, "settings"), 2 * layout.small
            pen.text("percent", self.level._replace(x=self.level.x + self.level.w - width, w=width),
                     f"{self.brightness}%", colors.ink, align="right")
            pen.draw("bar", "level", value=self.brightness, color=colors.series[0],
                     background=colors.track, **self.gauge.place)

    def clicked(self, key: str) -> None:
        if key in ("open", "back"):
            self.panel.screen.show(name=SETTINGS if key == "open" else READINGS, wait=False)
        elif key == "alert":
            display = ["--display", self.layout.info["name"]]
            subprocess.Popen([sys.executable, Path(__file__).with_name("alert.py"), *display])
        else:
            # Never off: nobody could find the button that turns it on again.
            wanted = self.brightness + (STEP if key == "brighter" else -STEP)
            self.brightness = min(max(wanted, STEP), 100)
            with self.panel.batch() as batch:
                self.update(batch)
                batch.display.backlight(percent=self.brightness, wait=False)


if __name__ == "__main__":
    parser = make_parser(__doc__)
    parser.add_argument("--url", help="what the QR code holds; default: this machine's address")
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # an alert that has ended leaves no zombie
    Settings(parser.parse_args()).run()
