"""Text and widgets, as they appear on each model's screen."""

import json
import math
import subprocess
from pathlib import Path

import pytest

from harness import wait_until
from harness.glass import drawn_box, glass, show
from harness.pictures import colors, encode
from harness.rig import MODELS, Rig

BLUE, WHITE, BLACK = (0, 0, 255), (255,) * 3, (0,) * 3
GALLERY = Path(__file__).parents[2] / "docs" / "gallery.json"
NO_FONT_HAS = "\U000E0FFF"


@pytest.fixture(scope="module", params=MODELS)
def panel(request, tmp_path_factory):
    with Rig(tmp_path_factory.mktemp("w"), request.param, sim={"draw_scale": 0.05}) as rig:
        yield rig


def cells(screen, width, count, size=16):
    return [screen.crop((i * width, 0, (i + 1) * width, size)) for i in range(count)]


def test_a_qr_code_decodes(panel, tmp_path):
    text = "https://example.com/a?b=1"
    path = tmp_path / "screen.png"
    path.write_bytes(encode(show(panel, "draw.qr", x=20, y=0, size=96, text=text)))
    result = subprocess.run(["zbarimg", "--quiet", "--raw", "--nodbus", path], text=True,
                            capture_output=True, check=True)
    assert result.stdout == text + "\n"


def test_characters_that_the_panel_lacks_are_drawn_in_their_cells(panel):
    screen = show(panel, "draw.text", x=0, y=0, size=16, text=f"Aéµ{NO_FONT_HAS}①②")
    glyphs = cells(screen, 8, 4) + cells(screen, 16, 4)[2:]
    assert all(len(colors(glyph)) > 1 for glyph in glyphs)
    assert len({glyph.tobytes() for glyph in glyphs}) == 6
    assert 56 < drawn_box(screen)[2] <= 64


def test_both_spellings_of_the_wave_dash_and_minus_look_alike(panel):
    for size in 16, 20:
        screen = show(panel, "draw.text", x=0, y=0, size=size, text="\u301c\uff5e\u2212\uff0d")
        wave, other_wave, minus, other_minus = cells(screen, size, 4, size)
        assert wave == other_wave != minus == other_minus
        assert len(colors(wave)) > 1 and len(colors(minus)) > 1


def test_wrapped_text_has_the_same_layout_on_every_model(panel):
    screen = show(panel, "draw.text", x=4, y=2, w=70, size=16, wrap=True, align="right",
                  text="one two three\r\n温度\x1b", color="white", background="blue")
    assert drawn_box(screen) == (4, 2, 74, 50)
    for row, width in enumerate([56, 40, 32]):
        line = screen.crop((4, 2 + 16 * row, 74, 18 + 16 * row))
        assert len(colors(line.crop((0, 0, 70 - width, 16)))) == 1
        assert len(colors(line.crop((70 - width, 0, 78 - width, 16)))) > 1


def test_a_named_font_is_proportional(panel):
    narrow, wide = (drawn_box(show(panel, "draw.text", x=0, y=0, size=20, font="DejaVu Sans",
                                   text=letter * 5)) for letter in "iW")
    assert 2 * narrow[2] < wide[2] and wide[3] <= 20


def test_a_bar_is_its_two_colours_in_proportion(panel):
    screen = show(panel, "draw.bar", x=0, y=0, w=100, h=8, value=30, color="white",
                  background="blue")
    track = BLACK if panel.model == "ycon-p020" else BLUE
    assert list(screen.crop((0, 0, 100, 8)).getdata()) == ([WHITE] * 30 + [track] * 70) * 8


@pytest.mark.parametrize("method, params", [
    ("draw.digits", {"text": "-1.5", "size": 40}),
    ("draw.bar", {"w": 90, "h": 12, "value": 50}),
    ("draw.chart", {"w": 90, "h": 40, "values": [1, 5, 2]}),
    ("draw.button", {"w": 90, "h": 40, "text": "OK"}),
    ("draw.marquee", {"w": 90, "text": "Idle"}),
])
def test_a_widget_with_no_styling_stands_out_from_the_paper(panel, method, params):
    darkest, lightest = show(panel, method, x=2, y=2, **params).convert("L").getextrema()
    assert lightest - darkest > 128


def test_an_appended_chart_equals_one_drawn_whole(panel):
    values = [round(50 + 40 * math.sin(i)) for i in range(23)]
    chart = {"key": "trend", "x": 0, "y": 0, "w": 100, "h": 60, "points": 20}
    show(panel, "draw.chart", values=values[:20], **chart)
    for value in values[20:]:
        panel.client.call("chart.append", key="trend", values=[value])
    appended = glass(panel)
    panel.client.call("draw.clear")
    assert show(panel, "draw.chart", values=values[3:], **chart) == appended


def test_a_marquee_moves_inside_its_box(rig):
    panel = rig()
    panel.client.call("draw.marquee", x=8, y=8, w=64, text="0123456789abcdef", speed=80,
                      background="blue")
    seen = set()

    def moved():
        screen = panel.sim.screenshot()
        assert drawn_box(screen) == (8, 8, 72, 24)
        seen.add(screen.crop((8, 8, 72, 24)).tobytes())
        return len(seen) > 2

    wait_until(moved)


def test_without_fonts_text_is_boxes_and_the_log_says_so_once(rig, tmp_path, monkeypatch):
    (tmp_path / "fonts.conf").write_text("<fontconfig><dir>/nonexistent</dir>"
                                         f"<cachedir>{tmp_path}</cachedir></fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    panel = rig("kenic-lcdc")
    first, second = cells(show(panel, "draw.text", x=0, y=0, size=20, text="éa"), 10, 2, 20)
    assert first == second and len(colors(first)) == 2
    assert panel.daemon.log().count("no fonts are installed") == 1
    assert panel.client.error("draw.text", x=0, y=0, text="a", font="serif").code == -32004


def test_the_manuals_gallery_is_drawn(rig):
    panel = rig()
    panel.client.batch([json.loads(line) for line in GALLERY.read_text("utf-8").splitlines()])
    screen = panel.sim.screenshot()
    assert {BLACK, WHITE} < colors(screen.crop((0, 0, 400, 480)))
    assert screen.getpixel((799, 479)) == WHITE
