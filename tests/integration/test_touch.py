"""Touch events, buttons, calibration and the idle backlight."""

import json

import pytest

from harness import wait_until
from harness.pictures import WHITE, difference

# No release is made up because the machine is busy.
PATIENT = {"release_timeout": 30}
BUTTON = {"key": "ok", "x": 100, "y": 100, "w": 120, "h": 50, "text": "OK"}
CROOKED = {"touch_swap": True, "touch_mirror_x": True, "touch_x_min": 90, "touch_x_max": 950,
           "touch_y_min": 60, "touch_y_max": 990, "touch_noise": 2}


def listening(rig, *args, **settings):
    panel = rig(*args, **{**PATIENT, **settings})
    panel.client.call("events.subscribe")
    return panel


def tap(panel, x, y):
    """Taps, and gives the types of the button events that follow."""
    panel.sim.tap(x, y)
    panel.client.event("touch", type="up")
    panel.client.call("display.sync")
    types = [e["params"]["type"] for e in panel.client.events if e["method"] == "button"]
    panel.client.events.clear()
    return types


def test_every_subscriber_gets_down_move_and_up_while_drawing_goes_on(rig):
    panel = listening(rig)
    other = panel.daemon.client()
    other.call("events.subscribe", events=["touch"])
    other.call("surface.create", name="pad", x=50, y=50, w=300, h=300)
    other.call("draw.rect", surface="pad", key="spot", x=40, y=40, w=20, h=20, fill="red")
    for count in range(2000):
        other.notify("draw.pixel", x=500 + count % 200, y=count // 200 * 2, color="lime")
    panel.sim.touch(100, 100)
    panel.client.event("touch", type="down")
    panel.sim.move(120, 130)
    panel.client.event("touch", type="move")
    panel.sim.release()
    events = [other.event("touch") for _ in range(3)]
    assert [(e["type"], e["x"], e["y"], e["surface"], e["key"], e["display"]) for e in events] == [
        ("down", 100, 100, "pad", "spot", "default"), ("move", 120, 130, "pad", None, "default"),
        ("up", 120, 130, "pad", None, "default")]


def test_a_finger_that_rests_on_a_noisy_panel_does_not_move(rig):
    panel = listening(rig, sim={"touch_noise": 2})
    mark = panel.sim.mark()
    panel.sim.touch(400, 240)
    wait_until(lambda: sum(e["bytes"].startswith(b"T1") for e in panel.sim.log(mark)) >= 10)
    panel.sim.release()
    assert [panel.client.event("touch")["type"] for _ in range(2)] == ["down", "up"]


def test_a_lost_release_is_made_up(rig):
    panel = listening(rig, sim={"touch_drop_release": True}, release_timeout=0.2)
    panel.client.call("draw.button", **BUTTON)
    assert tap(panel, 150, 120) == ["press", "release", "click"]


@pytest.mark.parametrize("model", ["kenic-wvct", "futaba-lc070"])
def test_the_daemon_shows_a_press_and_a_long_one_gives_no_click(rig, model):
    panel = listening(rig, model)
    client, sim = panel.client, panel.sim
    client.call("draw.button", **BUTTON, beep=True)
    sim.wait_idle()
    resting = sim.screenshot()
    sim.touch(150, 120)
    assert client.event("button") == {"display": "default", "type": "press", "surface": "main",
                                      "key": "ok", "text": "OK"}
    client.call("draw.button", **BUTTON, beep=True)
    wait_until(lambda: difference(sim.screenshot(), resting))
    assert client.event("button")["type"] == "long"
    assert tap(panel, 150, 120) == ["release"]
    wait_until(lambda: not difference(sim.screenshot(), resting))
    assert sim.state().get("beeps", 1) == 1


def test_sliding_off_a_button_gives_no_click(rig):
    panel = listening(rig)
    panel.client.call("draw.button", **BUTTON)
    panel.sim.touch(150, 120)
    panel.client.event("button", type="press")
    panel.sim.move(400, 400)
    panel.client.event("touch", type="move")
    assert "click" not in tap(panel, 400, 400)


def test_unplugging_releases_a_button_without_a_click(rig):
    panel = listening(rig)
    panel.client.call("draw.button", **BUTTON)
    panel.sim.touch(150, 120)
    panel.client.event("button", type="press")
    panel.sim.unplug()
    panel.client.event("display", state="offline")
    types = [e["params"]["type"] for e in panel.client.events if e["method"] == "button"]
    assert types[-1] == "release" and "click" not in types


@pytest.mark.parametrize("model", ["kenic-wvct", "futaba-lc070"])
def test_only_the_uncovered_part_of_a_button_can_be_pressed(rig, model):
    panel = listening(rig, model)
    client = panel.client
    client.call("draw.button", **BUTTON)
    client.call("draw.text", x=100, y=100, text="label")
    client.call("draw.rect", x=140, y=90, w=30, h=80, fill="red")
    client.call("surface.create", name="alert", x=190, y=90, w=100, h=80, z=5)
    panel.sim.wait_idle()
    assert "click" in tap(panel, 110, 110)
    assert tap(panel, 150, 120) == tap(panel, 200, 120) == tap(panel, 95, 120) == []
    client.call("surface.destroy", name="alert")
    panel.sim.wait_idle()
    assert "click" in tap(panel, 200, 120)


def test_an_idle_display_dims_and_the_tap_that_wakes_it_presses_nothing(rig):
    panel = listening(rig, idle_timeout=0.3, idle_backlight=10)
    sim, client = panel.sim, panel.client
    client.call("draw.button", **BUTTON)
    wait_until(lambda: sim.state()["backlight"] == 10)
    sim.touch(150, 120)
    wait_until(lambda: sim.state()["backlight"] == 100)
    sim.release()
    wait_until(lambda: sim.state()["backlight"] == 10)
    client.call("display.sync")
    assert not [event for event in client.events if event["method"] in ("touch", "button")]


def hold(panel, x, y, reports):
    mark = panel.sim.mark()
    panel.sim.touch(x, y)
    wait_until(lambda: sum(e["bytes"].startswith(b"T1") for e in panel.sim.log(mark)) >= reports)
    panel.sim.release()


def press_targets(panel, slip=0):
    call = panel.client.send("touch.calibrate")
    for index in range(5):
        target = panel.client.event("progress", task="calibrate", done=index)
        panel.client.call("display.sync")
        assert panel.sim.screenshot().getpixel((target["x"], target["y"])) == WHITE
        hold(panel, target["x"] + (slip if index == 4 else 0), target["y"], 1 if slip else 8)
    return panel.client.reply(call)


def worst_miss(panel):
    misses = []
    for x in (0, 130, 400, 650, 799):
        for y in (0, 111, 240, 390, 479):
            panel.sim.tap(x, y)
            down = panel.client.event("touch", type="down")
            panel.client.event("touch", type="up")
            misses.append(max(abs(down["x"] - x), abs(down["y"] - y)))
    return max(misses)


def test_a_crooked_panel_hits_within_3_px_once_calibrated_and_after_a_crash(rig):
    panel = listening(rig, sim=CROOKED)
    before = panel.sim.screenshot()
    assert worst_miss(panel) > 100
    assert press_targets(panel)["result"]["calibrated"]
    assert "do not fit" in press_targets(panel, slip=150)["error"]["message"]
    panel.client.call("display.sync")
    assert difference(panel.sim.screenshot(), before) is None
    assert worst_miss(panel) <= 3

    panel.daemon.kill()
    panel.daemon.restart()
    panel.connect()
    panel.client.call("events.subscribe")
    assert worst_miss(panel) <= 3
    stored = json.loads((panel.daemon.state_dir / "default.calibration.json").read_text())
    assert (stored["format"], stored["version"]) == ("paneld-calibration", 1)
    panel.client.call("touch.calibrate", reset=True)
    assert worst_miss(panel) > 100


def test_calibration_ends_when_its_client_goes(rig):
    panel = listening(rig)
    other = panel.daemon.client()
    other.send("touch.calibrate")
    panel.client.event("progress", task="calibrate")
    assert panel.client.error("touch.calibrate").code == -32005
    other.close()
    wait_until(lambda: panel.sim.screenshot().getbbox() is None)
    panel.sim.tap(5, 5)
    assert panel.client.event("touch")["surface"] == "main"
