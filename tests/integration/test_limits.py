"""Each limit, and clients that behave badly while another must go on being served."""

import base64
import json
import os
import random
import resource
import socket
import struct
import threading
import zlib
from contextlib import contextmanager
from pathlib import Path

import pytest
from PIL import Image

from harness import TIMEOUT, wait_until
from harness.client import Client
from harness.pictures import encoded
from harness.programs import surfaces

MIB = 1 << 20
LIMIT, LEASED = -32003, -32005
HEAD = '{"jsonrpc":"2.0","id":7,"method":"daemon.info"'
DISCOVER = b'{"jsonrpc":"2.0","id":1,"method":"rpc.discover"}\n'
# Well below what the hogs offer, with room for a sanitizer's share.
MEMORY_BOUND = 256 * MIB
MEMORY_CAP = 512 * MIB  # the service's MemoryMax


@pytest.fixture
def client(shared_daemon):
    with shared_daemon.client() as connection:
        yield connection


@pytest.fixture
def capped(monkeypatch):
    """`with capped(daemon)` puts it under the cap on memory, and checks the bound at the end."""
    monkeypatch.setenv("ASAN_OPTIONS", os.environ.get("ASAN_OPTIONS", "")
                       + f":quarantine_size_mb=1:hard_rss_limit_mb={MEMORY_CAP // MIB}")

    @contextmanager
    def cap(daemon):
        maps, before = Path(f"/proc/{daemon.pid}/maps").read_text(), daemon.memory()
        # A sanitizer reserves far more addresses than it uses.
        if "libasan" not in maps and "libtsan" not in maps:
            resource.prlimit(daemon.pid, resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
        yield daemon
        # ThreadSanitizer keeps several bytes for each of the program's.
        assert daemon.memory("VmHWM") - before < MEMORY_BOUND * (8 if "libtsan" in maps else 1)

    return cap


@pytest.fixture
def daemon(capped, paneld, short_path):
    """A daemon of the test's own, with no panel."""
    with capped(paneld("kenic-wvct", short_path / "absent")) as daemon:
        yield daemon


@pytest.fixture
def panel(capped, rig):
    panel = rig()
    with capped(panel.daemon):
        yield panel


@pytest.fixture
def many_descriptors():
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if hard < 1200:
        pytest.skip("too few descriptors are allowed here")
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 1200), hard))
    yield
    resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))


def limit_in(reply):
    """The name of the limit that refused a request, or None."""
    error = reply.get("error", {}) if isinstance(reply, dict) else {}
    return error["data"]["limit"] if error.get("code") == LIMIT else None


def assert_served(client):
    assert client.call("draw.pixel", key="probe", x=0, y=0, color="red")["status"]


def connections(client):
    return client.call("daemon.info")["clients"]


def offer(sock, data):
    """Sends what the socket takes at once, and returns the rest."""
    try:
        return data[sock.send(data, socket.MSG_DONTWAIT):]
    except (BlockingIOError, ConnectionError):
        return data


LINES = {
    "line_bytes": (16 * MIB, lambda size: HEAD + " " * (size - len(HEAD) - 1) + "}"),
    "json_values": (100_000, lambda count: HEAD + ',"x":[' + ",".join("0" * (count - 5)) + "]}"),
    "nesting": (32, lambda depth: HEAD + ',"x":' + "[" * (depth - 1) + "]" * (depth - 1) + "}"),
    "batch_calls": (4096, lambda count: "[" + ",".join([HEAD + "}"] * count) + "]"),
}


@pytest.mark.parametrize("name", LINES)
def test_a_line_may_reach_each_limit_but_not_pass_it(client, name):
    limit, line = LINES[name]
    client.write(f"{line(limit)}\r\n{line(limit + 1)}\n")
    at, over = client.read_json(), client.read_json()
    assert "result" in (at[-1] if name == "batch_calls" else at)
    assert limit_in(over) == name and name in over["error"]["message"]
    assert over["id"] == (None if name == "batch_calls" else 7)
    assert client.call("daemon.info")["limits"][name] == limit


def test_brackets_inside_text_do_not_count(client):
    client.write(HEAD + r',"x":"\\\"' + "[{," * 200 + r'\\"}' + "\n")
    assert "result" in client.read_json()


def test_surfaces_and_elements_are_limited(client):
    def fill(method, params, count):
        replies = []
        for start in range(0, count, 2000):
            numbers = range(start, min(start + 2000, count))
            client.write_json([client.request(method, **params(i)) for i in numbers])
            replies += client.read_json()
        return [limit_in(reply) for reply in replies if "error" in reply]

    refused = fill("surface.create", lambda i: dict(name=f"s{i}", x=0, y=0, w=200, h=99), 257)
    assert refused == ["surfaces"]
    refused = fill("draw.pixel", lambda i: dict(surface="s0", key=str(i), x=i % 200, y=i // 200,
                                                color="red", wait=False), 10_001)
    assert refused == ["elements"]


def test_a_small_file_of_a_huge_picture_is_refused(daemon):
    def chunk(kind, data):
        body = kind + data
        return struct.pack(">I", len(data)) + body + struct.pack(">I", zlib.crc32(body))

    side = 16_000
    png = (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0))
           + chunk(b"IDAT", zlib.compress(bytes((side // 8 + 1) * side), 1)) + chunk(b"IEND", b""))
    client = daemon.client()
    error = client.error("draw.image", x=0, y=0, data=base64.b64encode(png).decode())
    assert (error.code, error.data) == (LIMIT, {"limit": "image_pixels"})
    assert_served(client)


def test_a_byte_at_a_time_is_understood_and_delays_nobody(shared_daemon, client):
    with shared_daemon.client() as slow:
        for byte in '\ufeff{"jsonrpc":"2.0","id":"温","method":"daemon.info"}\r\n'.encode():
            slow.write(bytes([byte]))
            assert_served(client)
        assert slow.read_json()["id"] == "温"


def test_a_client_that_never_reads_is_held_back_and_loses_nothing(daemon):
    client, deaf = daemon.client(), daemon.client()
    count = 300
    deaf.socket.sendall(DISCOVER * count)
    deaf.socket.sendall(b'{"jsonrpc":"2.0","method":"surface.create","params":'
                        b'{"name":"late","x":0,"y":0,"w":9,"h":9}}\n')
    deaf.half_close()
    for _ in range(20):
        assert "late" not in json.dumps(client.call("surface.list"))
    assert sum(1 for _ in iter(deaf.read_line, b"")) == count


def test_many_that_never_read_are_cut_off_before_memory_runs_out(daemon):
    client = daemon.client()
    count = 12 * MIB // len(json.dumps(client.call("rpc.discover"), separators=(",", ":")))
    for _ in range(25):
        daemon.client().socket.sendall(b"[" + b",".join([DISCOVER.strip()] * count) + b"]\n")
        assert_served(client)
    wait_until(lambda: connections(client) < 10)
    assert client.call("rpc.discover")["methods"]
    assert "total_output_bytes" in daemon.log()


def test_unfinished_lines_give_way_to_a_client_with_a_long_one(daemon):
    client, hogs = daemon.client(), [daemon.client() for _ in range(30)]
    junk = memoryview(b" " * (15 * MIB))
    left = [junk] * len(hogs)
    while sum(len(junk) - len(rest) for rest in left) < 46 * MIB:
        left = [offer(hog.socket, rest) for hog, rest in zip(hogs, left)]
        assert_served(client)
    client.write(HEAD + " " * MIB + "}\n")
    assert "result" in client.read_json()

    def has_reply(hog):
        try:
            return hog.socket.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
        except BlockingIOError:
            return False

    victim = wait_until(lambda: next(filter(has_reply, hogs), None))
    assert limit_in(victim.read_json()) == "input_bytes"
    victim.write("the rest of it\n")
    assert_served(victim)


def test_long_lines_from_many_clients_wait_rather_than_fail(daemon):
    line = (HEAD + "}" + " " * (5 * MIB) + "\n").encode()
    senders = [daemon.client() for _ in range(8)]
    threads = [threading.Thread(target=s.socket.sendall, args=(line,)) for s in senders]
    for thread in threads:
        thread.start()
    # Only a machine so slow that a line took the whole grace period may refuse one.
    assert {limit_in(sender.read_json()) for sender in senders} - {"input_bytes"} == {None}
    for thread in threads:
        thread.join(TIMEOUT)


def test_a_flood_starves_neither_the_panel_nor_another_client(panel):
    flooder, stop = panel.daemon.client(), threading.Event()
    burst = b'{"jsonrpc":"2.0","method":"draw.pixel","params":{"key":"f","x":%d,"y":0,' \
            b'"color":"red"}}\n'
    bursts = b"".join(burst % (i % 100) for i in range(5000))

    def flood():
        while not stop.is_set():
            flooder.socket.sendall(bursts)

    flooder.socket.sendall(bursts)
    thread = threading.Thread(target=flood)
    thread.start()
    try:
        for x in range(5):
            assert panel.client.call("draw.pixel", x=x, y=50, color="lime") == {"status": "shown"}
    finally:
        stop.set()
        thread.join(TIMEOUT)
    assert panel.sim.screenshot().getpixel((4, 50)) == (0, 255, 0)


def test_half_a_batch_from_a_vanished_client_changes_nothing(daemon):
    client = daemon.client()
    wait_until(lambda: connections(client) == 1)
    descriptors = daemon.descriptors()
    with daemon.client() as ghost:
        create = ghost.request("surface.create", name="ghost", x=0, y=0, w=9, h=9, persist=True)
        ghost.call("daemon.info")
        ghost.write(json.dumps([create, create])[:-20])
    wait_until(lambda: connections(client) == 1 and daemon.descriptors() == descriptors)
    assert "ghost" not in json.dumps(client.call("surface.list"))


def test_a_client_that_vanishes_while_its_batch_is_under_way_leaves_nothing(panel):
    picture = encoded(Image.new("RGB", (400, 400), "red"))
    for waits_for in "the decoder", "the panel":
        with panel.daemon.client() as ghost:
            ghost.write_json([ghost.request("surface.create", name="ghost")] + [
                ghost.request("draw.image", surface="ghost", x=x, y=0, data=picture)
                for x in range(10)] + [ghost.request("draw.pixel", key=waits_for, x=0, y=0)])
            if waits_for == "the panel":
                wait_until(lambda: "ghost" in surfaces(panel.client))
        wait_until(lambda: "result" in panel.client.reply(
            panel.client.send("draw.remove", key=waits_for)))
        wait_until(lambda: connections(panel.client) == 1)
        assert panel.client.call("display.sync") == {"status": "shown"}
        assert list(surfaces(panel.client)) == ["main"] and not panel.sim.screenshot().getbbox()


def test_a_flood_of_bad_requests_is_answered_and_does_not_reach_the_log(daemon):
    client, log = daemon.client(), daemon.log
    wait_until(lambda: "absent" in log())
    before, count = log(), 1000
    lines = ["not JSON", '{"jsonrpc":"2.0","method":"draw.text"}', HEAD + ',"params":{"x":1}}']
    client.write("".join(f"{line}\n" for line in lines) * count)
    assert all("error" in client.read_json() for _ in range(2 * count))
    assert_served(client)
    assert log() == before


def test_a_lease_that_is_never_released_ends_with_its_connection(panel):
    holder = panel.daemon.client()
    holder.call("display.acquire")
    assert panel.client.error("display.acquire").code == LEASED
    assert panel.client.call("draw.pixel", x=5, y=5, color="red") == {"status": "queued"}
    # It goes while the daemon has stopped reading from it.
    holder.socket.sendall(DISCOVER * 300)
    assert_served(panel.client)
    holder.close()
    wait_until(lambda: panel.sim.screenshot().getpixel((5, 5)) == (255, 0, 0))


def test_a_thousand_clients_all_get_every_touch(panel, many_descriptors):
    clients = [panel.daemon.client() for _ in range(1000)]
    for client, id in [(client, client.send("events.subscribe", events=["touch"]))
                       for client in clients]:
        client.result(id)
    panel.client.call("events.subscribe", events=["touch"])
    touches = []
    for x in 100, 200, 300:
        panel.sim.tap(x, 100)
        touches += [panel.client.event("touch", type=kind) for kind in ("down", "up")]
    for client in clients:
        assert [client.event("touch", type=touch["type"]) for touch in touches] == touches


def test_the_client_beyond_the_limit_is_told_so_and_the_log_stays_short(paneld, many_descriptors):
    daemon = paneld(config="", wrapper=["prlimit", "--nofile=256:"])
    first = daemon.client()
    wait_until(lambda: connections(first) == 1)
    clients = [daemon.client() for _ in range(1023)]
    for _ in range(100):
        with Client(daemon.socket) as extra:
            extra.send("daemon.info")
            assert limit_in(extra.read_json()) == "clients"
    assert 1 <= daemon.log().count("refused a client") < 40
    clients[0].close()
    wait_until(lambda: connections(first) == 1023)
    assert connections(daemon.client()) == 1024


def test_running_out_of_descriptors_turns_clients_away_only_for_the_time_being(daemon):
    client = daemon.client()
    assert_served(client)
    soft, hard = resource.prlimit(daemon.pid, resource.RLIMIT_NOFILE)

    resource.prlimit(daemon.pid, resource.RLIMIT_NOFILE, (daemon.descriptors() + 8, hard))
    assert limit_in(daemon.client().read_json()) == "descriptors"

    resource.prlimit(daemon.pid, resource.RLIMIT_NOFILE, (3, hard))
    patient = daemon.client()
    id = patient.send("daemon.info")
    wait_until(lambda: "cannot accept a client" in daemon.log())
    assert_served(client)
    # A loop that spun would never be seen asleep.
    with open(f"/proc/{daemon.pid}/stat", "rb", buffering=0) as status:
        wait_until(lambda: b") S " in os.pread(status.fileno(), 99, 0))

    resource.prlimit(daemon.pid, resource.RLIMIT_NOFILE, (soft, hard))
    assert patient.result(id)["name"] == "paneld"


def test_a_full_disk_is_reported_and_saving_goes_on_afterwards(daemon):
    client = daemon.client()
    limits = resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE)
    # The log is a file too, and needs some room.
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (16_384, limits[1]))
    client.batch([("draw.pixel", dict(key=f"k{i}", x=i, y=1, color="red")) for i in range(700)])
    wait_until(lambda: "File too large" in daemon.log())
    assert_served(client)

    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, limits)
    picture = client.call("display.screenshot")
    daemon.restart()
    wait_until(lambda: daemon.client().call("display.screenshot") == picture)


def test_a_full_disk_refuses_an_asset_and_keeps_the_former_one(daemon):
    client = daemon.client()
    client.call("asset.put", name="logo", data=encoded(Image.new("RGB", (9, 9))))
    limits = resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (16_384, limits[1]))
    noise = encoded(Image.frombytes("RGB", (90, 90), random.Random(1).randbytes(3 * 90 * 90)))
    for _ in range(50):
        assert "File too large" in client.error("asset.put", name="logo", data=noise).message
    assert 1 <= daemon.log().count("File too large") < 40
    daemon.kill()
    daemon.restart()
    assert [asset["width"] for asset in daemon.client().call("asset.list")] == [9]


def test_overlap_is_limited_and_what_fits_is_not_rendered_once_for_each_element(panel):
    hog, other = panel.daemon.client(), panel.client
    other.call("surface.create", name="label", w=80, h=16, z=1)
    calls = [hog.request("draw.rect", key=str(number), x=0, y=0, w=800, h=480, stroke="red")
             for number in range(2500)]
    hog.write_json(calls)
    assert other.call("draw.text", surface="label", x=0, y=0, text="served") == {"status": "shown"}
    replies = [hog.reply(call["id"]) for call in calls]
    drawn = sum(reply.get("result") == {"status": "shown"} for reply in replies)
    assert 1800 < drawn < 2000
    assert {reply["error"]["data"]["limit"] for reply in replies[drawn:]} == {"client_render_ms"}
    assert panel.sim.screenshot().getpixel((799, 479)) == (255, 0, 0)


def test_a_batch_that_takes_too_long_is_cut_short(daemon):
    client = daemon.client()
    calls = [client.request("draw.qr", key="code", x=0, y=0, size=400, text="é" * 1400)
             for _ in range(1800)]
    client.write(json.dumps(calls, ensure_ascii=False) + "\n")
    replies = [client.reply(call["id"]) for call in calls]
    assert all("result" in reply for reply in replies[:64])
    assert replies[-1]["error"]["data"] == {"limit": "batch_ms"}
    assert client.call("draw.remove", key="code") == {"status": "queued"}
