"""Random requests of every kind, for property tests."""

from PIL import Image

from .pictures import encoded

COLORS = ["black", "white", "red", "#0f0", "navy", "#808080", "gold"]
TEXTS = ["12.5", "12.7", "9.1", "OK", "温度 25℃", "é µ ①", "a b  c", "two\nlines", "", "ｱｲｳ 〜−",
         "\x1b\x0b\r!", "x" * 130]
KEYS = ["a", "b", "c", "d", "e", "f", "g", "h"]
SCREENS = ["", "", "home", "setup", "log"]
ELEMENTS = ["pixel", "line", "rect", "ellipse", "text", "image", "digits", "bar", "chart",
            "button", "marquee", "qr"]


class RandomScene:
    """Makes (method, params) pairs for a screen of this size. Some refer to what is not there."""

    def __init__(self, rng, width, height):
        self.rng, self.width, self.height = rng, width, height

    def _place(self, side):
        # Places repeat often, so that elements meet, line up and replace each other.
        rng = self.rng
        return rng.choice([rng.randrange(4) * 24, rng.randrange(-30, side), side - 20])

    def _optional(self, **choices):
        return {name: self.rng.choice(values) for name, values in choices.items()
                if self.rng.random() < 0.5}

    def _picture(self):
        rng = self.rng
        size, grain = (rng.randint(1, 10), rng.randint(1, 8)), rng.randint(1, 5)
        palette = [(*rng.randbytes(3), rng.choice([255, 255, 255, 128, 0])) for _ in range(4)]
        image = Image.new("RGBA", size)
        image.putdata([rng.choice(palette) for _ in range(size[0] * size[1])])
        return encoded(image.resize((size[0] * grain, size[1] * grain), Image.NEAREST))

    def _values(self, most):
        return [self.rng.randrange(100) for _ in range(self.rng.randrange(most))]

    def element(self, kind):
        rng, optional = self.rng, self._optional
        x, y = self._place(self.width), self._place(self.height)
        box = {"x": x, "y": y, "w": rng.randint(1, 120), "h": rng.randint(1, 70)}
        text = {"x": x, "y": y, "text": rng.choice(TEXTS)}
        inks = optional(color=COLORS, background=COLORS)
        paints = optional(fill=COLORS, stroke=COLORS)
        size = optional(size=[12, 16, 24, 32])
        return {
            "pixel": lambda: {"x": x, "y": y, **optional(color=COLORS)},
            "line": lambda: {"x1": x, "y1": y, "x2": self._place(self.width),
                             "y2": self._place(self.height), **optional(color=COLORS, width=[3])},
            "rect": lambda: {**box, **paints},
            "ellipse": lambda: {"cx": x, "cy": y, "rx": rng.randrange(40), "ry": rng.randrange(30),
                                **paints},
            "text": lambda: {**text, **inks, **size, **rng.choice(
                [{}, {}, {"w": 90, "align": "right"}, {"w": 60, "wrap": True, "h": 50},
                 {"font": "DejaVu Sans"}])},
            "image": lambda: {"x": x, "y": y, "data": self._picture()},
            "digits": lambda: {**text, "text": rng.choice(TEXTS[:3]), **inks, **size},
            "bar": lambda: {**box, "value": rng.randrange(-10, 110), **inks},
            "chart": lambda: {**box, "values": self._values(40), **inks},
            "button": lambda: {**box, **text, **inks},
            "marquee": lambda: {**text, "w": box["w"], "speed": 0, **inks, **size},
            "qr": lambda: {"x": x, "y": y, "size": rng.randint(29, 70), "text": "paneld"},
        }[kind]()

    def _style(self):
        rng = self.rng
        place = {"x": self._place(self.width // 2), "y": self._place(self.height // 2),
                 "w": rng.randint(1, self.width), "h": rng.randint(1, self.height)}
        return {**place, "z": rng.randrange(3), "background": rng.choice(COLORS),
                "screen": rng.choice(SCREENS), "visible": rng.random() < 0.9,
                "persist": rng.random() < 0.7, "ttl": rng.choice([0, 0, 0, 0, 0.05])}

    def request(self):
        rng = self.rng
        name = rng.choice(["one", "two", "three", "four"])
        where = {"surface": rng.choice(["main", name])}
        keyed = {**where, "key": rng.choice(KEYS)}
        kind = rng.choice(ELEMENTS + ["text", "text", "chart"])
        return rng.choices([
            lambda: (f"draw.{kind}", {**rng.choice([where, keyed, keyed]), **self.element(kind)}),
            lambda: ("draw.update", {**keyed, "value": rng.randrange(1000) / 10}),
            lambda: ("chart.append", {**keyed, "values": self._values(4)}),
            lambda: ("draw.remove", keyed),
            lambda: ("draw.clear", {**where, **self._optional(color=COLORS)}),
            lambda: ("surface.create", {"name": name, **self._style()}),
            lambda: ("surface.destroy", {"name": name}),
            lambda: ("screen.show", {"name": rng.choice(SCREENS[2:])}),
        ], [55, 12, 6, 5, 1, 12, 2, 7])[0]()
