"""panelctl's commands, their output and their exit codes."""

import json
import os
import pty
import re
import subprocess

import pytest
from PIL import Image

from harness import BUILD, ROOT, TIMEOUT, program, wait_until
from harness.pictures import BLACK, RED
from harness.programs import Background, environment, panelctl, panelctl_json, run, surfaces
from harness.rig import Rig


class Desk(Rig):
    def ctl(self, *words, **options):
        return panelctl(self.daemon.socket, *words, **options)

    def start(self, *words):
        return Background(self.daemon.socket, program("panelctl"), *words)

    def pixel(self, x, y):
        return self.sim.screenshot().getpixel((x, y))

    def same_as(self, method, **params):
        """Whether the screen is what that one call gives."""
        seen = self.sim.screenshot()
        self.client.batch([("draw.clear", {}), (method, params)])
        return seen == self.sim.screenshot() and seen.getbbox()


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with Desk(tmp_path_factory.mktemp("ctl")) as desk:
        yield desk


@pytest.fixture
def desk(shared):
    shared.client.call("draw.clear", color="black")
    return shared


@pytest.mark.parametrize("words", [
    ["text", -4, 20, "-5 度", "--color", "red"],
    ["draw.text", "--text=-5 度", "--y", 20, "--color=red", -4],
    ["draw", "text", "--color", "red", "--wait", "yes", "--", -4, 20, "-5 度"],
])
def test_every_spelling_of_a_command_makes_the_same_call(desk, words):
    assert desk.ctl(*words).stdout == ""
    assert desk.same_as("draw.text", x=-4, y=20, text="-5 度", color="red")


def test_a_list_takes_the_remaining_words(desk):
    desk.ctl("chart", 0, 0, 100, 50, 1, -2, "3.5,4")
    assert desk.same_as("draw.chart", x=0, y=0, w=100, h=50, values=[1, -2, 3.5, 4])


def test_a_picture_goes_from_a_file_to_the_panel_and_back(desk, tmp_path):
    Image.new("RGB", (4, 4), RED).save(tmp_path / "in.png")
    desk.ctl("image", 5, 5, tmp_path / "in.png")
    desk.ctl("screenshot", tmp_path / "out.png")
    assert Image.open(tmp_path / "out.png").convert("RGB").getpixel((6, 6)) == RED
    assert desk.pixel(6, 6) == RED


@pytest.mark.parametrize("words, status, message", [
    (["txet", 1, 2, "a"], 2, 'did you mean "text"'),
    (["surface", "craete"], 2, 'did you mean "surface create"'),
    (["text", 1, 2], 2, 'needs "text"'),
    (["text", 1, 2, "two", "words"], 2, "quote"),
    (["text", "one", 2, "a"], 2, '"x"'),
    (["text", 1, 2, "a", "--colour", "red"], 2, "did you mean --color"),
    (["image", 0, 0, "missing.png"], 2, "cannot read missing.png"),
    (["call", "draw.text", "{"], 2, "not JSON"),
    (["pixel", 1, 2, "--color", "red", "--surface", "nowhere"], 5, "nowhere"),
    (["--display", "other", "status"], 5, "other"),
    (["futaba", "read-comment"], 6, "kenic-wvct"),
])
def test_a_failure_names_its_cause_and_has_its_exit_code(desk, words, status, message):
    assert message in desk.ctl(*words, status=status).stderr


def test_json_output_covers_results_and_errors(desk):
    socket = desk.daemon.socket
    assert panelctl_json(socket, "pixel", 0, 0, "--color", "red") == {"status": "shown"}
    error = panelctl_json(socket, "call", "draw.pixel", '{"x": 1}', status=2)["error"]
    assert (error["code"], error["param"]) == (-32602, "y")
    display, = panelctl_json(socket, "status")["displays"]
    assert display["state"] == "online" and display["stats"]


def test_status_gives_each_display_a_paragraph(desk):
    lines = desk.ctl("status").stdout.splitlines()
    assert lines[1:4] == ["", "default: online", "  panel    kenic-wvct, 800x480"]


def test_a_result_of_several_lines_is_indented_and_cannot_drive_the_terminal(desk, tmp_path):
    Image.new("RGB", (2, 2)).save(tmp_path / "dot.png")
    name = "one\nwidth: \x1b[2J\n"
    lines = desk.ctl("asset", "put", name, tmp_path / "dot.png").stdout.splitlines()
    desk.client.call("asset.remove", name=name)
    assert lines[:4] == ["name:", "  one", "  width: \\u001b[2J", "width: 2"]


def test_help_needs_no_daemon_but_drawing_does(short_path):
    socket = short_path / "none.sock"
    assert "surface create" in panelctl(socket, "help").stdout
    text = panelctl(socket, "text", "--help").stdout
    assert "panelctl text X Y TEXT" in text and "--color" in text
    assert "kenic dot" in panelctl(socket, "help", "kenic").stdout
    assert "is paneld running" in panelctl(socket, "text", 1, 2, "a", status=3).stderr


def test_no_parameter_is_hidden_by_a_global_option(desk):
    taken = {"socket", "json", "hold", "timeout", "help"}
    assert not [(method["name"], param["name"])
                for method in desk.client.call("rpc.discover")["methods"]
                for param in method["params"] if param["name"] in taken]


@pytest.mark.parametrize("line, expected", [
    ("scree", "screen screenshot"),
    ("surface cr", "create"),
    ("text 1 2 a --col", "--color"),
    ("text 1 2 a --align c", "center"),
])
def test_the_shell_completes_commands_options_and_choices(desk, line, expected):
    script = (f". {ROOT}/clients/panelctl/panelctl.bash; COMP_WORDS=(panelctl {line});"
              'COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _panelctl; echo "${COMPREPLY[@]}"')
    assert set(run(desk.daemon.socket, "bash", "-c", script).stdout.split()) == {*expected.split()}


def test_a_surface_outlives_panelctl_unless_it_is_held(desk):
    desk.ctl("surface", "create", "kept", "--w", 10, "--h", 10)
    with desk.start("surface", "create", "held", "--w", 10, "--h", 10, "--hold") as holder:
        holder.says("holding")
        assert {"kept", "held"} <= surfaces(desk.client).keys()
        assert holder.interrupt() == 0
    wait_until(lambda: "held" not in surfaces(desk.client))
    desk.ctl("surface", "destroy", "kept")


def test_a_native_command_takes_the_lease_and_hold_keeps_it(desk):
    dot = ["kenic", "dot", "--x", 30, "--y", 30, "--color", "red"]
    with desk.start(*dot, "--hold") as holder:
        holder.says("holding")
        assert desk.pixel(30, 30) == RED
        desk.ctl(*dot, status=8)
    wait_until(lambda: desk.pixel(30, 30) == BLACK)
    assert "--hold" in desk.ctl(*dot).stderr


def test_watch_prints_events_and_no_control_character(desk):
    key = "a\x1b[2J\x9b"
    desk.client.call("draw.rect", key=key, x=0, y=0, w=100, h=100, fill="red")
    with desk.start("watch", "touch", "--count", 2) as text, \
            desk.start("--json", "watch", "touch", "--count", 2) as lines:
        text.says("listening")
        lines.says("listening")
        desk.sim.tap(50, 50)
        assert text.process.wait(TIMEOUT) == 0 and lines.process.wait(TIMEOUT) == 0
        assert not re.search("[\x1b\x9b]", text.output() + lines.output())
        assert re.search(r"^touch .*type=down .*a\\u001b\[2J\\u009b", text.output(), re.M)
        event = json.loads(lines.output().splitlines()[1])
        assert (event["event"], event["key"]) == ("touch", key)


def test_trace_shows_the_wire_and_saves_it(desk, tmp_path):
    with desk.start("trace", "--save", tmp_path / "trace") as trace:
        trace.says("listening")
        desk.client.call("draw.text", x=0, y=0, text="traced")
        trace.says("traced")
        trace.says(" <- ")
        assert trace.interrupt() == 0
    head, *events = map(json.loads, (tmp_path / "trace").read_text().splitlines())
    assert head["displays"][0]["driver"] == "kenic-wvct"
    assert any(b"traced" in bytes.fromhex(event["hex"]) for event in events)


def test_load_names_the_call_that_failed_and_applies_the_rest(desk, tmp_path):
    scene = tmp_path / "scene.json"
    scene.write_text('{"method": "draw.pixel", "params": {"x": 3, "y": 3, "color": "red"}}\n'
                     '{"method": "draw.rect", "params": {"x": 0}}\n')
    assert f"{scene}:2:1: draw.rect: " in desk.ctl("load", scene, status=2).stderr
    assert desk.pixel(3, 3) == RED
    assert ":1" in desk.ctl("load", "-", input="{nonsense", status=2).stderr


@pytest.mark.parametrize("words, method, params", [
    (["bar", 0, 0, 99, 9], "draw.bar", {"w": 99, "h": 9, "value": 70}),
    (["chart", 0, 0, 99, 40], "draw.chart", {"w": 99, "h": 40, "values": [10, 70]}),
    (["digits", 0, 0], "draw.digits", {"text": "70"}),
    (["text", 0, 0, "--suffix", " %"], "draw.text", {"text": "70 %"}),
])
def test_feed_draws_an_element_and_follows_its_input(desk, words, method, params):
    desk.ctl("feed", "gauge", *words, input="10\r\n70")
    assert desk.same_as(method, x=0, y=0, **params)


def test_feed_updates_an_existing_element_and_outlives_a_bad_line(desk):
    desk.ctl("feed", "gauge", input="1\n", status=5)
    desk.client.call("draw.bar", key="gauge", x=0, y=0, w=99, h=9, value=0)
    assert "line 1" in desk.ctl("feed", "gauge", input="heading\n60\n", status=2).stderr
    assert desk.same_as("draw.bar", x=0, y=0, w=99, h=9, value=60)


def test_feed_and_watch_outlive_a_restart_of_the_daemon(short_path):
    with Desk(short_path) as desk, desk.start("watch", "touch") as watch, \
            desk.start("feed", "gauge", "bar", 0, 0, 100, 10, "--color", "red") as feed:
        feed.write("20\n")
        wait_until(lambda: desk.pixel(10, 5) == RED)
        watch.says("listening")
        desk.daemon.restart()
        desk.connect()
        desk.client.call("draw.clear")
        feed.write("90\n")
        wait_until(lambda: desk.pixel(80, 5) == RED)
        watch.says("is back")
        wait_until(lambda: desk.sim.tap(300, 300) or "type=down" in watch.output())


def test_a_long_repaint_shows_a_progress_bar_on_a_terminal(rig):
    rig = rig("rs485-lcd")
    master, slave = pty.openpty()
    with open(master, "rb", buffering=0) as terminal:
        with subprocess.Popen([program("panelctl"), "repaint"], stderr=slave,
                              env={**environment(rig.daemon.socket), "TERM": "xterm"}) as process:
            os.close(slave)
            shown = b""
            with pytest.raises(OSError):
                while chunk := terminal.read(4096):
                    shown += chunk
    assert process.returncode == 0
    assert re.search(rb"\r\[[#.]{30}\] +\d+%", shown) and shown.endswith(b"\r\x1b[K")


def test_ports_lists_real_ports_and_panels_with_their_stable_paths(short_path):
    def make(path, text=None, link=None):
        path = short_path / path
        path.parent.mkdir(parents=True, exist_ok=True)
        path.symlink_to(short_path / link) if link else path.write_text(text + "\n")

    for name, text in ("idVendor", "0403"), ("idProduct", "6001"), ("product", "FT232R\x1b"):
        make(f"sys/devices/usb1/{name}", text)
    make("sys/devices/usb1/port/uevent", "")
    make("sys/class/tty/ttyUSB0/device", link="sys/devices/usb1/port")
    make("dev/ttyUSB0", "")
    make("dev/serial/by-id/usb-FTDI-port0", link="dev/ttyUSB0")
    for name, kind in ("ttyS0", "4"), ("ttyS1", "0"):
        make(f"sys/class/tty/{name}/type", kind)
        make(f"sys/class/tty/{name}/device/uevent", "")
    make("sys/class/tty/console/uevent", "")
    make("sys/class/hidraw/hidraw0/device/uevent", "HID_ID=0003:00001234:00005678")
    make("sys/class/hidraw/hidraw1/device/uevent", "HID_ID=0003:00001008:00001023")

    ports = panelctl_json(short_path / "none.sock", "ports", "--root", short_path)
    assert [(port["device"], port["stable"]) for port in ports] == [
        ("/dev/ttyS0", []),
        ("/dev/ttyUSB0", ["/dev/serial/by-id/usb-FTDI-port0"]),
        ("/dev/hidraw1", ["usb"]),
    ]
    assert (ports[1]["usb"], ports[2]["driver"]) == ("0403:6001", "futaba-lc070")
    text = panelctl(short_path / "none.sock", "ports", "--root", short_path).stdout
    assert "device = /dev/serial/by-id/usb-FTDI-port0" in text and "\x1b" not in text


def test_the_shared_library_exports_exactly_its_header():
    header = (ROOT / "clients/libpaneld/paneld.h").read_text()
    declared = set(re.findall(r"^(?!typedef)\w.*?\b(paneld_\w+)\(", header, re.M))
    symbols = subprocess.check_output(["nm", "-D", "--defined-only",
                                       BUILD / ".libs/libpaneld.so.0"], text=True)
    assert set(re.findall(r" T (\S+)", symbols)) == {f"{name}@@PANELD_1.0" for name in declared}
