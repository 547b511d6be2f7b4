"""Screens, their rotation, alerts and ttl."""

import pytest

from harness import wait_until
from harness.pictures import BLACK, BLUE, LIME, RED, difference


def make_screens(client):
    for name, color in ("home", "red"), ("setup", "lime"), ("log", "blue"):
        client.call("surface.create", name=name, screen=name, y=20, background=color)
        client.batch([("draw.text", {"surface": name, "x": 10, "y": 20 * row, "text": name * row})
                      for row in range(1, 6)])


def shown(panel):
    return panel.sim.screenshot().getpixel((2, 22))


def test_the_oldest_screen_is_on_view_until_another_is_chosen(rig):
    panel = rig()
    client = panel.client
    client.call("events.subscribe", events=["screen"])
    client.call("surface.create", name="bar", h=20, background="blue")
    make_screens(client)
    assert shown(panel) == RED
    assert client.call("draw.pixel", surface="log", x=0, y=0)["status"] == "queued"
    assert client.call("screen.show", name="setup")["status"] == "shown"
    assert (shown(panel), panel.sim.screenshot().getpixel((2, 2))) == (LIME, BLUE)
    assert [client.event("screen")["screen"] for _ in range(2)] == ["home", "setup"]
    assert [(s["name"], s["on_view"]) for s in client.call("screen.list")] == [
        ("home", False), ("setup", True), ("log", False)]


def test_a_screen_whose_client_restarts_returns_to_view(rig):
    panel = rig()
    make_screens(panel.client)
    panel.client.call("screen.show", name="log")
    panel.client.call("surface.destroy", name="log")
    assert shown(panel) == RED
    panel.client.call("surface.create", name="log", screen="log", background="blue")
    assert shown(panel) == BLUE


@pytest.mark.parametrize("model", ["kenic-wvct", "kenic-lcdc"])
def test_a_change_of_screen_is_one_visible_step(rig, model):
    panel = rig(model)
    make_screens(panel.client)
    panel.client.call("display.sync")
    for name, color in ("setup", LIME), ("log", BLUE), ("home", RED), ("log", BLUE):
        panel.sim.stats(reset=True)
        panel.client.call("screen.show", name=name)
        assert (shown(panel), panel.sim.stats()["visible_changes"]) == (color, 1)


def test_screens_rotate_in_the_order_given_until_they_are_stopped(rig):
    panel = rig()
    client = panel.client
    make_screens(client)
    client.call("events.subscribe", events=["screen"])
    client.call("screen.rotate", interval=0.05)
    assert [client.event("screen")["screen"] for _ in range(4)] == ["setup", "log", "home", "setup"]
    client.batch([("screen.rotate", {"interval": 0}), ("screen.show", {"name": "home"})])
    client.events.clear()
    client.call("screen.rotate", interval=0.05, screens=["log", "absent", "setup"])
    assert [client.event("screen")["screen"] for _ in range(3)] == ["log", "setup", "log"]


@pytest.mark.parametrize("model", ["kenic-wvct", "futaba-lc070"])
def test_an_alert_goes_after_its_ttl_and_leaves_no_trace(rig, model):
    panel = rig(model)
    make_screens(panel.client)
    panel.client.call("display.sync")
    panel.sim.wait_idle()
    before = panel.sim.screenshot()
    panel.client.call("surface.create", name="alert", x=5, y=33, w=70, h=50, z=100, persist=True)
    panel.sim.wait_idle()
    assert panel.sim.screenshot().getpixel((6, 34)) == BLACK
    panel.client.call("surface.update", name="alert", ttl=0.1)
    wait_until(lambda: difference(panel.sim.screenshot(), before) is None)
    assert "alert" not in [surface["name"] for surface in panel.client.call("surface.list")]


def test_a_marquee_moves_by_itself_and_is_not_restarted_by_a_redraw(rig):
    panel = rig()
    marquee = {"key": "m", "x": 0, "y": 0, "w": 40, "text": "abcdefghijklmnop", "speed": 200}
    mark = panel.sim.mark()

    def has_reached_the_end():
        panel.client.call("draw.marquee", **marquee)
        return any(b"p" in command["bytes"] for command in panel.sim.commands(mark, "F"))

    wait_until(has_reached_the_end)
