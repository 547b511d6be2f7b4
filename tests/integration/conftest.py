"""Fixtures that every test file can use."""

import itertools
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from harness.daemon import Daemon
from harness.rig import Rig


@pytest.fixture
def short_path():
    """Like tmp_path, but short enough for a socket's path whatever the test is called."""
    path = Path(tempfile.mkdtemp(prefix="paneld-"))
    yield path
    for log in sorted(path.rglob("*.log")):
        # pytest shows this only for a test that failed.
        print(f"--- {log.relative_to(path)}\n{log.read_text(errors='replace')[-4000:]}")
    shutil.rmtree(path, ignore_errors=True)


def factory(kind, directory):
    numbers = itertools.count()
    with ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(
            kind(directory / str(next(numbers)), *args, **options))


@pytest.fixture
def rig(short_path):
    """rig(model="kenic-wvct", sim={...}, **settings) starts a harness.rig.Rig."""
    yield from factory(Rig, short_path / "rig")


@pytest.fixture
def paneld(short_path):
    """paneld(...) starts a harness.daemon.Daemon with no emulator."""
    yield from factory(Daemon, short_path / "daemon")


@pytest.fixture(scope="module")
def shared_daemon():
    """One daemon for all the tests of a file. Its display has no panel."""
    with tempfile.TemporaryDirectory(prefix="paneld-") as directory:
        with Daemon(directory, "kenic-wvct", Path(directory) / "absent") as daemon:
            yield daemon
