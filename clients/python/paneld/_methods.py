"""The daemon's methods as attributes.

What every call of a method needs is typed here. Other parameters, and methods that are not listed,
such as a panel's native ones, pass through by name, so the module works with any newer daemon.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Generic, Protocol, TypeVar

# What a call gives: its result, an awaitable of it, or None while a batch is collected.
R = TypeVar("R", covariant=True)


class Method(Protocol[R]):
    def __call__(self, **params: Any) -> R:
        ...


class Namespace(Generic[R]):
    def __init__(self, owner: Methods[R], prefix: str) -> None:
        self._owner = owner
        self._prefix = prefix

    def _call(self, name: str, /, **params: Any) -> R:
        return self._owner.call(f"{self._prefix}.{name}", **params)

    def __getattr__(self, name: str) -> Method[R]:
        if name.startswith("_"):
            raise AttributeError(name)
        return lambda **params: self._call(name, **params)


class Draw(Namespace[R]):
    def remove(self, *, key: str, **more: Any) -> R:
        return self._call("remove", key=key, **more)

    def update(self, *, key: str, text: str | None = None, value: float | None = None,
               **more: Any) -> R:
        return self._call("update", key=key, text=text, value=value, **more)

    def pixel(self, *, x: int, y: int, **more: Any) -> R:
        return self._call("pixel", x=x, y=y, **more)

    def line(self, *, x1: int, y1: int, x2: int, y2: int, **more: Any) -> R:
        return self._call("line", x1=x1, y1=y1, x2=x2, y2=y2, **more)

    def rect(self, *, x: int, y: int, w: int, h: int, **more: Any) -> R:
        return self._call("rect", x=x, y=y, w=w, h=h, **more)

    def ellipse(self, *, cx: int, cy: int, rx: int, ry: int, **more: Any) -> R:
        return self._call("ellipse", cx=cx, cy=cy, rx=rx, ry=ry, **more)

    def text(self, *, x: int, y: int, text: str, **more: Any) -> R:
        return self._call("text", x=x, y=y, text=text, **more)

    def image(self, *, x: int, y: int, data: bytes | None = None, asset: str | None = None,
              **more: Any) -> R:
        return self._call("image", x=x, y=y, data=data, asset=asset, **more)

    def digits(self, *, x: int, y: int, text: str, **more: Any) -> R:
        return self._call("digits", x=x, y=y, text=text, **more)

    def bar(self, *, x: int, y: int, w: int, h: int, value: float, **more: Any) -> R:
        return self._call("bar", x=x, y=y, w=w, h=h, value=value, **more)

    def chart(self, *, x: int, y: int, w: int, h: int, values: Sequence[float] = (),
              **more: Any) -> R:
        return self._call("chart", x=x, y=y, w=w, h=h, values=list(values), **more)

    def button(self, *, x: int, y: int, w: int, h: int, text: str, **more: Any) -> R:
        return self._call("button", x=x, y=y, w=w, h=h, text=text, **more)

    def marquee(self, *, x: int, y: int, w: int, text: str, **more: Any) -> R:
        return self._call("marquee", x=x, y=y, w=w, text=text, **more)

    def qr(self, *, x: int, y: int, size: int, text: str, **more: Any) -> R:
        return self._call("qr", x=x, y=y, size=size, text=text, **more)


class Chart(Namespace[R]):
    def append(self, *, key: str, values: Sequence[float], **more: Any) -> R:
        return self._call("append", key=key, values=list(values), **more)


class Surface(Namespace[R]):
    def create(self, *, name: str, **more: Any) -> R:
        return self._call("create", name=name, **more)

    def update(self, *, name: str, **more: Any) -> R:
        return self._call("update", name=name, **more)

    def destroy(self, *, name: str, **more: Any) -> R:
        return self._call("destroy", name=name, **more)


class Screen(Namespace[R]):
    def show(self, *, name: str, **more: Any) -> R:
        return self._call("show", name=name, **more)

    def rotate(self, *, interval: float, **more: Any) -> R:
        return self._call("rotate", interval=interval, **more)


class Asset(Namespace[R]):
    def put(self, *, name: str, data: bytes, **more: Any) -> R:
        return self._call("put", name=name, data=data, **more)

    def remove(self, *, name: str, **more: Any) -> R:
        return self._call("remove", name=name, **more)


class Methods(Generic[R]):
    """Turns `panel.draw.text(...)` into `panel.call("draw.text", ...)`."""

    def __init__(self) -> None:
        self.draw = Draw(self, "draw")
        self.chart = Chart(self, "chart")
        self.surface = Surface(self, "surface")
        self.screen = Screen(self, "screen")
        self.asset = Asset(self, "asset")

    def call(self, method: str, /, **params: Any) -> R:
        raise NotImplementedError

    def __getattr__(self, prefix: str) -> Namespace[R]:
        if prefix.startswith("_"):
            raise AttributeError(prefix)
        return Namespace(self, prefix)


class Collector(Methods[None]):
    """The calls of a batch. `results` holds their results, in order, once it has been sent."""

    def __init__(self) -> None:
        super().__init__()
        self._calls: list[tuple[str, dict[str, Any]]] = []
        self.results: list[Any] = []

    def call(self, method: str, /, **params: Any) -> None:
        self._calls.append((method, params))
