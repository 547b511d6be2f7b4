"""The Kenic drivers, from a JSON-RPC call to the emulator's state."""

import os
import tty

import pytest

from harness import wait_until
from harness.daemon import Daemon
from harness.sim import Sim

MODELS = ["kenic-wvct", "kenic-lcdc"]
BLACK, WHITE, RED, BLUE = (0, 0, 0), (255, 255, 255), (255, 0, 0), (0, 0, 255)


def colors(sim, x, y, w=1, h=1):
    return set(sim.screenshot().crop((x, y, x + w, y + h)).getdata())


def holds(sim, **members):
    state = sim.state()
    return {key: state[key] for key in members} == members


@pytest.mark.parametrize("model", MODELS)
def test_the_commands_of_both_controllers_reach_the_panel(rig, model):
    r = rig(model, sim={"glyphs": "hash"})
    call, sim = r.client.call, r.sim
    call("display.acquire")

    assert call("kenic.dot", x=1, y=2, color="red") == {"status": "shown"}
    call("kenic.line", x1=10, y1=2, x2=19, y2=2, color="blue")
    call("kenic.box", x1=39, y1=9, x2=30, y2=0, color="red")
    call("kenic.box", x1=50, y1=0, x2=59, y2=9, color="red", outline=True)
    call("kenic.circle", cx=80, cy=10, rx=9, ry=5, stroke="red", fill="blue")
    call("kenic.text", x=0, y=45, text="あA", color="red", background="blue")
    call("kenic.digits", x=0, y=60, text="18", color="white", background="blue")
    for area, expected in [((1, 2), {RED}), ((10, 2, 10, 1), {BLUE}), ((30, 0, 10, 10), {RED}),
                           ((50, 0, 10, 1), {RED}), ((51, 1, 8, 8), {BLACK}), ((80, 10), {BLUE}),
                           ((89, 10), {RED}), ((0, 30, 24, 16), {RED, BLUE}),
                           ((0, 60, 48, 40), {WHITE, BLUE})]:
        assert colors(sim, *area) == expected, area

    call("kenic.write_page", page=1)
    call("kenic.show_page", page=1)
    call("kenic.backlight", duty=40)
    call("kenic.touch_interval", ms=120)
    sim.touch(0, 0)
    assert call("kenic.touch_mode", mode="once")["pressed"]
    sim.release()
    call("kenic.touch_mode", mode="on_release")
    call("kenic.checksum", enable=False)
    assert call("kenic.ack", enable=False) == {"status": "sent"}
    wait_until(lambda: holds(sim, write_page=1, display_page=1, backlight=40, touch_interval=120,
                             touch_mode=4, checksum=False, ack=False))

    call("display.release")
    call("display.sync")
    assert holds(sim, write_page=0, display_page=0, touch_interval=50, touch_mode=2, checksum=True,
                 ack=True)
    assert colors(sim, 0, 0, 320, 240) == {BLACK}


def test_the_commands_of_the_wvct_alone_reach_the_panel(rig):
    r = rig(sim={"glyphs": "hash"})
    call, sim = r.client.call, r.sim
    call("display.acquire")

    call("kenic.pattern_colors", color="red", background="blue")
    call("kenic.pattern", x=0, y=0, bits="10001")
    call("kenic.copy", x=0, y=0, w=5, h=1, to_x=10, to_y=5)
    assert list(sim.screenshot().crop((10, 5, 15, 6)).getdata()) == [RED, BLUE, BLUE, BLUE, RED]

    call("kenic.encoding", encoding="utf8")
    call("kenic.text", x=0, y=40, text="あ")
    assert "あ".encode() in sim.commands(name="F")[-1]["bytes"]
    call("kenic.plane", plane="background")
    call("kenic.fade", direction="out", speed=255)
    call("kenic.buzzer", enable=True, ms=200)
    wait_until(lambda: holds(sim, plane="background", opacity=0, beeps=1, beep_ms=200))
    call("kenic.sleep")
    assert holds(sim, asleep=True)

    call("display.release")
    call("display.sync")
    wait_until(lambda: holds(sim, asleep=False, encoding="shift-jis", plane="foreground",
                             opacity=255))


def test_pictures_come_from_the_stick_and_only_of_the_flashs_kind(rig):
    r = rig(sim={"usb_stick": "both", "pictures": 2, "draw_scale": 0.01})
    client, sim = r.client, r.sim
    client.call("display.acquire")
    assert client.error("kenic.bmp_register").data["param"] == "confirm"

    for y, kind, other in (0, "bmp", "jpeg"), (100, "jpeg", "bmp"):
        assert client.call(f"kenic.{kind}_register", confirm=True)["output"]
        assert holds(sim, flash=kind)
        assert client.error(f"kenic.{other}_draw", x=0, y=0, index=0).code == -32001
        client.call(f"kenic.{kind}_draw", x=0, y=y, index=1)
        client.call(f"kenic.{kind}_stencil", x=100, y=y, index=1, color="red")
        assert len(colors(sim, 0, y, 64, 48)) > 1
        assert colors(sim, 100, y, 64, 48) == {RED, BLACK}
        assert client.error(f"kenic.{kind}_draw", x=0, y=0, index=7).code == -32006

    client.call("kenic.jpeg_draw", x=0, y=0, index=0, source="usb")
    for stencil in False, True:
        assert client.call("kenic.jpeg_info", stencil=stencil) == {
            "width": 64, "height": 48, "format": "YCbCr420"}


def test_a_reboot_is_noticed_and_the_picture_pins_and_touch_come_back(rig):
    r = rig()
    call, sim = r.client.call, r.sim
    call("events.subscribe", events=["touch"])
    call("draw.rect", x=0, y=0, w=9, h=9, fill="red")
    call("kenic.gpio_direction", port=3, bit=10, direction="output")
    call("kenic.gpio_write", port=3, bit=10, high=True)
    call("kenic.direction", ud=False, rl=True)
    before = sim.png()

    sim.reboot()
    wait_until(lambda: sim.png() == before)
    assert sim.state()["gpio"]["P310"] == {"output": True, "high": True}
    assert holds(sim, flip_horizontal=True, flip_vertical=False)
    sim.tap(400, 240)
    r.client.event("touch", type="down")


def test_a_watched_pin_sends_events(rig):
    r = rig(gpio_interval=0.01)
    r.client.call("events.subscribe", events=["gpio"])
    assert r.client.call("kenic.gpio_read", port=0, bit=2) == {"high": False}
    r.client.call("kenic.gpio_watch", port=0, bit=2)
    r.client.event("gpio", port=0, bit=2, high=False)
    r.sim.configure(gpio_high="P002")
    r.client.event("gpio", port=0, bit=2, high=True)


@pytest.mark.parametrize("left_behind, options", [
    (b"B0000", {}),
    (b"R1\rU1\rF0000000FFFFF0000half", {"u_ack": "old"}),
    (b"H3\rI4\rN1\rf1\rO0FF\rt1\rY0000\rU1\r", {}),
    (b"E\r", {}),
], ids=["half a command", "checksums on", "other modes", "asleep"])
def test_it_starts_from_any_state(short_path, left_behind, options):
    with Sim("kenic-wvct", short_path, **options) as sim:
        with open(os.open(sim.link, os.O_RDWR | os.O_NOCTTY), "wb", buffering=0) as port:
            tty.setraw(port)
            port.write(left_behind)
            wait_until(lambda: sim.stats()["bytes_in"] == len(left_behind))
        with Daemon(short_path, "kenic-wvct", sim.link) as daemon:
            daemon.client().call("draw.rect", x=0, y=0, w=9, h=9, fill="red")
            wait_until(lambda: colors(sim, 0, 0, 10, 10) == {RED, BLACK})
            assert holds(sim, checksum=True, ack=True, encoding="shift-jis", touch_mode=2,
                         backlight=100)
        assert not sim.violations()


def flood(r):
    """Draws 100 separate squares on a panel that takes commands far slower than the line."""
    r.sim.configure(draw_delay=5)
    r.sim.stats(reset=True)
    for i in range(100):
        r.client.notify("draw.rect", x=i * 8, y=i * 4, w=3, h=3, fill="red", wait=False)


@pytest.mark.parametrize("settings", [{"window": 0}, {"flow": "none"}], ids=["RTS", "window"])
def test_either_rts_or_the_window_keeps_a_slow_panel_safe(rig, settings):
    r = rig(sim={"overshoot": 3}, **settings)
    flood(r)
    assert r.client.call("display.sync") == {"status": "shown"}
    stats = r.sim.stats()
    assert (stats["violations"], stats["induced"]) == (0, 0)
    assert stats["buffer_peak"] > 300
    assert list(r.sim.screenshot().getdata()).count(RED) == 100 * 9


def test_with_neither_a_slow_panel_is_overrun(rig):
    r = rig(window=0, flow="none")
    flood(r)
    wait_until(lambda: "overrun" in [found["kind"] for found in r.sim.violations()])
    r.daemon.stop()
    r.sim.configure(draw_delay=0)
    r.sim.wait_idle()
    r.sim.violations(clear=True)


@pytest.mark.parametrize("model", MODELS)
def test_nothing_forbidden_reaches_the_wire(rig, model):
    r = rig(model, sim={"glyphs": "hash"})
    client, sim = r.client, r.sim
    width, height = sim.screenshot().size
    mark = sim.mark()

    client.call("draw.text", x=0, y=0, text="a\rE\rb", background="blue")
    client.call("draw.text", x=0, y=60, text="あ" * 70 + "x" * 70, background="blue")
    client.call("draw.text", x=width - 12, y=height - 8, text="edge")
    client.call("draw.rect", x=-5, y=height - 5, w=20, h=20, fill="red")
    client.call("draw.line", x1=width - 9, y1=100, x2=width + 30, y2=130, color="red")
    client.call("draw.ellipse", cx=3, cy=150, rx=9, ry=9, fill="red")
    client.call("draw.ellipse", cx=50, cy=150, rx=0, ry=9, fill="red")
    assert colors(sim, 0, 60, width, 16) == {WHITE, BLUE}
    assert colors(sim, 0, height - 5, 15, 5) == colors(sim, 0, 150) == colors(sim, 50, 150) == {RED}

    client.call("display.acquire")
    text = {"x": 0, "y": 20, "background": "blue"}
    circle = {"cx": 5, "cy": 5, "ry": 1, "stroke": "red", "fill": "red"}
    for method, params, culprit in [("kenic.text", {**text, "text": "a\rE"}, "text"),
                                    ("kenic.text", {**text, "text": "x" * 101}, "text"),
                                    ("kenic.circle", {**circle, "rx": 0}, "rx"),
                                    ("kenic.circle", {**circle, "rx": 6}, "rx")]:
        assert client.error(method, **params).data["param"] == culprit
    assert not sim.commands(mark, "E")
    assert not sim.violations()
