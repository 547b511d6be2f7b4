"""The command line, the configuration file and reloading it. The syntax has unit tests."""

import os
import re
import socket
import stat
import subprocess

import pytest

from harness import ROOT, TIMEOUT, program
from harness.daemon import config_text

EXIT_USAGE, EXIT_CONFIG = 2, 78


def run(*args):
    return subprocess.run([program("paneld"), *map(str, args)], capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, timeout=TIMEOUT)


def displays(directory, *names):
    return config_text(**{name: {"driver": "kenic-wvct", "device": directory / name}
                          for name in names})


def names(client):
    return [display["name"] for display in client.call("display.list")]


def test_help_lists_the_drivers_and_version_is_the_daemons(shared_daemon):
    assert "futaba-lc070" in run("--help").stdout
    version = shared_daemon.client().call("daemon.info")["version"]
    assert run("--version").stdout == f"paneld {version}\n"


@pytest.mark.parametrize("args, code, words", [
    ("--sokcet=x", EXIT_USAGE, "did you mean --socket?"),
    ("-z", EXIT_USAGE, "unknown option -z"),
    ("--config", EXIT_USAGE, "--config needs a value"),
    ("paneld.conf", EXIT_USAGE, "goes after --config"),
    ("--log-level loud", EXIT_USAGE, '"debug"'),
    ("--set baud", EXIT_USAGE, "KEY=VALUE"),
    ("--config x --driver kenic-wvct", EXIT_USAGE, "use one form"),
    ("--config /nowhere/x", EXIT_CONFIG, "/nowhere/x: cannot read it"),
    ("--driver kenic-wvct", EXIT_CONFIG, '"device" is missing'),
    ("--driver kenic-wvct --device /nowhere --set buad=1", EXIT_CONFIG, '--set: unknown key'),
])
def test_a_bad_command_line_is_explained(args, code, words):
    done = run("--check-config", *args.split())
    assert done.returncode == code and words in done.stderr


def test_the_shipped_file_has_no_display_and_valid_examples(tmp_path):
    shipped = ROOT / "conf" / "paneld.conf"
    assert "has no display" in run("--check-config", "--config", shipped).stdout
    edited = tmp_path / "paneld.conf"
    edited.write_text(re.sub(r"^#(?=[\[\w#])(?!scene|admin)", "", shipped.read_text(), flags=re.M))
    done = run("--check-config", "--config", edited)
    assert done.stdout.count("display ") == 5, done.stderr


def test_checking_reads_the_scene_file_too(tmp_path):
    config = tmp_path / "paneld.conf"
    config.write_text(displays(tmp_path, "a") + "scene = boot.json\r\n", encoding="utf-16")
    (tmp_path / "boot.json").write_text('\n{"mehtod": "draw.clear"}')
    done = run("--check-config", "--config", config)
    assert done.returncode == EXIT_CONFIG and f"{tmp_path}/boot.json:2: " in done.stderr


def test_with_no_display_it_serves_and_says_what_to_do(paneld):
    daemon = paneld(config="")
    assert names(daemon.client()) == []
    assert f"add a [display NAME] section to {daemon.config_path}" in daemon.log()


def test_a_reload_changes_the_displays_and_a_bad_one_changes_nothing(paneld, short_path):
    daemon = paneld(config=displays(short_path, "a", "b"))
    client = daemon.client()
    daemon.reload(displays(short_path, "c", "a"))
    assert names(client) == ["c", "a"]
    daemon.reload(displays(short_path, "d") + "buad = 9600\n")
    assert f'{daemon.config_path}:4: unknown key "buad"' in daemon.log()
    daemon.config_path.unlink()
    daemon.reload()
    assert names(client) == ["c", "a"]


def test_a_reload_changes_the_log_level(paneld):
    daemon = paneld(config="")
    daemon.reload("[paneld]\nlog_level = debug\n")
    client = daemon.client()
    client.notify("daemon.info", **{"forged\nline\x1b": 1})
    client.call("daemon.info")
    assert r'unknown parameter "forged\x0aline\x1b"' in daemon.log()


def test_two_links_to_one_device_are_refused(tmp_path):
    (tmp_path / "a").touch()
    (tmp_path / "b").symlink_to("a")
    (tmp_path / "paneld.conf").write_text(displays(tmp_path, "a", "b"))
    done = run("--check-config", "--config", tmp_path / "paneld.conf")
    assert ':6: display "a" already uses' in done.stderr


def test_the_socket_is_for_the_group_and_goes_with_the_daemon(paneld):
    daemon = paneld(config="", start=False)
    daemon.start(umask=0o077)
    assert stat.S_IMODE(os.stat(daemon.socket).st_mode) == 0o660
    daemon.stop()
    assert not daemon.socket.exists()


def test_only_a_stale_socket_is_replaced(paneld):
    daemon = paneld(config="", start=False)

    def refusal():
        done = run(*daemon.command[1:])
        assert done.returncode == 1
        return done.stderr

    daemon.socket.write_text("precious")
    assert "is not a socket" in refusal()
    assert daemon.socket.read_text() == "precious"
    daemon.socket.unlink()
    with socket.socket(socket.AF_UNIX) as stale:
        stale.bind(str(daemon.socket))
    daemon.start()
    assert "another program is listening" in refusal()
    assert daemon.client().call("daemon.info")["pid"] == daemon.pid


def test_display_list_can_be_narrowed_to_one(paneld, short_path):
    client = paneld(config=config_text(**{
        name: {"driver": "kenic-wvct", "device": short_path / name} for name in "ab"})).client()
    assert [display["name"] for display in client.call("display.list", display="b")] == ["b"]
    assert client.error("display.list", display="c").code == -32004
