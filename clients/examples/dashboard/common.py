"""What the dashboard's processes share: the layout, the colours and the main loop."""

import argparse
import signal
import sys
import time
from typing import Any, NamedTuple

import paneld

READINGS = "readings"
SETTINGS = "settings"


class Box(NamedTuple):
    x: int
    y: int
    w: int
    h: int

    @property
    def place(self) -> dict[str, Any]:
        return self._asdict()


class Colors(NamedTuple):
    page: str
    card: str
    bar: str
    bar_ink: str
    ink: str
    dim: str
    track: str
    button: str
    alert: str
    series: tuple[str, str, str]


NIGHT = Colors(page="#081018", card="#182438", bar="#203450", bar_ink="#F8FCF8", ink="#F8FCF8",
               dim="#98ACC8", track="#304460", button="#2864E8", alert="#F8BC20",
               series=("#38BCF8", "#A888F8", "#30D498"))
PAPER = Colors(page="white", card="white", bar="black", bar_ink="white", ink="black", dim="black",
               track="white", button="white", alert="black", series=("black", "black", "black"))


def cells(text: str) -> int:
    """The width of text in half-width cells, for the ASCII and Japanese used here."""
    return sum(1 if character.isascii() else 2 for character in text)


class Layout:
    """Each process works out the same boxes from `display.info`, so they need not talk."""

    def __init__(self, info: dict[str, Any]) -> None:
        self.info = info
        self.can = info["capabilities"]
        self.touch = bool(self.can["touch"])
        width, height = info["width"], info["height"]
        self.mono = self.can["colors"] == 2
        self.colors = PAPER if self.mono else NIGHT
        self.tiny, self.large = height < 160, height >= 400

        # The panel's own font costs a byte or two a character, and any other size is a picture.
        self.small = min(self.can["text_sizes"] or [24]) if self.large else 16
        self.gap = 12 if self.large else 0 if self.tiny else 4
        top, bottom = (56, 48) if self.large else (18, 0) if self.tiny else (30, 22)
        self.header = Box(0, 0, width, top)
        self.body = Box(0, top, width, height - top - bottom)
        self.footer = Box(0, height - bottom, width, bottom)
        # The settings process puts its own button here, over the right end of the status bar.
        tab = 0 if not self.touch else 192 if self.large else 56
        self.tab = Box(width - tab, 0, tab, top)

    def width(self, text: str, size: int = 0) -> int:
        return cells(text) * (size or self.small) // 2

    def label(self, japanese: str, english: str, room: int, size: int = 0) -> str:
        """Both languages where they fit."""
        both = f"{japanese} {english}"
        return both if self.width(both, size) <= room else japanese


class Pen:
    """Adds drawing on one surface to a batch. Nothing waits for the panel, so nothing lags."""

    def __init__(self, batch: paneld.Batch, layout: Layout, surface: str) -> None:
        self.batch, self.layout, self.surface = batch, layout, surface

    def create(self, box: Box, background: str, **more: Any) -> None:
        self.batch.surface.create(name=self.surface, background=background, wait=False,
                                  **box.place, **more)

    def draw(self, kind: str, key: str, **params: Any) -> None:
        self.batch.call(f"draw.{kind}", surface=self.surface, key=key, wait=False, **params)

    def text(self, key: str, box: Box, text: str, color: str, size: int = 0,
             align: str = "left") -> None:
        """One line, in the middle of the box's height."""
        size = size or self.layout.small
        self.draw("text", key, x=box.x, y=box.y + (box.h - size) // 2, w=box.w, text=text,
                  color=color, size=size, align=align)


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--display", help="the display's name; default: the first")
    parser.add_argument("--interval", type=float,
                        help="seconds between updates; default: 2, or 60 on e-paper")
    parser.add_argument("--verbose", action="store_true", help="print each touch")
    return parser


class Part:
    """One process of the dashboard. It draws all of its part on each new connection."""

    name: str
    layout: Layout

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.interval = 2.0
        self.finished = False
        self.panel = paneld.Client(display=options.display, reconnect=True, timeout=None,
                                   on_connect=lambda panel: self.redraw())

    def draw(self, batch: paneld.Batch) -> None:
        """Creates the surfaces, and draws what does not change."""
        raise NotImplementedError

    def update(self, batch: paneld.Batch) -> None:
        """Draws what changes. Runs after `draw`, and then once an interval."""

    def measure(self) -> None:
        """Runs once an interval, before `update`."""

    def clicked(self, key: str) -> None:
        """Runs for a click on one of this part's buttons."""

    def redraw(self) -> None:
        self.layout = Layout(self.panel.display.info())
        self.interval = self.options.interval or (60 if self.layout.can["epaper"] else 2)
        with self.panel.batch() as batch:
            self.draw(batch)
            self.update(batch)

    def handle(self, event: paneld.Event) -> None:
        if event["display"] != self.layout.info["name"]:
            return
        if event.name == "touch" and self.options.verbose:
            print(f"{self.name} received touch {event['type']} at {event['x']},{event['y']}",
                  flush=True)
        elif event.name == "button" and event["type"] == "click":
            if event["surface"].startswith(self.name):
                self.clicked(event["key"])

    def step(self) -> None:
        for event in self.panel.events(self.interval):
            self.handle(event)
            if self.finished:
                return
        self.measure()
        if self.panel.connected:
            with self.panel.batch() as batch:
                self.update(batch)

    def run(self) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        self.panel.subscribe("button", *(["touch"] if self.options.verbose else []))
        stale = False
        while not self.finished:
            try:
                if stale:
                    self.redraw()
                stale = False
                self.step()
            except paneld.Disconnected:
                pass  # the next connection redraws
            except paneld.RpcError as error:
                # A surface can expire, or the display can be away during a reload.
                print(f"{self.name}: {error}", file=sys.stderr)
                stale = error.code == paneld.Code.NOT_FOUND
                time.sleep(1)
