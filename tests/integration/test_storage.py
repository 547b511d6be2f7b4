"""What survives a restart or a crash, and what happens to damaged files."""

import json
import random
import shutil
from pathlib import Path

import pytest
from PIL import Image

from harness import wait_until
from harness.daemon import config_text
from harness.pictures import BLUE, LIME, RED, colors, difference, encoded, rendering
from harness.random_scene import ELEMENTS, RandomScene

RELEASED = Path(__file__).parent / "released"


@pytest.fixture
def daemon(paneld, short_path):
    return paneld("kenic-wvct", short_path / "absent")


def scene_file(daemon):
    return Path(f"{daemon.socket}.d") / "default.scene.json"


def names(client, method="surface.list"):
    return [entry["name"] for entry in client.call(method)]


def wait_saved(daemon, text):
    wait_until(lambda: scene_file(daemon).exists() and text in scene_file(daemon).read_text())


def crash(daemon):
    daemon.kill()
    daemon.restart()
    return daemon.client()


def swatch(color):
    return encoded(Image.new("RGB", (20, 20), color))


def test_every_kind_of_element_survives_a_crash(daemon):
    client, scene = daemon.client(), RandomScene(random.Random(4), 700, 400)
    client.call("draw.clear", color="#123456")
    client.call("surface.create", name="brief", screen="b", visible=False)
    for name, screen in ("old", "a"), ("kept", "b"), ("newer", "b"):
        client.call("surface.create", name=name, screen=screen, x=len(name) * 60, y=30, z=3,
                    background="teal", persist=True, ttl=3600)
    for index, kind in enumerate(ELEMENTS * 6):
        client.call(f"draw.{kind}", surface=("main", "kept", "newer")[index // 12 % 3],
                    **scene.element(kind), **({"key": f"k{index}"} if index % 2 else {}))
    client.call("screen.show", name="b")
    client.call("display.backlight", percent=30)
    client.call("draw.text", key="last", x=0, y=0, text="the last change")
    picture = rendering(client)
    surfaces = [s for s in client.call("surface.list") if s["name"] != "brief"]
    wait_saved(daemon, "the last change")

    client = crash(daemon)
    assert client.call("surface.list") == surfaces
    assert difference(rendering(client), picture) is None
    assert client.call("display.info")["backlight"] == 30
    assert client.call("draw.remove", key="last")


def test_a_later_save_has_what_changed_and_keeps_what_did_not(daemon):
    client = daemon.client()
    client.call("draw.image", key="picture", x=200, y=0, data=swatch(RED))
    for row, key in enumerate(("removed", "changed", "kept")):
        client.call("draw.text", key=key, x=0, y=20 * row, text=f"{key} at first")
    wait_saved(daemon, "kept at first")
    client.call("draw.remove", key="removed")
    client.call("draw.update", key="changed", text="now different")
    client.call("draw.text", key="added", x=0, y=80, text="the last change")
    picture = rendering(client)
    wait_saved(daemon, "the last change")
    assert difference(rendering(crash(daemon)), picture) is None


def test_a_clean_stop_saves_at_once_and_the_panel_gets_the_scene_back(rig):
    panel = rig()
    panel.client.call("draw.clear", color="lime", wait=False)
    panel.daemon.stop()
    panel.sim.reboot()
    panel.daemon.start()
    panel.connect()
    assert colors(panel.sim.screenshot()) == {LIME}


def test_a_restart_does_not_renew_a_ttl(daemon):
    daemon.client().call("surface.create", name="reading", persist=True, ttl=1000)
    daemon.stop()
    stored = json.loads(scene_file(daemon).read_text())
    stored["surfaces"][1]["changed_at"] -= 1001 * 10**6
    scene_file(daemon).write_text(json.dumps(stored))
    daemon.start()
    assert names(daemon.client()) == ["main"]


def test_pictures_that_are_no_longer_shown_leave_no_files(daemon):
    client, folder = daemon.client(), scene_file(daemon).with_name("default.scene.d")
    for index, color in enumerate([RED, LIME, BLUE]):
        client.call("draw.image", key="p", x=0, y=0, data=swatch(color))
        client.call("draw.text", key="t", x=0, y=50, text=f"round {index}")
        wait_saved(daemon, f"round {index}")
    wait_until(lambda: len(list(folder.iterdir())) == 1)


@pytest.mark.parametrize("damage", [
    lambda text: text[:len(text) // 2],
    lambda text: "",
    lambda text: json.dumps({**json.loads(text), "version": 99}),
    lambda text: json.dumps({key: value if key in ("format", "version") else "?"
                             for key, value in json.loads(text).items()}),
], ids=["cut", "empty", "too new", "wrong types"])
def test_a_damaged_file_is_set_aside_and_reported(daemon, damage):
    client = daemon.client()
    client.call("asset.put", name="logo", data=swatch(RED))
    client.call("touch.calibrate", reset=True)
    client.call("draw.pixel", x=0, y=0)
    daemon.stop()
    files = {path: damage(path.read_text())
             for path in [scene_file(daemon), *daemon.state_dir.glob("*.json")]}
    assert len(files) == 3
    for path, text in files.items():
        path.write_text(text)
    daemon.start()
    daemon.client().call("asset.put", name="other", data=swatch(BLUE))
    for path, text in files.items():
        assert Path(f"{path}.damaged").read_text() == text and path.name in daemon.log()
    assert len(list((daemon.state_dir / "default.assets.d").iterdir())) == 2


def test_one_bad_element_does_not_cost_the_rest(daemon):
    client = daemon.client()
    client.call("draw.rect", x=0, y=0, w=9, h=9, fill="red")
    client.call("draw.rect", x=9, y=0, w=9, h=9, fill="blue")
    daemon.stop()
    scene_file(daemon).write_text(scene_file(daemon).read_text().replace("#ff0000", "#oops"))
    daemon.start()
    assert BLUE in colors(rendering(daemon.client())) and "fill" in daemon.log()


def test_assets_survive_a_crash_and_elements_follow_them(daemon):
    client = daemon.client()
    assert client.call("asset.put", name="../logo", data=swatch(RED)) == {
        "name": "../logo", "width": 20, "height": 20, "slot": None, "written": False}
    client.call("asset.put", name="gone", data=swatch(LIME))
    client.call("asset.remove", name="gone")
    client.call("draw.image", x=0, y=0, asset="../logo")
    client.call("draw.image", x=50, y=0, w=40, asset="../logo")
    client.call("draw.text", x=0, y=99, text="saved")
    wait_saved(daemon, "saved")

    client = crash(daemon)
    assert names(client, "asset.list") == ["../logo"]
    assert client.error("asset.put", name="../logo", data="AAAA").data["param"] == "data"
    client.call("asset.put", name="../logo", data=swatch(BLUE))
    assert [rendering(client).getpixel(at) for at in ((5, 5), (85, 35))] == [BLUE, RED]
    assert client.error("asset.remove", name="gone").code == -32004


def test_an_asset_larger_than_the_screen_is_scaled_down(daemon):
    wide = encoded(Image.new("RGB", (1600, 400), RED))
    stored = daemon.client().call("asset.put", name="wide", data=wide)
    assert (stored["width"], stored["height"]) == (800, 200)


def test_the_boot_scene_is_shown_once_and_again_when_it_is_edited(paneld, short_path):
    path = short_path / "boot.json"

    def write(color):
        path.write_text(json.dumps([
            {"method": "surface.create", "params": {"name": "logo", "w": 9, "background": color}},
            {"method": "draw.text", "params": {"x": 0}},
        ], indent=2))

    def corner(client):
        return rendering(client, display="b").getpixel((0, 0))

    write("red")
    daemon = paneld(config=config_text(
        a={"driver": "kenic-wvct", "device": short_path / "a"},
        b={"driver": "kenic-lcdc", "device": short_path / "b", "scene": path}))
    client = daemon.client()
    wait_until(lambda: corner(client) == RED)
    wait_until(lambda: 'boot.json:10:3: "y" is missing' in daemon.log())
    assert names(client) == ["main"]
    client.call("surface.update", display="b", name="logo", background="lime")
    daemon.restart()
    assert corner(daemon.client()) == LIME
    write("blue")
    daemon.reload()
    wait_until(lambda: corner(daemon.client()) == BLUE)


@pytest.mark.parametrize("release", sorted(path.name for path in RELEASED.iterdir()))
def test_what_a_release_stored_opens_whole(paneld, short_path, release):
    daemon = paneld("kenic-wvct", short_path / "absent", start=False)
    shutil.copytree(RELEASED / release / "state", daemon.state_dir)
    shutil.copytree(RELEASED / release / "run", scene_file(daemon).parent)
    daemon.start()
    client = daemon.client()
    assert "damaged" not in daemon.log()
    assert {s["name"]: s["elements"] for s in client.call("surface.list")} == {
        "main": len(ELEMENTS), "panel": 1}
    assert names(client, "asset.list") == ["logo"]
    info = client.call("display.info")
    assert (info["calibrated"], info["screen"], info["backlight"]) == (True, "home", 70)
    assert rendering(client).getpixel((605, 305)) == RED
