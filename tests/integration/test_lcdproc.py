"""The LCDproc bridge: widgets, rotation, keys, the backlight, limits and reconnection."""

import socket
from pathlib import Path

import pytest

from harness import program, wait_until
from harness.daemon import config_text
from harness.glass import glass
from harness.pictures import colors
from harness.lcdproc import Bridge
from harness.programs import run, surfaces

# The grid on a Kenic KS-WVCT.
LEFT, TOP, CELL_WIDTH, CELL_HEIGHT = 80, 0, 16, 64


@pytest.fixture
def bridge(short_path):
    """bridge(daemon, *options) gives a harness.lcdproc.Bridge for a `with` block."""
    return lambda daemon, *options, **more: Bridge(short_path / "bridge", daemon, *options, **more)


@pytest.fixture
def plain(bridge, shared_daemon):
    """A bridge to a display with no panel."""
    with bridge(shared_daemon) as running:
        yield running
        assert "error" not in running.program.output()


def with_screen(running):
    session = running.session()
    session.do("screen_add s")
    session.hears("listen s")
    return session


def cell_of(element):
    return (element["x"] - LEFT) // CELL_WIDTH + 1, (element["y"] - TOP) // CELL_HEIGHT + 1


def count_elements(client, surface="lcdproc"):
    return surfaces(client).get(surface, {}).get("elements")


def refused(session, line, cause):
    reply = session.ask(line)[0]
    return reply.startswith("huh? ") and cause in reply


def test_every_widget_is_drawn_in_its_cells(rig, bridge):
    panel = rig()
    with bridge(panel.daemon) as running:
        session = with_screen(running)
        assert session.greeting.endswith("wid 40 hgt 6 cellwid 5 cellhgt 8")
        session.put("t", "title", "{All of them}")
        session.put("h", "hbar", "2 2 13")
        session.put("v", "vbar", "40 6 20")
        session.put("p", "pbar", "1 3 14 250 lo hi")
        session.put("i", "icon", "5 4 heart_filled")
        session.put("n", "num", "20 7")
        session.put("c", "num", "23 10")
        session.put("f", "frame", "3 5 8 5 20 1 h 0")
        session.put("in", "string", "2 1 {cut by the frame}", frame="f")
        session.put("s", "scroller", "1 6 9 6 m 1 fits")
        running.shows("All of them", "lo", "hi", "cut b", "fits")
        assert list(map(cell_of, running.drawn("draw.text"))) == [
            (1, 1), (1, 3), (13, 3), (4, 5), (1, 6)]
        band, hbar, vbar = running.drawn("draw.rect")
        assert (cell_of(hbar), hbar["w"]) == ((2, 2), 13 * CELL_WIDTH // 5)
        assert (cell_of(vbar), vbar["h"]) == ((40, 4), 20 * CELL_HEIGHT // 8)
        [pbar], [icon] = running.drawn("draw.bar"), running.drawn("draw.image")
        assert (cell_of(pbar), pbar["w"], pbar["value"] / pbar["max"]) == ((3, 3), 160, 0.25)
        assert cell_of(icon) == (5, 4) and running.texts("draw.digits") == ["7", ":"]
        box = icon["x"], icon["y"], icon["x"] + icon["w"], icon["y"] + icon["h"]
        wait_until(lambda: len(colors(glass(panel).crop(box))) == 2)

        session.do("widget_del s f", "widget_del s t")
        running.shows("lo", "hi", "fits")
        session.do("screen_del s")
        wait_until(lambda: "lcdproc" not in surfaces(panel.client))
        assert "warning" not in running.program.output()


def test_text_keeps_its_characters_and_columns(plain):
    session = with_screen(plain)
    session.put("a", "string", r'1 1 "say \"hi\" {x}"')
    session.put("b", "string", r'1 2 {tab\there "y" \}}')
    session.put("c", "string", "1 3 温度e\u0301x")
    session.put("over", "string", "2 3 !")
    session.do("widget_add s d string", b"widget_set s d 1 4 25\xb0C\xe9")
    session.put("e", "string", "38 5 ab温")
    plain.shows('say "hi" {x}', 'tab here "y" }', "!度éx", "25", "°", "Cé", "ab")
    assert [cell_of(text)[0] for text in plain.drawn("draw.text")] == [1, 1, 2, 1, 3, 4, 38]


def test_the_cursor_and_the_heartbeat_show_when_asked_for(plain):
    session = with_screen(plain)
    session.put("a", "string", "1 2 abc")
    session.do("screen_set s -cursor block -cursor_x 2 -cursor_y 2")
    plain.shows("a", "b", "c")
    assert ["background" in text for text in plain.drawn("draw.text")] == [False, True, False]
    assert not plain.drawn("draw.image")
    session.do("screen_set s -cursor under -heartbeat on")
    plain.shows("abc")
    assert cell_of(plain.tap.elements["cursor"]) == (2, 2)
    hearts = set()
    wait_until(lambda: hearts.add(plain.drawn("draw.image")[0]["data"]) or len(hearts) == 2)


@pytest.mark.parametrize("widgets, views", [
    ([("w", "scroller", "1 1 3 1 h 1 abcde")], {"abc", "bcd", "cde"}),
    ([("w", "scroller", "1 1 2 1 m -1 abc")], {"ab", "bc", "c", "a"}),
    ([("w", "scroller", "1 1 2 2 v 1 abcde")], {"ab/cd", "cd/e"}),
    ([("f", "frame", "1 1 5 1 5 2 v 1"), ("a", "string", "1 1 one", "s", "f"),
      ("b", "string", "1 2 two", "s", "f")], {"one", "two"}),
    ([("t", "title", "a" + "-" * 39 + "z")], {"a" + "-" * 39, "-" * 39 + "z"}),
], ids=["horizontal", "marquee", "vertical", "frame", "title"])
def test_what_does_not_fit_scrolls(plain, widgets, views):
    session = with_screen(plain)
    for widget in widgets:
        session.put(*widget)
    seen = {""}
    wait_until(lambda: seen.add("/".join(plain.texts())) or seen > views)
    assert seen - {""} == views


def test_one_changed_character_is_one_call_and_a_few_bytes(rig, bridge):
    panel = rig()
    with bridge(panel.daemon) as running:
        session = with_screen(running)
        session.put("t", "title", "Pump")
        session.put("a", "string", "1 2 {Pressure at the inlet 3.5 bar}")
        running.shows("Pump", "Pressure at the inlet 3.5 bar")
        wait_until(lambda: count_elements(panel.client) == 6)
        before = glass(panel)
        calls, mark = len(running.tap.calls), panel.sim.mark()
        session.do("widget_set s t Pump", "widget_set s a 1 2 {Pressure at the inlet 3.6 bar}")
        running.shows("Pump", "Pressure at the inlet 3.6 bar")
        wait_until(lambda: glass(panel) != before)
        assert running.tap.calls[calls:] == ["draw.text"]
        assert not any(b"Pressure" in command["bytes"] for command in panel.sim.commands(mark))


def test_screens_of_the_highest_priority_take_turns(bridge, shared_daemon):
    with bridge(shared_daemon, "--duration", 3600) as running:
        session = with_screen(running)
        session.do("screen_add low", "screen_set low -priority background -duration 1",
                   "screen_add b", "screen_set b -duration 1", "screen_set s -duration 1")
        session.hears(*["ignore s", "listen b", "ignore b", "listen s"] * 2)
        other = running.session()
        other.do("screen_add x", "screen_set x -priority alert -duration 1 -timeout 4",
                 "screen_add y", "screen_set y -priority alert")
        # Alerts do not rotate, so the first has gone for good when the second comes.
        other.hears("listen x", "ignore x", "listen y")
        assert refused(other, "screen_del x", "no such screen")
        other.put("a", "string", "1 1 alarm", screen="y")
        running.shows("alarm")
        other.close()
        running.shows()


@pytest.mark.parametrize("model", ["kenic-wvct", "futaba-lc070"])
def test_buttons_are_keys_for_clients_or_else_change_the_screen(rig, bridge, model):
    panel = rig(model)
    panel.client.call("events.subscribe", events=["button"])

    def press(label):
        [button] = [b for b in running.drawn("draw.button") if b["text"] == label]
        glass(panel)
        panel.sim.tap(button["x"] + button["w"] // 2, button["y"] + button["h"] // 2)
        panel.client.event("button", type="release", text=label)

    def settled():
        return count_elements(panel.client) == len(running.tap.elements)

    with bridge(panel.daemon, "--duration", 3600) as running:
        first, second = with_screen(running), running.session()
        first.do("client_add_key Up")
        second.do("screen_add t", "client_add_key -shared Up", "client_add_key -exclusively F1")
        assert refused(first, "client_add_key F1", "taken")
        wait_until(lambda: running.texts("draw.button") == ["←", "Enter", "→", "↑", "F1"])
        wait_until(settled)
        press("↑")
        first.hears("key Up")
        press("F1")
        second.hears("key F1")
        press("→")
        first.hears("ignore s")
        second.hears("listen t")
        press("↑")
        second.hears("key Up")
        second.do("client_add_key Right")
        press("→")
        second.hears("key Right")

        press("Enter")
        wait_until(lambda: len({b["background"] for b in running.drawn("draw.button")}) == 2)
        second.do("screen_set t -duration 1")
        press("↑")
        second.hears("key Up")
        press("Enter")
        second.hears("ignore t")
        first.hears("listen s")


def test_the_backlight_is_dimmed_for_a_client_and_then_put_back(rig, bridge):
    panel = rig()

    def becomes(percent):
        wait_until(lambda: panel.sim.state()["backlight"] == percent)

    panel.client.call("display.backlight", percent=70)
    with bridge(panel.daemon, "--dim", 10) as running:
        session = with_screen(running)
        session.do("backlight off")
        becomes(10)
        session.do("screen_set s -backlight on")
        becomes(70)
        session.do("screen_set s -backlight flash")
        for percent in 10, 70:
            becomes(percent)
        session.do("screen_set s -backlight open")
        becomes(10)
    becomes(70)


def test_it_draws_again_after_the_daemon_restarts_and_keeps_its_clients(rig, bridge):
    panel = rig()
    blank = glass(panel)
    with bridge(panel.daemon, "--keys", "none", tap=False) as running:
        session = with_screen(running)
        session.put("a", "string", "1 2 before")
        wait_until(lambda: count_elements(panel.client) == 2)
        before = glass(panel)
        panel.daemon.kill()
        running.program.says("lost paneld")
        panel.sim.reboot()
        session.do("widget_set s a 1 2 meanwhile")
        panel.daemon.start()
        panel.connect()
        wait_until(lambda: "lcdproc" in surfaces(panel.client))
        assert glass(panel) not in (blank, before)
        session.do("widget_set s a 1 2 before")
        wait_until(lambda: glass(panel) == before)


def test_it_waits_for_the_daemon_and_then_for_its_display(paneld, bridge, short_path):
    daemon = paneld(config="", start=False)
    with bridge(daemon, "--display", "front", "--region", "400x200+10+20", "--z", 5,
                "--surface", "mine", "--screen", "status", tap=False) as running:
        running.program.says("is paneld running?")
        session = running.session(hello=False)
        session.send("hello", "screen_add s")
        daemon.start()
        running.program.says("front")
        daemon.reload(config_text(front={"driver": "kenic-wvct", "device": short_path / "absent"}))
        assert " wid 23 hgt 4 " in session.line()
        client = daemon.client()
        surface = wait_until(lambda: surfaces(client).get("mine"))
        assert [surface[key] for key in ("x", "y", "w", "h", "z", "screen")] == [
            10, 20, 400, 200, 5, "status"]

        # Another panel: the surface is made anew, with the grid that the client knows.
        daemon.reload(config_text(front={"driver": "futaba-lc070", "device": short_path / "none"}))
        wait_until(lambda: "mine" in surfaces(client))
        assert " wid 23 hgt 4 " in running.session().greeting


def test_each_limit_is_named_and_the_session_goes_on(plain):
    session = with_screen(plain)
    assert session.ask("x" * 1_000_000) == ["huh? a line may have at most 8192 bytes"]
    assert refused(session, "info" + " x" * 64, "too many words")
    assert refused(session, "screen_add " + "x" * 256, "255 bytes")
    assert refused(session, 'menu_add_item "" a action', "no menus")
    session.do(*(f"screen_add {n}\nscreen_set {n} -priority hidden" for n in range(63)))
    assert refused(session, "screen_add more", "64 screens")
    session.do(*(f"client_add_key {n}" for n in range(32)))
    assert refused(session, "client_add_key more", "32 keys")
    session.do("widget_add s 0 frame", *(f"widget_add s {n + 1} frame -in {n}" for n in range(8)))
    assert refused(session, "widget_add s deep string -in 8", "8 deep")
    session.do(*(f"widget_add 0 {n} string" for n in range(1024)))
    assert refused(session, "widget_add 0 more string", "1024 widgets")
    assert refused(session, "widget_add 0 more string -in 1", "frame")
    session.do(*(f"widget_add 1 {n} string" for n in range(1024 - 9)))
    assert refused(session, "widget_add 2 more string", "2048")
    session.do(*(f"widget_set 0 {n} 1 1 {'x' * 8000}" for n in range(16)))
    assert refused(session, f"widget_set 0 16 1 1 {'x' * 8000}", "131072 characters")
    session.do("screen_del 0")
    session.put("a", "string", f"1 1 {'x' * 8000}")
    plain.shows("x" * 40)


def test_the_fullest_screen_is_within_the_limits_of_the_daemon(bridge, shared_daemon):
    client = shared_daemon.client()
    with bridge(shared_daemon, "--size", "80x24", "--keys", "none", "--surface", "full",
                tap=False) as running:
        session = with_screen(running)
        session.put("a", "scroller", f"1 1 80 24 v 0 {'°x' * 960}")
        wait_until(lambda: count_elements(client, "full") == 1 + 80 * 24)
        session.do(f"widget_set s a 1 1 80 24 v 0 {'x' * 1920}")
        wait_until(lambda: count_elements(client, "full") == 1 + 24)
        assert "warning" not in running.program.output()


def test_one_client_too_many_is_told_so(plain):
    sessions = [plain.session() for _ in range(64)]
    extra = plain.session(hello=False)
    assert [extra.line(), extra.line()] == ["huh? there are too many clients", None]
    sessions[0].send("bye")
    assert sessions[0].line() is None
    assert plain.session().greeting.startswith("connect ")


def test_a_client_that_never_reads_keeps_working_and_delays_nobody(plain):
    deaf = with_screen(plain)
    deaf.do("widget_add s a string")
    while "does not read its replies" not in plain.program.output():
        deaf.send(*["widget_set"] * 5000)
    deaf.send("widget_set s a 1 1 alive")
    assert plain.session().ask("info")[0].startswith("paneld-lcdproc ")
    plain.shows("alive")


def test_it_listens_on_loopback_alone_and_turns_a_browser_away(plain):
    addresses = [fields[1] for table in Path("/proc/net").glob("tcp*")
                 for fields in map(str.split, table.read_text().splitlines())
                 if fields[3] == "0A" and fields[1].endswith(f":{plain.port:04X}")]
    assert addresses == [f"{socket.htonl(socket.INADDR_LOOPBACK):08X}:{plain.port:04X}"]
    browser = plain.session(hello=False)
    browser.send("POST / HTTP/1.1\r", "Host: 127.0.0.1\r", "\r", "hello", "screen_add s")
    assert all(line.startswith("huh? ") for line in iter(browser.line, None))


def test_a_bad_command_line_or_a_busy_port_is_explained(plain, shared_daemon):
    for words, status, cause in [
        (["--prot", 1], 2, "did you mean --port?"),
        (["--port", 70000], 2, "65535"),
        (["--size=20"], 2, "columns and rows"),
        (["--region", "0x0+1+1"], 2, "400x240+0+40"),
        (["--keys", "a,,b"], 2, "commas"),
        (["--display"], 2, "needs a value"),
        (["--port", plain.port], 1, "stop LCDd"),
    ]:
        done = run(shared_daemon.socket, program("paneld-lcdproc"), "--port", 0, *words,
                   status=status)
        assert cause in done.stderr
