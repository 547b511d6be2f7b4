"""The RS-485 driver, from a JSON-RPC call to the emulator's state."""

import signal

import pytest
from PIL import Image

from harness import wait_until
from harness.daemon import Daemon
from harness.pictures import BLACK, BLUE, RED, encoded, to_base64
from harness.rig import FAST_BAUD
from harness.sim import Sim

# A small screen keeps each full repaint short.
SMALL = {"width": 96, "height": 64}


@pytest.fixture
def unit(rig):
    return lambda sim=(), **settings: rig(
        "rs485-lcd", sim={**SMALL, "draw_scale": 0.01,  **dict(sim)},
        **{**SMALL, "timeout": 20, **settings})


def png(color):
    return encoded(Image.new("RGB", (30, 20), color))


@pytest.mark.parametrize("echo", [False, True], ids=["no echo", "echo"])
def test_every_section_of_the_manual_reaches_the_unit(unit, echo):
    r = unit(sim={"echo": echo})
    call, sim = r.client.call, r.sim
    call("display.acquire")

    assert call("rs485.size") == SMALL
    call("rs485.set_clock", year=2031, month=12, day=30, hour=4, minute=5, second=6)
    call("rs485.backlight", percent=30)
    call("rs485.draw", subcommand=5, bytes=[1, 255])
    call("rs485.palette_write", first=9, colors=["#010203", "blue"])
    assert call("rs485.palette_read", first=9, last=10) == {"colors": ["#010203", "#0000FF"]}

    data = to_base64(list(range(256)) * 2 + [4])
    call("rs485.flash_write", address=512, data=data)
    assert call("rs485.flash_read", address=512, count=513) == {"data": data}

    call("rs485.image_store", index=5000, w=2, h=1, bits=8, data=to_base64([10, 10]))
    call("rs485.image_show", index=5000, x=0, y=60)
    call("rs485.transfer", x=10, y=20, w=30, h=30, bottom_up=True,
         data=to_base64(RED * 30 + BLUE * 870))
    screen = sim.screenshot()
    assert [screen.getpixel(at) for at in [(1, 60), (10, 20), (39, 49)]] == [BLUE, BLUE, RED]
    assert r.client.error("rs485.image_show", index=5001, x=0, y=0).code == -32006

    call("rs485.clock_mode", mode=1, color=9)
    state = sim.state()
    assert state["clock"]["time"].startswith("2031-12-30 04:")
    assert (state["clock"]["mode"], state["clock"]["color"]) == (1, 9)
    assert (state["backlight"], state["draw_commands"], state["palette"][9]) == (30, 1, "#010203")

    call("display.release")
    call("display.sync")
    assert set(sim.screenshot().getdata()) == {BLACK}


def test_assets_go_into_the_flash_once_and_erasing_needs_confirmation(unit):
    r = unit()
    client, sim = r.client, r.sim
    for erases, method in enumerate(["rs485.erase", "rs485.flash_erase"]):
        for _ in range(2):
            client.call("asset.put", name="logo", data=png("red"))
        assert [image["index"] > 0 for image in sim.state()["flash"]["images"]] == [True]
        mark = sim.mark()
        client.call("draw.image", key="logo", x=5 + 40 * erases, y=5, asset="logo")
        assert sim.commands(mark, "0D")

        assert client.error(method).data["param"] == "confirm"
        assert sim.state()["flash"]["erases"] == erases
        client.call(method, confirm=True)
        assert sim.state()["flash"]["images"] == []
        client.call("display.repaint")
        assert list(sim.screenshot().getdata()).count(RED) == 30 * 20


def test_a_new_speed_takes_effect_at_a_restart(unit):
    r = unit(sim={"baud": None}, baud=500000)
    assert r.client.call("rs485.speed", baud=600000)["baud"] == 600000
    assert r.sim.state()["next_speed"] == 600000
    r.client.call("rs485.restart")
    wait_until(lambda: r.sim.state()["speed"] == 600000)
    r.daemon.stop()
    with Daemon(r.daemon.directory, "rs485-lcd", r.sim.link, baud=600000, **SMALL) as daemon:
        daemon.client().call("draw.pixel", x=0, y=0, color="red")
        wait_until(lambda: r.sim.screenshot().getpixel((0, 0)) == RED)


def test_a_transfer_whose_reply_is_lost_starts_again(unit):
    r = unit(timeout=2)
    r.sim.fault("damage", direction="to_host", after=8)
    assert r.client.call("draw.rect", x=0, y=0, w=60, h=60, fill="red") == {"status": "shown"}
    assert list(r.sim.screenshot().getdata()).count(RED) == 60 * 60
    assert r.sim.stats()["faults"] == 1


def test_a_frame_arrives_whole_although_the_daemon_pauses(unit):
    r = unit(baud=38400, width=40, height=20)
    mark, before = r.sim.mark(), r.sim.stats()["bytes_in"]
    drawing = r.client.send("draw.rect", x=0, y=0, w=40, h=20, fill="red")
    wait_until(lambda: r.sim.stats()["bytes_in"] > before + 50)
    r.daemon.process.send_signal(signal.SIGSTOP)
    try:
        wait_until(lambda: any(entry["size"] > 900 for entry in r.sim.commands(mark)))
    finally:
        r.daemon.process.send_signal(signal.SIGCONT)
    assert r.client.result(drawing) == {"status": "shown"}


def test_a_command_whose_reply_is_lost_fails_and_is_counted(unit):
    r = unit(timeout=2)
    r.sim.fault("lose_command", command="03")
    failure = r.client.error("rs485.set_clock", year=2024, month=2, day=1, hour=0,
                             minute=0, second=0)
    assert failure.code == -32006 and r.client.call("display.stats")["errors"] >= 1


def test_the_periodic_repaint_heals_a_reboot(unit):
    r = unit(repaint=0.5, timeout=2)
    r.client.call("draw.pixel", x=0, y=0, color="red")
    r.client.call("display.backlight", percent=20)
    r.sim.reboot()
    wait_until(lambda: r.sim.screenshot().getpixel((0, 0)) == RED)
    wait_until(lambda: r.sim.state()["backlight"] == 20)


def test_the_probe_finds_settings_that_bring_the_unit_online(short_path):
    settings = {**SMALL, "baud": FAST_BAUD, "timeout": 0.5}
    with Sim("rs485-lcd", short_path, crc="kermit", echo=True, **SMALL) as sim:
        with Daemon(short_path, "rs485-lcd", sim.link, **settings) as daemon:
            client = daemon.client()
            wait_until(lambda: client.call("display.info")["state"] == "offline")
            found = client.call("rs485.probe")
        assert found["echo"] and found["settings"]["crc"] == "kermit"
        assert {command["name"] for command in sim.commands()} == {"09"}
        with Daemon(short_path, "rs485-lcd", sim.link, **settings, **found["settings"]) as daemon:
            client = daemon.client()
            wait_until(lambda: client.call("display.info")["state"] == "online")
