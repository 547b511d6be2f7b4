"""The e-paper driver in the daemon, against the emulator."""

import base64
import io

import pytest
from PIL import Image

from harness import wait_until
from harness.daemon import Daemon
from harness.earlier_host import leave_behind
from harness.rig import Rig
from harness.sim import Sim

MODEL = "ycon-p020"
BLACK, WHITE = (0, 0, 0), (255, 255, 255)
WARM = {"draw_scale": 0.01}
QUICK = {"start_wait": 0.2}


def bmp():
    """White, with a black square in the top left corner."""
    image, file = Image.new("1", (200, 96), 1), io.BytesIO()
    image.paste(0, (0, 0, 8, 8))
    image.save(file, "BMP")
    return file.getvalue()


def colors(sim):
    return set(sim.screenshot().getdata())


def dot(client, x, **options):
    return client.call("draw.rect", key="dot", x=x, y=0, w=4, h=4, fill="black", **options)


def dot_is_shown(sim, x):
    return sim.screenshot().point(lambda value: 255 - value).getbbox() == (x, 0, x + 4, 4)


@pytest.fixture(scope="module", params=[{}, {"echo": False, "line_end": "cr"}],
                ids=["echo", "no echo"])
def module(request, tmp_path_factory):
    with Rig(tmp_path_factory.mktemp("y"), MODEL, {**WARM, **request.param}, **QUICK) as rig:
        yield rig


def test_settings_are_read_and_written(module):
    call = module.client.call
    for method, member, name, value in [
        ("interval", "interval", "ms", 1234),
        ("last_wait", "last_wait", "ms", 5000),
        ("standby", "standby", "enabled", False),
        ("led", "led", "enabled", False),
        ("ready_signal", "p37", "enabled", False),
    ]:
        assert call(f"ycon.{method}")[name] == module.sim.state()[member] != value
        assert call(f"ycon.set_{method}", **{name: value})[name] == value
        assert module.sim.state()[member] == value


def test_texts_are_parsed(module):
    info = module.client.call("ycon.info")
    assert info["temperature"] == 24.4 and info["jumpers"]["sp3"] is False
    assert len(info) >= 14
    assert len(module.client.call("ycon.help")["commands"]) == 16
    assert "Y's Lab" in module.client.call("ycon.maker")["text"]
    module.client.call("ycon.exit")
    assert module.sim.state()["mode"] == "normal"


def test_native_drawing_and_stored_pages_give_way_to_the_scene(module):
    client, sim = module.client, module.sim
    data = base64.b64encode(bmp()).decode()
    dot(client, 100)
    assert client.error("ycon.store_page", page=6, data=data).data["param"] == "confirm"
    client.call("ycon.store_page", page=0, confirm=True)
    client.call("display.acquire")
    client.call("ycon.store_page", page=6, data=data, confirm=True)
    assert sim.state()["page_writes"] == [1, 0, 0, 0, 0, 0, 1]

    client.call("ycon.black")
    assert colors(sim) == {BLACK}
    client.call("ycon.white")
    assert colors(sim) == {WHITE}
    client.call("ycon.show_page", page=0)
    assert dot_is_shown(sim, 100)
    client.call("ycon.show_page", page=6)
    client.call("ycon.invert")
    assert sim.screenshot().getbbox() == (0, 0, 8, 8)

    client.call("ycon.demo")
    assert sim.state()["mode"] == "demo"
    client.call("ycon.stop_demo")
    assert sim.state()["mode"] != "demo"
    client.call("ycon.reset")
    assert sim.commands(name="RESET")
    client.call("ycon.demo")
    client.call("display.release")
    wait_until(lambda: dot_is_shown(sim, 100))


def test_changes_merge_into_refreshes_that_keep_their_distance(rig):
    running = rig(MODEL, WARM, min_refresh=1, **QUICK)
    client, sim = running.client, running.sim
    before = sim.state()["pictures"]
    for x in range(100):
        dot(client, x, wait=False)
    assert dot(client, 100)["status"] == "shown"
    assert dot_is_shown(sim, 100)
    state = sim.state()
    assert state["pictures"] - before < 50 and state["shortest_gap"] >= 1

    assert dot(client, 100)["status"] == "shown"
    client.batch([("draw.remove", {"key": "dot"}),
                  ("draw.rect", dict(x=100, y=0, w=4, h=4, fill="#111"))])
    client.call("display.sync")
    assert sim.state()["pictures"] == state["pictures"]


def test_the_picture_returns_after_a_reboot_a_damaged_header_and_a_lost_byte(rig):
    running = rig(MODEL, WARM, timeout=1, **QUICK)
    client, sim = running.client, running.sim
    dot(client, 0)
    pictures = sim.state()["pictures"]
    sim.reboot()
    wait_until(lambda: sim.state()["pictures"] > pictures and dot_is_shown(sim, 0))
    for x, fault, after in (10, "damage", 20), (20, "lose", 1000):
        running.wait_online()
        sim.fault(fault, after=after)
        dot(client, x, wait=False)
        wait_until(lambda: dot_is_shown(sim, x))
    assert sim.state()["rejected"] >= 1


@pytest.mark.parametrize("options, left_behind", [
    ({"boot_mode": "command"}, b"INTER"),
    ({"boot_mode": "command"}, b"DEMO\r"),
    ({"boot_mode": "demo"}, b""),
    ({}, bmp()[:30]),
], ids=["half a command", "demo command", "demo jumper", "half a picture"])
def test_the_daemon_finds_a_module_in_any_state(short_path, options, left_behind):
    with Sim(MODEL, short_path, **WARM, **options) as sim:
        wait_until(lambda: not sim.state()["drawing"])
        leave_behind(sim, left_behind)
        with Daemon(short_path, MODEL, sim.link, min_refresh=0, timeout=1, **QUICK) as daemon:
            dot(daemon.client(), 0, wait=False)
            wait_until(lambda: dot_is_shown(sim, 0))
        assert sim.violations() == []
