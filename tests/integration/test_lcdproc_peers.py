"""The LCDproc bridge with Debian's own clients, and beside Debian's LCDd."""

import re
import signal
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from PIL import ImageColor

from harness import wait_until
from harness.glass import glass
from harness.pictures import colors
from harness.lcdd import LCDd
from harness.lcdproc import Bridge, Session
from harness.programs import Background

CLIENT_SCREENS = ("CPU Iface Memory Load TimeDate About SMP-CPU OldTime BigClock Uptime Battery "
                  "CPUGraph ProcSize Disk MiniClock").split()

# What each of the client's screens says.
PATTERNS = {
    "C": r"CPU .*Usr +[\d.]+% +Nice +[\d.]+% Sys +[\d.]+% +Idle +[\d.]+% 0% +100%",
    "M": r".*\d\w? +Totl +\d.* Free +\d.* E +F +E +F",
    "L": r"LOAD +\d+\.\d\d.* \d+ 0",
    "K": r"\d\d:\d\d:\d\d",
}


def on_glass(bridge, screen):
    """Whether the panel has ink for each character, digit and bar, and none for a space."""
    for text in bridge.drawn("draw.text"):
        width = text["size"] // 2
        for index, character in enumerate(text["text"]):
            x, y = text["x"] + index * width, text["y"]
            cell = screen.crop((x, y, x + width, y + 2 * width))
            if (len(colors(cell)) > 1) != (character != " "):
                return False
    for digit in bridge.drawn("draw.digits"):
        x, y, size = digit["x"], digit["y"], digit["size"]
        width = size // 4 if digit["text"] == ":" else size * 2 // 3
        if len(colors(screen.crop((x, y, x + width, y + size)))) != 2:
            return False
    return all(
        abs(shown - asked) < 8 for bar in bridge.drawn("draw.rect")
        for shown, asked in zip(screen.getpixel((bar["x"], bar["y"])),
                                ImageColor.getrgb(bar["fill"])))


@pytest.mark.parametrize("model", ["kenic-wvct", "futaba-lc070", "ycon-p020"])
def test_the_lcdproc_client_shows_cpu_memory_load_and_clock(rig, short_path, model):
    panel = rig(model, sim={"draw_scale": 0.01})
    config = short_path / "lcdproc.conf"
    config.write_text("".join(f"[{name}]\nActive=false\n" for name in CLIENT_SCREENS))

    def said():
        return " ".join(bridge.texts()) + "".join(bridge.texts("draw.digits"))

    def caught(client, pattern):
        """Holds the client still if the panel shows its screen."""
        if not re.fullmatch(pattern, said()):
            return False
        client.send_signal(signal.SIGSTOP)
        if on_glass(bridge, glass(panel)) and re.fullmatch(pattern, said()):
            return True
        client.send_signal(signal.SIGCONT)

    with Bridge(short_path / "bridge", panel.daemon) as bridge:
        for letter, pattern in PATTERNS.items():
            with Background(panel.daemon.socket, "lcdproc", "-f", "-c", config, "-s", "127.0.0.1",
                            "-p", bridge.port, letter) as client:
                try:
                    wait_until(lambda: caught(client.process, pattern))
                finally:
                    print(letter, "said", said())
        assert "warning" not in bridge.program.output()


PERL = """
use IO::LCDproc;
my $client = IO::LCDproc::Client->new(name => "perl", host => "127.0.0.1", port => shift);
my $screen = IO::LCDproc::Screen->new(name => "pumps");
my $title = IO::LCDproc::Widget->new(name => "title", type => "title");
my $line = IO::LCDproc::Widget->new(name => "line", align => "right", xPos => 1, yPos => 2);
$client->add($screen);
$screen->add($title, $line);
$client->connect();
$client->initialize();
$title->set(data => "Pumps on $client->{width}x$client->{height}");
while (<STDIN>) { chomp; $line->set(data => $_); $client->flushAnswers() }
"""


def test_a_perl_script_shows_and_updates_its_screen(rig, short_path):
    panel = rig()
    with Bridge(short_path / "bridge", panel.daemon) as bridge, \
            Background(panel.daemon.socket, "perl", "-e", PERL, bridge.port) as script:
        for reading in "3.5 bar", '12 "bar"':
            script.write(reading + "\n")
            bridge.shows("Pumps on 40x6", reading)
            wait_until(lambda: on_glass(bridge, glass(panel)))
            title, line = bridge.drawn("draw.text")
            assert line["x"] == title["x"] + (40 - len(reading)) * 16


@pytest.fixture
def both(shared_daemon, short_path):
    """Two functions that open a session: with the bridge, and with an LCDd of our own."""
    with ExitStack() as stack:
        lcdd = stack.enter_context(LCDd(short_path, ServerScreen="no", WaitTime=3600))
        bridge = stack.enter_context(Bridge(short_path / "bridge", shared_daemon, "--size", "20x4",
                                            "--duration", 3600, tap=False))
        yield bridge.session, lambda hello=True: stack.enter_context(
            closing(Session(lcdd.port, hello)))


def transcript(session, commands):
    """Each command with its replies. What follows "huh?" is for people, and differs."""
    result = []
    # LCDd loses input when much of it comes at once.
    for start in range(0, len(commands), 20):
        part = commands[start:start + 20]
        session.send(*(f"{command}\nnoop" for command in part))
        result += [(command, [re.sub(r"^huh\? .+", "huh?", reply) for reply in session.replies()])
                   for command in part]
    return result


def test_the_replies_are_those_of_lcdd(both):
    commands = (Path(__file__).parent / "lcdproc_commands.txt").read_text().splitlines()
    commands += ["", "   ", "test_func a\tb\r", 'test_func a\r"b\rc"', "  test_func  a  "]
    results = []
    for connect in both:
        session = connect(hello=False)
        session.send("screen_add early")
        assert session.line().startswith("huh? ")
        results.append(transcript(session, commands))
        session.send("bye")
        assert all(line.startswith(("listen ", "ignore ")) for line in iter(session.line, None))
    assert results[0] == results[1]


def test_listen_and_ignore_follow_priorities_as_with_lcdd(both):
    for connect in both:
        first, second = connect(), connect()
        first.do("screen_add a")
        first.hears("listen a")
        first.do("screen_add b", "screen_set b -priority foreground")
        first.hears("ignore a", "listen b")
        second.do("screen_add a", "screen_set a -priority alert")
        first.hears("ignore b")
        second.hears("listen a")
        second.do("screen_set a -timeout 1")
        second.hears("ignore a")
        first.hears("listen b")
        assert second.ask("screen_del a")[0].startswith("huh? ")
        first.do("screen_set b -priority 200")
        first.hears("ignore b", "listen a")
        first.do("screen_set b -priority 64")
        first.hears("ignore a", "listen b")
        first.do("screen_del b")
        first.hears("ignore b", "listen a")
        first.do("screen_set a -priority hidden")
        first.hears("ignore a")
