"""One unchanged client and one daemon, on all five models at once."""

import os
from contextlib import ExitStack
from pathlib import Path

import pytest
from PIL import Image

from harness import wait_until
from harness.daemon import Daemon, config_text
from harness.pictures import BLACK, BLUE, WHITE, colors, difference, encoded, rendering
from harness.rig import MODELS, quick_options
from harness.sim import Sim

UNSUPPORTED = -32001
EPAPER = "ycon-p020"


def scene():
    """It fits the smallest screen."""
    checks = Image.new("1", (4, 4))
    checks.putdata([(x + y) % 2 for y in range(4) for x in range(4)])
    return [
        ("draw.clear", {"color": "white"}),
        ("draw.text", {"x": 4, "y": 2, "size": 16, "text": "温度 23.5℃ é µ ①", "color": "black"}),
        ("draw.text", {"x": 4, "y": 20, "size": 24, "text": "Gate〜1", "color": "navy"}),
        ("draw.rect", {"x": 4, "y": 48, "w": 40, "h": 20, "fill": "blue", "stroke": "black"}),
        ("draw.line", {"x1": 50, "y1": 48, "x2": 90, "y2": 68, "color": "black"}),
        ("draw.ellipse", {"cx": 110, "cy": 58, "rx": 14, "ry": 10, "fill": "red"}),
        ("draw.image", {"x": 150, "y": 28, "data": encoded(checks.resize((40, 40)))}),
        ("draw.bar", {"x": 4, "y": 76, "w": 120, "h": 12, "value": 60}),
        ("draw.digits", {"x": 140, "y": 72, "size": 20, "text": "-4.2", "color": "black"}),
    ]


@pytest.fixture(scope="module")
def five(tmp_path_factory):
    folder = tmp_path_factory.mktemp("5")
    with ExitStack() as stack:
        sims, displays = {}, {}
        for model in MODELS:
            options, settings = quick_options(model, {"draw_scale": 0.01})
            sims[model] = stack.enter_context(Sim(model, folder, **options))
            displays[model] = {"driver": model, "device": sims[model].link, **settings}
        client = stack.enter_context(Daemon(folder, config=config_text(**displays))).client()
        wait_until(lambda: {d["state"] for d in client.call("display.list")} == {"online"})
        yield client, sims
        assert [sim.violations() for sim in sims.values()] == [[]] * 5


@pytest.mark.parametrize("model", MODELS)
def test_the_same_scene_is_right_on_each(five, model):
    client, sims = five
    client.batch([(method, {**params, "display": model}) for method, params in scene()])
    status = client.call("display.sync", display=model)["status"]
    assert status == ("sent" if model == "futaba-lc070" else "shown")
    sims[model].wait_idle()
    screen, expected = sims[model].screenshot(), rendering(client, display=model)
    if folder := os.environ.get("PANELD_PICTURES"):
        screen.save(Path(folder) / f"{model}.png")

    assert screen.getpixel((20, 58)) == (BLACK if model == EPAPER else BLUE)
    assert [screen.getpixel((155 + 10 * n, 33)) for n in range(4)] == [BLACK, WHITE] * 2
    for cell in (4, 20), (100, 108), (116, 124), (132, 148):
        assert len(colors(screen.crop((cell[0], 2, cell[1], 18)))) > 1, "a character is missing"
    # Only the panel's own lines and circles may differ from the host's.
    for image in screen, expected:
        image.paste(WHITE, (50, 48, 125, 69))
    assert difference(screen, expected) is None


def test_a_stalled_panel_delays_no_other(five):
    client, sims = five
    sims["kenic-wvct"].fault("cts_low")
    stalled = client.send("draw.clear", display="kenic-wvct", color="red")
    for model in MODELS[1:]:
        assert client.call("draw.clear", display=model, color="black")["status"] != "queued"
        sims[model].wait_idle()
        assert colors(sims[model].screenshot()) == {BLACK}
    assert colors(sims["kenic-wvct"].screenshot()) != {(255, 0, 0)}
    sims["kenic-wvct"].clear_faults()
    client.result(stalled)
    wait_until(lambda: colors(sims["kenic-wvct"].screenshot()) == {(255, 0, 0)})


@pytest.mark.parametrize("model, method, params, advice", [
    (EPAPER, "display.backlight", {"percent": 5}, "draw.clear"),
    (EPAPER, "display.sleep", {}, "draw.clear"),
    ("rs485-lcd", "touch.calibrate", {}, "screen.rotate"),
    ("kenic-lcdc", "display.beep", {}, "surface.create"),
    ("futaba-lc070", "touch.calibrate", {"reset": True}, "again"),
    ("futaba-lc070", "kenic.sleep", {}, "futaba.*"),
])
def test_what_a_panel_cannot_do_says_what_to_use_instead(five, model, method, params, advice):
    error = five[0].error(method, display=model, **params)
    assert error.code == UNSUPPORTED and advice in error.message
