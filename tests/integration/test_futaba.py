"""The Futaba driver in the daemon, against the emulator, over RS-232C and USB."""

import random
import signal
from contextlib import contextmanager

import pytest
from PIL import Image

from harness import wait_until
from harness.daemon import Daemon, config_text
from harness.earlier_host import leave_behind
from harness.pictures import BLACK, BLUE, LIME, RED, WHITE, encoded, to_base64
from harness.rig import FAST_BAUD, Rig
from harness.sim import Sim

MODEL = "futaba-lc070"
QUICK = {"reset_time": 0.01, "repaint": 0}
# No probe is given up because the machine is busy.
PATIENT = {**QUICK, "timeout": 60}
NO_RTS = {"flow": "none", "window": 200}
USB = {"transport": "hid"}


def jpeg(color, size=(32, 32), **options):
    return encoded(Image.new("RGB", size, color), "JPEG", **options)


def noise(size, seed):
    print(f"seed {seed}")
    return Image.frombytes("RGB", size, random.Random(seed).randbytes(3 * size[0] * size[1]))


def near(pixel, color):
    return all(abs(a - b) < 24 for a, b in zip(pixel, color))


def shows(sim, point, color):
    wait_until(lambda: near(sim.screenshot().getpixel(point), color))


def has(values, **wanted):
    return wanted.items() <= values.items()


def online(client, **display):
    return client.call("display.info", **display)["state"] == "online"


class Panel:
    """Calls native methods, and looks at the emulator once it has caught up."""

    def __init__(self, rig):
        self.sim, self.client = rig.sim, rig.client

    def __call__(self, method, **params):
        return self.client.call(f"futaba.{method}", **params)

    def state(self, member=None, **wanted):
        wait_until(lambda: has((self.sim.state()[member] or {}) if member else self.sim.state(),
                               **wanted))

    def shows(self, point, color):
        shows(self.sim, point, color)

    def has_color(self, box, color):
        wait_until(lambda: color in self.sim.screenshot().crop(box).getdata())


@pytest.fixture(scope="module", params=[{}, USB], ids=["rs232c", "usb"])
def shared(request, tmp_path_factory):
    with Rig(tmp_path_factory.mktemp("f"), MODEL, request.param, **PATIENT) as rig:
        rig.client.call("display.acquire")
        rig.client.call("futaba.write_background", slot=49, data=jpeg(BLUE, (800, 480)))
        rig.client.call("futaba.write_part", slot=199, data=jpeg(LIME))
        yield rig


@pytest.fixture
def panel(shared):
    shared.client.call("futaba.reset")
    wait_until(lambda: shared.sim.state()["areas"] == [])
    yield Panel(shared)
    assert shared.sim.violations(clear=True) == []


def test_the_three_layers_cover_and_reveal_each_other(panel):
    panel("background", slot=49)
    panel("fill", x=0, y=0, w=100, h=100, color="red")
    panel("clear_area", x=10, y=10, w=5, h=5)
    panel("part", x=200, y=0, slot=199)
    panel.shows((210, 10), LIME)
    screen = panel.sim.screenshot()
    assert screen.getpixel((99, 99)) == screen.getpixel((15, 15)) == RED
    assert near(screen.getpixel((100, 100)), BLUE) and near(screen.getpixel((14, 14)), BLUE)

    panel("upper_background", slot=49)
    panel("upper_part", x=300, y=0, slot=199)
    panel.shows((310, 10), LIME)
    panel.state(upper=49)
    assert near(panel.sim.screenshot().getpixel((50, 50)), BLUE)
    panel("upper_clear")
    panel.shows((50, 50), RED)
    panel("clear")
    panel.shows((50, 50), BLUE)
    panel("reset")
    panel.state(background=None)


def test_text_modes_reach_the_panel_and_text_moves_the_cursor(panel):
    panel("dimming", level=7)
    panel("text_direction", direction="vertical")
    panel.state("text", x=0, y=479)
    panel("text_direction", direction="horizontal")
    panel("text_size", size=32)
    panel("text_scale", horizontal=2, vertical=4)
    panel("text_color", color="lime")
    panel("text_background", mode="opaque", color="blue")
    panel("text_ornament", lines=2)
    panel("cursor", x=100, y=50)
    panel("text", text="A漢")
    panel.state("text", x=196, y=50, size=32, scale_x=2, scale_y=4, strike=2)
    panel.state(dimming=7)
    assert {LIME, BLUE, RED} <= set(panel.sim.screenshot().crop((100, 50, 196, 178)).getdata())


def test_lines_graphs_and_graphics_are_drawn(panel):
    panel("line", x1=0, y1=400, x2=799, y2=400, width=3, color="red")
    panel("graphic", x=0, y=0, w=100, h=4, data=to_base64(b"\xc0" * 100))
    panel("graph", x=150, y=60, w=250, h=150, points=6, min=100, max=10000, frame=True, grid=True,
          labels=True)
    panel("graph_data", values=[3000, 15000, 100, 6000, 4000], color="lime", marker="square")
    panel.state("graph", x=150, y=60, w=250, h=150, points=6, min=100, max=10000, plotted=5)
    panel("graph_colors", values=[100, 9000, 100], colors=["red", "blue", "blue"], width=4)
    panel.state("graph", plotted=3)
    screen = panel.sim.screenshot()
    assert {WHITE, LIME, BLUE} <= set(screen.crop((150, 60, 400, 210)).getdata())
    assert [screen.getpixel(p) for p in ((799, 400), (99, 0), (99, 1))] == [RED, WHITE, BLACK]


def test_text_scrolls_until_it_is_stopped(panel):
    panel("scroll_box", x=10, y=20, w=60, speed=0)
    panel("scroll_text", text="Hello, 世界", color="red", background="blue")
    panel("scroll_start")
    panel.state("scroll", x=10, y=20, w=60, speed=0, running=True)
    panel.has_color((10, 20, 70, 44), RED)
    panel("scroll_stop")
    panel.state("scroll", running=False)


def test_a_touch_in_a_native_area_is_reported_at_its_middle(panel):
    panel.client.call("events.subscribe", events=["touch"])
    panel("touch_area", area=64, x=100, y=100, w=40, h=20)
    panel.state(areas=[{"area": 64, "x": 100, "y": 100, "w": 40, "h": 20}])
    panel.sim.tap(101, 101)
    assert has(panel.client.event("touch", type="down"), x=120, y=110)
    panel.client.event("touch", type="up")
    panel("clear_touch_areas")
    panel.state(areas=[])


def test_several_writes_share_one_visit_to_flash_mode(panel):
    panel("enter_flash_mode")
    panel.state(mode="from")
    panel("write_comment", text="0123 棚A")
    panel("write_characters", characters=[
        {"format": "12x24", "pixels": to_base64(b"\xf8\x00" * 288),
         "mask": to_base64(b"\x00\xff" * 18)},
        {"format": "32x32", "pixels": to_base64(b"\x00\x1f" * 1024)}])
    panel.state(mode="from")
    panel("leave_flash_mode")
    panel.state(mode="normal")
    assert panel("read_comment")["text"] == "0123 棚A"
    panel("text", text="\ue000")
    panel("text_size", size=32)
    panel("cursor", x=100, y=0)
    panel("text", text="\ue001")
    panel.shows((131, 31), BLUE)
    assert set(panel.sim.screenshot().crop((0, 0, 12, 24)).getdata()) == {RED, BLACK}


@pytest.mark.parametrize("method", ["futaba.calibrate", "touch.calibrate"])
def test_calibration_ends_when_the_five_crosses_have_been_touched(panel, method):
    before = panel.sim.state()["flash"]["calibrations"]
    call, last = panel.client.send(method), None
    for _ in range(5):
        last = wait_until(lambda: (target := panel.sim.state()["target"]) != last and target)
        panel.sim.tap(**last)
    panel.client.result(call)
    panel.state("flash", calibrations=before + 1)
    panel.state(mode="normal")


def test_a_refused_picture_writes_nothing(panel):
    writes = panel.sim.state()["flash"]["writes"]
    for data in jpeg(RED, progressive=True), jpeg(RED, (801, 8)), to_base64(b"GIF89a"):
        error = panel.client.error("futaba.write_part", slot=0, data=data)
        assert (error.code, error.data["param"]) == (-32602, "data")
    assert panel.client.error("display.beep").code == -32001
    assert panel.sim.state()["flash"]["writes"] == writes


def test_the_end_of_a_lease_brings_the_scene_back_from_any_mode(rig):
    running = rig(MODEL, **PATIENT)
    client = running.client
    client.call("draw.rect", x=0, y=0, w=10, h=10, fill="red")
    client.call("display.backlight", percent=40)
    for method, params in ("upper_background", {"slot": 0}), ("enter_flash_mode", {}):
        client.call("display.acquire")
        client.call(f"futaba.{method}", **params)
        shows(running.sim, (5, 5), BLACK)
        client.call("display.release")
        client.call("display.sync")
        shows(running.sim, (5, 5), RED)
        assert has(running.sim.state(), mode="normal", upper=None, dimming=6)


def test_an_asset_becomes_a_baseline_jpeg_that_fits_and_is_written_once(rig):
    running = rig(MODEL, **PATIENT)
    client, sim = running.client, running.sim
    client.call("events.subscribe", events=["progress"])
    client.call("draw.rect", x=700, y=0, w=10, h=10, fill="red")
    picture = encoded(noise((480, 360), seed=1), "PNG")
    client.call("asset.put", name="noise", data=picture)
    [part] = sim.state()["flash"]["parts"]
    assert has(part, width=480, height=360, valid=True) and part["bytes"] <= 65536
    first = client.event("progress")
    client.event("progress", done=first["total"])
    shows(sim, (705, 5), RED)

    client.call("asset.put", name="noise", data=picture)
    running.daemon.restart()
    running.connect()
    running.client.call("asset.put", name="same", data=picture)
    assert sim.state()["flash"]["writes"] == 1


def test_assets_are_drawn_from_flash_until_a_native_write_takes_their_slot(rig):
    running = rig(MODEL, **PATIENT)
    client, sim = running.client, running.sim
    client.call("asset.put", name="wall", data=jpeg(BLUE, (800, 480), progressive=True))
    client.call("asset.put", name="icon", data=jpeg(LIME))
    mark = sim.mark()
    client.call("draw.image", x=0, y=0, asset="wall")
    client.call("draw.image", x=100, y=100, asset="icon")
    shows(sim, (110, 110), LIME)
    shows(sim, (400, 400), BLUE)
    assert sim.commands(mark, "1B 21") and sim.commands(mark, "1B 25")

    [part] = sim.state()["flash"]["parts"]
    client.call("futaba.write_part", slot=part["slot"], data=jpeg(RED))
    client.call("display.sync")
    sim.wait_idle()
    assert near(sim.screenshot().getpixel((110, 110)), LIME)


@pytest.mark.parametrize("transport", [{}, USB], ids=["rs232c", "usb"])
def test_buttons_become_touch_areas_that_survive_a_replug(rig, transport):
    running = rig(MODEL, transport, **PATIENT)
    client, sim = running.client, running.sim
    box = {"x": 30, "y": 40, "w": 120, "h": 50}
    client.call("events.subscribe")
    client.call("draw.button", key="ok", text="OK", **box)
    client.call("draw.rect", x=700, y=0, w=10, h=10, fill="red")
    sim.unplug()
    wait_until(lambda: not online(client))
    sim.plug()
    running.wait_online()
    shows(sim, (705, 5), RED)
    assert {"area": 1, **box} in sim.state()["areas"]

    sim.tap(31, 41)
    client.event("button", key="ok", type="click")
    sim.tap(799, 0)
    client.event("touch", type="down", x=750, y=40)


def test_a_press_whose_release_is_lost_clicks_nothing(rig):
    running = rig(MODEL, heartbeat=3600, **PATIENT)
    client, sim = running.client, running.sim
    client.call("events.subscribe")
    client.call("draw.button", key="ok", text="OK", x=0, y=0, w=100, h=50)
    wait_until(lambda: len(sim.state()["areas"]) == 49)
    client.call("display.sync")
    sim.wait_idle()
    sim.fault("lose", direction="to_host", after=1)
    sim.tap(10, 10)
    client.event("button", type="press")
    sim.tap(799, 0)
    client.event("button", type="release")
    client.event("touch", type="up", x=750)
    assert "click" not in [event["params"].get("type") for event in client.events]


def test_a_marquee_scrolls_by_itself_and_stops_for_what_covers_it(rig):
    running = rig(MODEL, **PATIENT)
    running.client.call("draw.marquee", x=0, y=0, w=100, size=24, text="A long line of news")
    wait_until(lambda: running.sim.state()["scroll"]["running"])
    running.client.call("draw.rect", x=0, y=0, w=50, h=50, fill="red")
    shows(running.sim, (10, 10), RED)
    assert not running.sim.state()["scroll"]["running"]


@pytest.mark.parametrize("flow", [{"flow": "rtscts"}, NO_RTS], ids=["rts", "window"])
def test_a_slow_panel_is_never_overrun(rig, flow):
    running = rig(MODEL, {"draw_delay": 2}, **flow, **PATIENT)
    running.client.batch([("draw.rect", dict(x=7 * i, y=4 * i, w=5, h=3, fill="red"))
                          for i in range(100)])
    shows(running.sim, (7 * 99, 4 * 99), RED)
    assert running.sim.violations() == []


def test_without_rts_the_touch_areas_do_not_overrun_a_panel_that_is_slow_to_reset(rig):
    running = rig(MODEL, {"draw_delay": 200}, **NO_RTS, **PATIENT)
    wait_until(lambda: len(running.sim.state()["areas"]) == 48)
    assert running.sim.violations() == []


def test_without_rts_a_long_command_waits_until_the_panel_is_idle(rig):
    running = rig(MODEL, {"draw_delay": 50}, **NO_RTS, **PATIENT)
    running.client.call("display.acquire")
    panel = Panel(running)
    panel("graph", x=0, y=0, w=800, h=100, points=800, min=0, max=99, color="red")
    panel("graph_data", values=[i % 100 for i in range(800)], color="red")
    panel.state("graph", plotted=800)
    assert running.sim.violations() == []


def test_without_rts_a_long_text_goes_in_pieces_of_whole_characters(rig):
    running = rig(MODEL, {"draw_delay": 1}, **NO_RTS, **PATIENT)
    running.client.call("display.acquire")
    panel = Panel(running)
    panel("reset")
    # A line holds 66 bytes. The narrow characters put wide ones across the places to cut.
    panel("text", text=("a" + "温" * 32 + "b") * 11 + "c")
    panel.state("text", x=12, y=11 * 24)
    assert running.sim.violations() == []


CUT_OFF = {
    "after a prefix": ("1b", 0),
    "in a character": ("8a", 0),
    "in a header": ("1b2e 0010 00", 0),
    "in a whole-screen graphic": ("1b2f 0000 0000 031f 01df ff", 0),
    "on the upper layer": ("1b50 00", 0),
    "in flash mode": ("1b0b 1aa0", 0),
    "after a flash prefix": ("1b0b 1aa0 1a", 0),
    "before an upload's length": ("1b0b 1aa0 1aa2 05", 0),
    "in an upload": ("1b0b 1aa0 1aa2 05 040000 ffd8", 1),
}


@pytest.mark.parametrize("state", CUT_OFF)
def test_the_daemon_finds_a_panel_in_any_state_and_writes_no_flash_of_its_own(short_path, state):
    data, unavoidable_writes = CUT_OFF[state]
    with Sim(MODEL, short_path) as sim:
        leave_behind(sim, bytes.fromhex(data))
        with Daemon(short_path, MODEL, sim.link, baud=FAST_BAUD, timeout=0.2, **QUICK) as daemon:
            daemon.client().call("draw.rect", x=0, y=0, w=10, h=10, fill="red")
            shows(sim, (5, 5), RED)
        assert sim.state()["flash"]["writes"] == unavoidable_writes
        assert sim.violations() == []


def test_what_the_protocol_cannot_reveal_is_healed_by_the_periodic_repaint(rig):
    running = rig(MODEL, **{**PATIENT, "repaint": 1})
    running.client.call("draw.rect", x=0, y=0, w=10, h=10, fill="red")
    running.client.call("display.backlight", percent=40)
    wait_until(lambda: running.sim.state()["dimming"] == 6)
    running.sim.reboot()
    shows(running.sim, (5, 5), RED)
    wait_until(lambda: len(running.sim.state()["areas"]) == 48)
    wait_until(lambda: running.sim.state()["dimming"] == 6)


def test_a_lost_byte_is_found_by_the_next_probe(rig):
    running = rig(MODEL, heartbeat=0.2, timeout=0.5, **QUICK)
    resets = running.sim.state()["resets"]
    running.sim.fault("lose")
    wait_until(lambda: running.sim.state()["resets"] > resets)
    running.client.call("draw.rect", x=0, y=0, w=10, h=10, fill="red")
    shows(running.sim, (5, 5), RED)


@contextmanager
def frozen(sim):
    sim.process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        sim.process.send_signal(signal.SIGCONT)


def test_a_usb_panel_that_takes_nothing_blocks_neither_another_display_nor_the_stop(short_path):
    with Sim(MODEL, short_path, **USB) as stuck, Sim(MODEL, short_path, **USB) as other:
        config = config_text(stuck={"driver": MODEL, "device": stuck.link, **PATIENT},
                             other={"driver": MODEL, "device": other.link, **PATIENT})
        with Daemon(short_path, config=config) as daemon:
            client = daemon.client()
            wait_until(lambda: online(client, display="stuck") and online(client, display="other"))
            client.call("display.acquire", display="stuck")
            with frozen(stuck):
                blocked = client.send("futaba.graphic", display="stuck", x=0, y=0, w=800, h=480,
                                      data=to_base64(bytes(96000)))
                client.call("draw.rect", display="other", x=0, y=0, w=10, h=10, fill="red")
                shows(other, (5, 5), RED)
                assert not client.answered(blocked) or "error" in client.reply(blocked)
                daemon.stop()
