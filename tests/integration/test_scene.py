"""Surfaces, keys, replies and the lease, as a client sees them on the panel."""

import random

import pytest
from PIL import Image, ImageDraw

from harness import wait_until
from harness.pictures import BLACK, BLUE, LIME, RED, colors, difference, encoded, rendering

BAD_PARAMS, FORBIDDEN, NOT_FOUND, LEASED, REFUSED, OFFLINE = (
    -32602, -32002, -32004, -32005, -32006, -32007)


def square(x, fill, **more):
    return {"x": x, "y": 0, "w": 10, "h": 10, "fill": fill, **more}


def pixel(panel, x, y=5):
    return panel.sim.screenshot().getpixel((x, y))


def elements(client, name="main"):
    return {s["name"]: s["elements"] for s in client.call("surface.list")}[name]


def test_rectangles_on_stacked_surfaces_match_an_independent_painting(rig):
    panel, rng = rig(), random.Random(2)
    expected = Image.new("RGB", (800, 480))
    layers = []
    for index in range(8):
        x, y, w, h = (rng.randrange(-50, 600), rng.randrange(-50, 400), rng.randint(20, 400),
                      rng.randint(20, 300))
        z, layer = rng.randrange(3), Image.new("RGB", (w, h), BLUE)
        panel.client.call("surface.create", name=f"s{index}", x=x, y=y, w=w, h=h, z=z,
                          background="blue", wait=False)
        for _ in range(20):
            left, top = rng.randrange(-20, w), rng.randrange(-20, h)
            wide, high = rng.randint(1, 90), rng.randint(1, 90)
            fill, stroke = (tuple(rng.choice([0, 255]) for _ in "rgb") for _ in range(2))
            ImageDraw.Draw(layer).rectangle((left, top, left + wide, top + high), fill, stroke)
            panel.client.call("draw.rect", surface=f"s{index}", x=left, y=top, w=wide + 1,
                              h=high + 1, fill="#%02x%02x%02x" % fill,
                              stroke="#%02x%02x%02x" % stroke, wait=False)
        layers.append((z, index, layer, (x, y)))
    for _, _, layer, place in sorted(layers):
        expected.paste(layer, place)
    assert panel.client.call("display.sync") == {"status": "shown"}
    assert difference(panel.sim.screenshot(), expected) is None
    assert difference(rendering(panel.client), expected) is None


def test_a_key_keeps_its_place_in_the_order_and_uncovers_what_it_leaves(rig):
    panel = rig()
    client = panel.client
    client.call("draw.rect", **square(0, "blue", w=40))
    client.call("draw.rect", **square(0, "red", key="k"))
    client.call("draw.rect", **square(25, "lime", key="top"))
    client.call("draw.rect", **square(20, "red", key="k"))
    assert [pixel(panel, x) for x in (5, 22, 27)] == [BLUE, RED, LIME]
    client.call("draw.remove", key="top")
    assert [pixel(panel, x) for x in (27, 32)] == [RED, BLUE]
    assert client.error("draw.remove", key="top").code == NOT_FOUND
    client.call("draw.clear", color="lime")
    assert colors(panel.sim.screenshot()) == {LIME} and elements(client) == 0


def test_keyless_elements_go_once_later_keyless_ones_cover_them(shared_daemon):
    client = shared_daemon.client()
    client.call("surface.create", name="s")
    for count in range(50):
        client.call("draw.text", surface="s", x=0, y=50, text=f"{count:3}", background="navy")
        client.call("draw.text", surface="s", x=0, y=90, text="the same")
    assert elements(client, "s") == 2
    client.call("draw.rect", surface="s", **square(0, "red", w=20))
    client.call("draw.rect", surface="s", **square(0, "red", w=30, key="keyed"))
    client.call("draw.rect", surface="s", **square(0, "blue"))
    assert elements(client, "s") == 5
    client.call("draw.rect", surface="s", **square(10, "blue"))
    assert elements(client, "s") == 5


def test_a_surface_goes_with_its_client_unless_it_persists(rig):
    panel = rig()
    other = panel.daemon.client()
    other.call("surface.create", name="brief", w=10, h=10, background="red")
    other.call("surface.create", name="lasting", x=10, w=10, h=10, background="lime", persist=True)
    other.call("surface.create", name="adopted", x=20, w=10, h=10, background="red")
    other.call("draw.rect", **square(30, "blue"))
    panel.client.call("surface.create", name="adopted", background="blue")
    other.close()
    wait_until(lambda: pixel(panel, 5) == BLACK)
    assert [pixel(panel, x) for x in (15, 25, 35)] == [LIME, BLUE, BLUE]


def test_updating_a_surface_moves_hides_and_restacks_it(rig):
    panel = rig()
    client = panel.client
    client.call("surface.create", name="a", w=10, h=10, background="red")
    client.call("surface.create", name="b", w=10, h=10, background="lime")
    assert pixel(panel, 5) == LIME
    client.call("surface.update", name="a", z=1)
    assert pixel(panel, 5) == RED
    assert client.call("surface.update", name="a", visible=False)["status"] == "shown"
    assert client.call("draw.rect", surface="a", **square(0, "blue"))["status"] == "queued"
    client.call("surface.update", name="a", x=50, visible=True)
    assert [pixel(panel, x) for x in (5, 55)] == [LIME, BLUE]
    assert client.error("surface.update", name="main", x=1).data["param"] == "x"
    assert client.error("surface.destroy", name="main").code == FORBIDDEN


def test_what_is_replaced_before_it_is_sent_is_superseded_and_costs_nothing(rig):
    panel = rig()
    mark = panel.sim.mark()
    results = panel.client.batch(
        [("draw.text", {"key": "k", "x": 0, "y": 0, "text": f"{n:03}"}) for n in range(500)])
    assert [r["status"] for r in results] == ["superseded"] * 499 + ["shown"]
    assert [b"499" in c["bytes"] for c in panel.sim.commands(mark, "F")] == [True]
    assert panel.client.call("display.stats")["coalesced"] >= 499


def test_a_batch_reaches_the_panel_as_one_change(rig):
    panel = rig()
    picture = {"x": 0, "y": 20, "data": encoded(Image.new("RGB", (9, 9), BLUE))}
    calls = [("draw.clear", {}), ("draw.rect", square(0, "red")), ("draw.image", picture),
             ("draw.text", {"x": 0, "y": 50, "text": "again"})]
    panel.client.batch(calls)
    panel.sim.stats(reset=True)
    panel.client.batch(calls)
    assert panel.sim.stats()["visible_changes"] == 0


def test_a_request_behind_a_picture_takes_effect_after_it(rig):
    panel = rig()
    first = panel.client.send("draw.image", x=0, y=0, w=40, h=40,
                              data=encoded(Image.new("RGB", (900, 900), BLUE)))
    panel.client.call("draw.rect", **square(0, "red"))
    panel.client.result(first)
    assert [pixel(panel, x) for x in (5, 15)] == [RED, BLUE]


def test_a_small_change_overtakes_a_large_one_even_of_the_same_client(rig):
    panel, rng = rig(baud=115200), random.Random(3)
    noise = Image.frombytes("RGB", (400, 200), rng.randbytes(400 * 200 * 3))
    picture = panel.client.send("draw.image", key="p", x=0, y=0, data=encoded(noise))
    panel.client.call("events.subscribe", events=["progress"])
    progress = panel.client.event("progress", task="draw")
    assert 0 <= progress["done"] < progress["total"]
    for client in panel.client, panel.daemon.client():
        label = {"x": 8, "y": 0, "text": str(client is panel.client), "background": "red"}
        assert client.call("draw.text", key="label", **label)["status"] == "shown"
    assert pixel(panel, 8, 0) == RED and not panel.client.answered(picture)
    panel.client.call("draw.remove", key="p")
    assert panel.client.result(picture)["status"] == "superseded"
    panel.client.event("progress", done=progress["total"])


def test_the_scene_waits_for_a_panel_that_comes_later(rig):
    panel = rig()
    client = panel.client
    client.call("events.subscribe")
    client.call("display.backlight", percent=40)
    panel.sim.unplug()
    assert client.event("display", state="offline")["reason"]
    assert client.call("draw.rect", **square(0, "red"))["status"] == "queued"
    assert client.call("display.sync")["status"] == "queued"
    assert client.error("display.beep").code == OFFLINE
    panel.sim.plug()
    client.event("display", state="online")
    client.call("display.sync")
    assert pixel(panel, 5) == RED
    wait_until(lambda: panel.sim.state()["backlight"] == 40)
    assert panel.sim.state()["beeps"] == 0


def test_the_lease_stops_the_scene_and_its_end_brings_it_back(rig):
    panel = rig()
    client, holder = panel.client, panel.daemon.client()
    box = {"x1": 0, "y1": 0, "x2": 50, "y2": 50, "color": "blue"}
    # The scene is on another page than the first, with a spare one drawn last.
    for screen in "ab":
        client.call("surface.create", name=screen, screen=screen)
        client.call("screen.show", name=screen)
    client.call("draw.rect", surface="b", **square(100, "lime"))
    client.call("surface.create", name="alert", x=100, w=5, h=5, z=9)
    client.call("display.sync")
    assert "display.acquire" in holder.error("kenic.box", **box).message
    holder.call("display.acquire")
    holder.call("kenic.box", **box)
    assert client.call("draw.rect", surface="b", **square(0, "red"))["status"] == "queued"
    for method, params in ("display.acquire", {}), ("kenic.box", box), ("display.release", {}):
        assert client.error(method, **params).code == LEASED
    assert pixel(panel, 5) == BLUE
    client.call("events.subscribe", events=["display"])
    holder.close()
    client.event("display", leased=False)
    assert client.call("display.sync")["status"] == "shown"
    assert [pixel(panel, x) for x in (5, 25)] == [RED, BLACK]


def test_a_forgotten_lease_ends_by_itself_or_by_force(rig):
    panel = rig(lease_timeout=0.2)
    panel.client.call("events.subscribe", events=["display"])
    panel.daemon.client().call("display.acquire")
    panel.client.event("display", leased=False)
    assert panel.client.call("draw.rect", **square(0, "red"))["status"] == "shown"
    patient = rig(lease_timeout=0)
    patient.daemon.client().call("display.acquire")
    assert patient.client.call("display.release", force=True) == {"leased": False}
    assert not patient.client.call("display.info")["leased"]


def test_a_command_that_is_refused_for_ever_is_worked_around(rig):
    panel = rig()
    panel.sim.fault("refuse", command="C")
    circle = {"cx": 30, "cy": 30, "rx": 20, "ry": 20, "fill": "red"}
    assert panel.client.call("draw.ellipse", **circle)["status"] == "shown"
    assert pixel(panel, 30, 30) == RED and "keeps refusing" in panel.daemon.log()


def test_what_cannot_be_drawn_at_all_is_an_error_and_is_drawn_later(rig):
    panel = rig("kenic-lcdc")
    panel.sim.fault("refuse", command="B")
    assert panel.client.error("draw.rect", **square(0, "red")).code == REFUSED
    assert panel.client.error("display.sync").code == REFUSED
    panel.sim.clear_faults()
    wait_until(lambda: pixel(panel, 5) == RED)


@pytest.mark.parametrize("method, params, param, code", [
    ("draw.rect", square(0, "reed"), "fill", BAD_PARAMS),
    ("draw.rect", square(0, "red", w=-1), "w", BAD_PARAMS),
    ("draw.rect", square("1", "red"), "x", BAD_PARAMS),
    ("draw.rect", square(0, "red", colour="red"), "colour", BAD_PARAMS),
    ("draw.text", {"x": 0, "y": 0}, "text", BAD_PARAMS),
    ("draw.text", {"x": 0, "y": 0, "text": "a", "font": "No Such"}, "font", NOT_FOUND),
    ("draw.text", {"x": 0, "y": 0, "text": "a", "surface": "none"}, "surface", NOT_FOUND),
    ("draw.text", {"x": 0, "y": 0, "text": "a", "display": "none"}, "display", NOT_FOUND),
    ("draw.image", {"x": 0, "y": 0}, "data", BAD_PARAMS),
    ("draw.image", {"x": 0, "y": 0, "asset": "none"}, "asset", NOT_FOUND),
    ("chart.append", {"key": "none", "values": [1]}, "key", NOT_FOUND),
    ("surface.update", {"name": "none", "x": 1}, "name", NOT_FOUND),
    ("screen.show", {"name": "none"}, "name", NOT_FOUND),
    ("display.backlight", {"percent": 101}, "percent", BAD_PARAMS),
])
def test_a_bad_request_names_its_parameter_and_changes_nothing(shared_daemon, method, params,
                                                               param, code):
    client = shared_daemon.client()
    error = client.error(method, **params)
    assert (error.code, error.data["param"]) == (code, param)
    assert elements(client) == 0


def test_draw_update_changes_only_the_text_or_the_value(shared_daemon):
    client = shared_daemon.client()
    box = {"x": 0, "y": 0, "w": 100, "h": 40, "color": "red"}

    def drawn(*calls):
        client.call("surface.create", name="u", z=5)
        client.batch([(method, {"surface": "u", "key": "k", **params}) for method, params in calls])
        return rendering(client)

    for method, before, update, after in [
        ("draw.bar", {"value": 1}, {"text": " 70\n"}, {"value": 70}),
        ("draw.button", {"text": "a"}, {"value": 2.5}, {"text": "2.5"}),
        ("draw.chart", {"values": [1, 5]}, {"value": 3}, {"values": [1, 5, 3]}),
    ]:
        updated = drawn((method, {**box, **before}), ("draw.update", update))
        assert difference(updated, drawn((method, {**box, **after}))) is None
    assert client.error("draw.update", surface="u", key="k", text="high").data["param"] == "text"
    assert client.error("draw.update", surface="u", key="k").code == BAD_PARAMS
    drawn(("draw.rect", square(0, "red")))
    assert "draw.rect" in client.error("draw.update", surface="u", key="k", value=1).message
    assert "draw.rect" in client.error("chart.append", surface="u", key="k", values=[]).message


def test_a_client_s_pictures_are_bounded_and_another_s_are_not_affected(paneld, short_path):
    daemon = paneld("kenic-wvct", short_path / "absent")
    greedy, picture = daemon.client(), encoded(Image.new("RGB", (1, 1), RED))
    params = {"x": 0, "y": 0, "w": 1600, "h": 960, "fit": "stretch", "data": picture}
    greedy.call("surface.create", name="s")
    replies = [greedy.reply(greedy.send("draw.image", surface="s", key=str(n), **params))
               for n in range(10)]
    assert replies[-1]["error"]["data"]["limit"] == "client_scene_bytes" and "result" in replies[0]
    assert greedy.call("draw.image", surface="s", key="0", **params)
    assert daemon.client().call("draw.image", surface="s", key="other", **params)


def test_sleep_turns_the_backlight_off_and_wake_restores_it(rig):
    panel = rig()
    panel.client.call("display.backlight", percent=60)
    panel.client.call("display.sleep")
    assert panel.sim.state()["backlight"] == 0 and panel.client.call("display.info")["asleep"]
    panel.client.call("display.wake")
    panel.client.call("display.beep", ms=250)
    state = panel.sim.state()
    assert (state["backlight"], state["beeps"], state["beep_ms"]) == (60, 1, 250)
