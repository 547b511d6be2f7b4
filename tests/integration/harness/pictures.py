"""Pictures for requests, and comparisons of screens."""

import base64
import io

from PIL import Image, ImageChops

RED, LIME, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
WHITE, BLACK = (255, 255, 255), (0, 0, 0)


def to_base64(data):
    return base64.b64encode(bytes(data)).decode()


def encode(image, kind="PNG", **options):
    """The bytes of a picture file."""
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def encoded(image, kind="PNG", **options):
    """A picture as the parameter "data"."""
    return to_base64(encode(image, kind, **options))


def rendering(client, **params):
    """What display.screenshot gives, as an RGB image."""
    png = base64.b64decode(client.call("display.screenshot", **params)["png"])
    return Image.open(io.BytesIO(png)).convert("RGB")


def difference(first, second):
    """The box around the pixels in which two screens differ, or None."""
    assert first.size == second.size
    return ImageChops.difference(first, second).getbbox()


def colors(image):
    return {color for _, color in image.getcolors(image.width * image.height)}
