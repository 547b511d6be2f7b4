"""What the workloads draw. All of it is seeded."""

import random

from PIL import Image, ImageDraw

import naive
from harness.pictures import BLACK, LIME, WHITE
from lab import css

TRACK = (48, 48, 48)


class Dashboard:
    """24 readings of 8 characters in a random walk, 6 bars and a clock. It fits 480x272."""

    BAR_WIDTH, BAR_HEIGHT = 200, 16

    def __init__(self):
        self.dice = random.Random(2)
        self.readings = [self.dice.uniform(100, 9000) for _ in range(24)]
        self.bars = [self.dice.uniform(10, 90) for _ in range(6)]
        self.seconds = 12 * 3600

    def tick(self):
        """Changes a third of the readings and of the bars, and the clock."""
        for index in self.dice.sample(range(24), 8):
            self.readings[index] += self.dice.gauss(0, 1)
        for index in self.dice.sample(range(6), 2):
            self.bars[index] = min(max(self.bars[index] + self.dice.gauss(0, 3), 1), 99)
        self.seconds += 1

    def texts(self):
        for index, value in enumerate(self.readings):
            yield 48 + index % 4 * 112, 32 + index // 4 * 24, f"{value:8.2f}"
        minutes, seconds = divmod(self.seconds, 60)
        yield 400, 4, f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"

    def gauges(self):
        for index, value in enumerate(self.bars):
            yield 16 + index % 2 * 232, 188 + index // 2 * 26, value

    def labels(self, **common):
        return [("draw.text", dict(x=x - 36, y=y, text=f"CH{index + 1:02}", color="gray", **common))
                for index, (x, y, _) in enumerate(list(self.texts())[:24])]

    def calls(self, **common):
        """Draws every field again."""
        return [("draw.text", dict(key=f"{x},{y}", x=x, y=y, text=text, color="white", **common))
                for x, y, text in self.texts()] + [
                ("draw.bar", dict(key=f"{x},{y}", x=x, y=y, w=self.BAR_WIDTH, h=self.BAR_HEIGHT,
                                  value=value, color=css(LIME), background=css(TRACK), **common))
                for x, y, value in self.gauges()]

    def commands(self):
        """Clears each field's box and draws it again."""
        for x, y, text in self.texts():
            yield naive.box(x, y, 8 * len(text), 16, BLACK)
            yield naive.text(x, y, text, WHITE, BLACK)
        for x, y, value in self.gauges():
            yield naive.box(x, y, self.BAR_WIDTH, self.BAR_HEIGHT, TRACK)
            yield naive.box(x, y, round(self.BAR_WIDTH * value / 100), self.BAR_HEIGHT, LIME)

    def boxes(self):
        return ([(x, y, 8 * len(text), 16) for x, y, text in self.texts()]
                + [(x, y, self.BAR_WIDTH, self.BAR_HEIGHT) for x, y, _ in self.gauges()])


def diagram():
    """Flat artwork in two colours: tanks, pipes, a pump and a valve."""
    image = Image.new("RGB", (400, 240), (0, 0, 128))
    draw = ImageDraw.Draw(image)
    draw.rectangle((2, 2, 397, 237), outline=WHITE, width=2)
    for left, level in (24, 90), (286, 140):
        draw.rounded_rectangle((left, 40, left + 90, 200), 14, outline=WHITE, width=3)
        draw.rectangle((left + 8, level, left + 82, 188), fill=WHITE)
    draw.line((114, 170, 286, 170), fill=WHITE, width=6)
    draw.line((69, 40, 69, 20, 331, 20, 331, 40), fill=WHITE, width=4)
    draw.ellipse((140, 146, 188, 194), fill=(0, 0, 128), outline=WHITE, width=3)
    draw.polygon((154, 156, 154, 184, 180, 170), fill=WHITE)
    draw.polygon((220, 154, 260, 186, 260, 154, 220, 186), fill=WHITE)
    draw.text((152, 122), "P-101", fill=WHITE)
    draw.text((226, 134), "V-12", fill=WHITE)
    return image


def dithered(width, height):
    """Two colours with no flat part."""
    across = Image.linear_gradient("L").rotate(90).resize((width, height))
    rings = Image.radial_gradient("L").resize((width, height))
    return Image.blend(across, rings, 0.5).convert("1").convert("RGB")


PALETTE = [(red, green, blue) for red in (64, 248) for green in (0, 84, 168, 252)
           for blue in (0, 248)]


def icon():
    """Flat artwork in 16 colours: a dial."""
    image = Image.new("RGB", (64, 64), PALETTE[0])
    draw = ImageDraw.Draw(image)
    draw.rounded_rectangle((1, 1, 62, 62), 10, fill=PALETTE[1])
    for index in range(12):
        draw.pieslice((6, 6, 57, 57), 150 + 20 * index, 170 + 20 * index, fill=PALETTE[2 + index])
    draw.ellipse((18, 18, 45, 45), fill=PALETTE[14])
    draw.line((32, 32, 46, 14), fill=PALETTE[15], width=3)
    return image


def confetti():
    """16 colours with no flat part."""
    dice = random.Random(7)
    image = Image.new("RGB", (64, 64))
    image.putdata([dice.choice(PALETTE) for _ in range(64 * 64)])
    return image
