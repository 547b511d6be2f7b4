"""The Python module, blocking and asyncio, against the real daemon."""

import asyncio
import io
import signal
import socket
import sys
import threading

import pytest
from PIL import Image

from harness import TIMEOUT, wait_until
from harness.pictures import RED
from harness.programs import PYTHON_PATH, surfaces
from harness.rig import Rig

sys.path.insert(0, str(PYTHON_PATH))
import paneld  # noqa: E402
import paneld.aio  # noqa: E402


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with Rig(tmp_path_factory.mktemp("py")) as rig:
        yield rig


@pytest.fixture
def dropper(short_path):
    """A server that reads one line from each connection and hangs up. Gives its path and lines."""
    lines = []
    with socket.socket(socket.AF_UNIX) as server:
        server.bind(str(short_path / "s"))
        server.listen()

        def serve():
            try:
                while True:
                    with server.accept()[0] as link, link.makefile() as stream:
                        lines.append(stream.readline())
            except OSError:
                pass

        thread = threading.Thread(target=serve)
        thread.start()
        yield short_path / "s", lines
        server.shutdown(socket.SHUT_RDWR)
        thread.join()


def test_keyword_arguments_and_bytes_reach_the_panel(shared):
    picture = io.BytesIO()
    Image.new("RGB", (4, 4), RED).save(picture, "PNG")
    with paneld.Client(shared.daemon.socket) as panel:
        assert panel.draw.image(x=10, y=10, data=picture.getvalue()) == {"status": "shown"}
        assert panel.display.info()["width"] == 800
    assert shared.sim.screenshot().getpixel((11, 11)) == RED


def test_the_socket_comes_from_the_environment(shared, monkeypatch):
    monkeypatch.setenv("PANELD_SOCKET", str(shared.daemon.socket))
    with paneld.Client(display="default", surface="main") as panel:
        assert panel.daemon.info()["pid"] == shared.daemon.pid


def test_a_batch_gives_its_results_or_names_the_call_that_failed(shared):
    with paneld.Client(shared.daemon.socket) as panel:
        with panel.batch() as batch:
            batch.draw.pixel(x=1, y=1, color="red")
            batch.daemon.info()
        assert batch.results[0] == {"status": "shown"} and batch.results[1]["name"] == "paneld"
        with pytest.raises(paneld.RpcError) as caught, panel.batch() as batch:
            batch.daemon.info()
            batch.draw.pixel(x=1, y=1, color="nocolour")
    error = caught.value
    assert (error.code, error.param, error.index) == (paneld.Code.PARAMS, "color", 1)


def test_a_batch_whose_block_raises_is_not_sent(shared):
    with paneld.Client(shared.daemon.socket) as panel:
        with pytest.raises(KeyError), panel.batch() as batch:
            batch.surface.create(name="never")
            raise KeyError
        assert "never" not in str(panel.surface.list())


def test_a_batch_over_the_limit_fails_and_the_connection_lives(shared):
    with paneld.Client(shared.daemon.socket) as panel:
        with pytest.raises(paneld.RpcError) as caught, panel.batch() as batch:
            for _ in range(5000):
                batch.daemon.info()
        assert caught.value.code == paneld.Code.LIMIT
        assert panel.daemon.info()["name"] == "paneld"


def test_a_late_reply_is_a_timeout_and_confuses_no_later_call(shared):
    with paneld.Client(shared.daemon.socket, timeout=0.01) as panel:
        shared.daemon.process.send_signal(signal.SIGSTOP)
        try:
            wait_until(lambda: ") T " in open(f"/proc/{shared.daemon.pid}/stat").read())
            with pytest.raises(paneld.Timeout):
                panel.display.info()
        finally:
            shared.daemon.process.send_signal(signal.SIGCONT)
        panel.timeout = TIMEOUT
        assert panel.daemon.info()["name"] == "paneld"


def test_a_missing_daemon_is_named(short_path):
    with pytest.raises(paneld.Disconnected, match="none.sock.*is paneld running"):
        paneld.Client(short_path / "none.sock").daemon.info()
    with pytest.raises(paneld.Disconnected, match="none.sock"):
        asyncio.run(paneld.aio.Client(short_path / "none.sock").daemon.info())


def test_a_call_that_was_cut_off_is_not_repeated(dropper):
    path, lines = dropper

    async def beep():
        async with paneld.aio.Client(path, reconnect=True) as panel:
            await panel.display.beep(ms=2)

    with paneld.Client(path, reconnect=True) as panel, pytest.raises(paneld.Disconnected):
        panel.display.beep(ms=1)
    with pytest.raises(paneld.Disconnected):
        asyncio.run(beep())
    assert len(lines) == 2 and '"ms":1' in lines[0] and '"ms":2' in lines[1]


def test_after_a_restart_the_blocking_client_redraws_and_resubscribes(rig):
    rig = rig()
    plain = paneld.Client(rig.daemon.socket)
    plain.connect()
    with paneld.Client(rig.daemon.socket, reconnect=True,
                       on_connect=lambda panel: panel.surface.create(name="mine")) as panel:
        panel.subscribe("touch")
        assert list(panel.events(0)) == []
        rig.daemon.restart()
        rig.connect()
        panel.draw.pixel(surface="mine", x=0, y=0, color="red")
        rig.sim.tap(400, 200)
        event = next(panel.events(TIMEOUT))
    assert (event.name, event["type"], event["surface"]) == ("touch", "down", "mine")
    with pytest.raises(paneld.Disconnected):
        plain.daemon.info()


def test_asyncio_tasks_share_a_client_across_a_restart(rig):
    rig = rig()

    async def main():
        connections = asyncio.Queue()

        async def draw(panel):
            async with panel.batch() as batch:
                batch.surface.create(name="mine")
            connections.put_nowait(batch.results)

        async with paneld.aio.Client(rig.daemon.socket, surface="mine", reconnect=True,
                                     on_connect=draw) as panel:
            await panel.subscribe("touch")
            await asyncio.gather(*(panel.draw.pixel(x=x, y=0, color="red") for x in range(20)))
            assert rig.sim.screenshot().crop((0, 0, 20, 1)).getcolors() == [(20, RED)]
            assert connections.qsize() == 1
            connections.get_nowait()

            event = asyncio.ensure_future(panel.events().__anext__())
            rig.daemon.restart()
            rig.connect()
            await connections.get()
            assert "mine" in surfaces(rig.client)
            rig.sim.tap(400, 200)
            assert (await event)["type"] == "down"

    asyncio.run(asyncio.wait_for(main(), 2 * TIMEOUT))
