"""Helpers for tests that draw something and look at the emulator's screen."""

from PIL import Image, ImageChops


def glass(rig):
    """The panel's screen, once it shows the scene."""
    rig.client.call("display.sync")
    rig.sim.wait_idle()
    return rig.sim.screenshot()


def show(rig, method, **params):
    """The screen with only this element on it."""
    rig.client.batch([("draw.clear", {}), (method, params)])
    return glass(rig)


def drawn_box(screen):
    """The box around all that differs from the last pixel, as (left, top, right, bottom)."""
    paper = screen.getpixel((screen.width - 1, screen.height - 1))
    return ImageChops.difference(screen, Image.new("RGB", screen.size, paper)).getbbox()
