"""The examples, the dashboard, the demo and the tutorial, run as a user would."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import ExitStack

import pytest
from PIL import Image

from harness import BUILD, ROOT, TIMEOUT, program, wait_until
from harness.programs import EXAMPLES, Background, environment, panelctl, run, surfaces

NAVY, WHITE = (0, 0, 132), (255, 255, 255)


@pytest.mark.parametrize("language", ["c", "py"])
def test_hello_counts_clicks_across_a_restart(rig, language):
    rig = rig("kenic-lcdc")
    command = [program("clients/examples/hello")] if language == "c" else [
        sys.executable, EXAMPLES / "hello.py"]
    with Background(rig.daemon.socket, *command) as hello:
        for clicks in 1, 2:
            wait_until(lambda: f"hello-{language}" in surfaces(rig.client))
            rig.client.call("display.sync")
            assert rig.sim.screenshot().getpixel((2, 2)) == NAVY
            rig.sim.tap(100, 66)
            hello.says(f"button: {clicks}")
            rig.daemon.restart()
            rig.connect()


def test_the_short_examples_draw(rig):
    rig = rig("kenic-lcdc")
    socket = rig.daemon.socket
    assert json.loads(run(socket, "sh", EXAMPLES / "socat.sh").stdout)["result"] == {
        "status": "shown"}
    panelctl(socket, "load", EXAMPLES / "scene.json")
    assert rig.sim.screenshot().getpixel((1, 1)) == WHITE
    run(socket, "sh", EXAMPLES / "gauge.sh", 1)
    assert len(rig.sim.screenshot().crop((8, 48, 192, 80)).getcolors()) == 2
    panelctl(socket, "surface", "destroy", "gauge")
    with Background(socket, sys.executable, EXAMPLES / "clock.py") as clock:
        wait_until(lambda: surfaces(rig.client).get("clock", {}).get("elements"))
        rig.sim.tap(100, 50)
        clock.says("down")


class Dashboard(ExitStack):
    SURFACES = {"statusbar", "readings", "settings"}

    def __init__(self, rig):
        super().__init__()
        self.rig = rig
        self.parts = {name: self.start(name, "--interval", 3600) for name in self.SURFACES}
        self.wait()

    def start(self, name, *options):
        return self.enter_context(Background(self.rig.daemon.socket, sys.executable,
                                             EXAMPLES / "dashboard" / f"{name}.py", *options))

    def surfaces(self):
        return surfaces(self.rig.client)

    def wait(self):
        wait_until(lambda: self.SURFACES <= self.surfaces().keys())

    def picture(self):
        self.rig.client.call("display.sync")
        self.rig.sim.wait_idle()
        return self.rig.sim.screenshot()

    def screen(self):
        return self.rig.client.call("display.info")["screen"]

    def tap(self, x, y):
        self.picture()
        self.rig.sim.tap(x, y)

    def alert(self):
        return any(name.startswith("alert") for name in self.surfaces())


def decode(picture, folder):
    picture.resize((picture.width * 2, picture.height * 2), Image.NEAREST).save(folder / "qr.png")
    return subprocess.run(["zbarimg", "-q", "--raw", "--nodbus", folder / "qr.png"],
                          capture_output=True, text=True).stdout.strip()


@pytest.mark.parametrize("model", ["kenic-wvct", "futaba-lc070"])
def test_tapping_through_the_dashboard(rig, model, tmp_path):
    rig = rig(model)
    with Dashboard(rig) as dashboard:
        assert dashboard.screen() == "readings"
        dashboard.tap(700, 28)
        wait_until(lambda: dashboard.screen() == "settings")
        assert decode(dashboard.picture(), tmp_path).startswith("http://")

        light = rig.sim.state()["backlight"]
        dashboard.tap(120, 200)
        wait_until(lambda: rig.sim.state()["backlight"] != light)

        dashboard.tap(240, 350)
        wait_until(dashboard.alert)
        dashboard.tap(700, 456)
        wait_until(lambda: not dashboard.alert())

        dashboard.tap(700, 28)
        wait_until(lambda: dashboard.screen() == "readings")


def test_the_dashboard_outlives_a_restart_and_each_process_takes_only_its_part(rig):
    rig = rig()
    with Dashboard(rig) as dashboard:
        rig.daemon.kill()
        rig.daemon.restart()
        rig.connect()
        dashboard.wait()
        body, title = (0, 56, 800, 432), (0, 0, 400, 56)
        before, others = dashboard.picture(), dashboard.surfaces().keys() - {"readings"}
        assert len(before.crop(body).getcolors()) > 5

        dashboard.parts["readings"].process.kill()
        wait_until(lambda: dashboard.surfaces().keys() == others)
        after = dashboard.picture()
        assert len(after.crop(body).getcolors()) == 1
        assert after.crop(title) == before.crop(title)


@pytest.mark.parametrize("model", ["kenic-lcdc", "rs485-lcd", "ycon-p020"])
def test_the_dashboard_fits_a_small_panel(rig, model, tmp_path):
    rig = rig(model)
    with Dashboard(rig) as dashboard:
        rig.client.call("screen.show", name="settings")
        assert decode(dashboard.picture(), tmp_path).startswith("http://")
        assert [part.output() for part in dashboard.parts.values()] == ["", "", ""]


def test_the_demo_touches_two_clients_saves_a_picture_and_cleans_up(short_path, monkeypatch):
    monkeypatch.setenv("PANELD_BUILD", str(BUILD))
    text = run(short_path / "none.sock", ROOT / "scripts/demo", "--seconds", 0, "--output",
               short_path / "demo.png", timeout=5 * TIMEOUT).stdout
    pids = set(re.findall(r"process (\d+): \w+ received touch down", text))
    assert len(pids) == 2 and not any(os.path.exists(f"/proc/{pid}") for pid in pids)
    picture = Image.open(short_path / "demo.png").convert("RGB")
    assert picture.size == (800, 480) and len(picture.getcolors()) > 8


def test_the_commands_of_the_tutorial_work(short_path):
    page = (ROOT / "docs/tutorial.md").read_text()
    script = "".join(re.findall(r"^```sh\n(.*?)^```", page, re.M | re.S)) + "wait\n"
    # Its own session, so that a failure half way leaves no daemon behind.
    with open(short_path / "tutorial.log", "w") as log, subprocess.Popen(
            ["bash", "-e", "-o", "pipefail", "-c", script], stdout=log, stderr=log,
            env={**environment(short_path / "none.sock"), "TMPDIR": str(short_path)},
            start_new_session=True) as shell:
        try:
            assert shell.wait(3 * TIMEOUT) == 0
        except BaseException:
            os.killpg(shell.pid, signal.SIGKILL)
            raise
    assert "stop was clicked" in (short_path / "tutorial.log").read_text()
    picture = Image.open(next(short_path.glob("*/screen.png"))).convert("RGB")
    assert [picture.getpixel(at) for at in [(700, 10), (300, 150), (700, 450)]] == [
        NAVY, (0, 255, 0), (255, 0, 0)]
