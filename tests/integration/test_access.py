"""Who may connect, who is an administrator, and who owns a surface."""

import os
import shutil
from contextlib import contextmanager

import pytest

from harness import program
from harness.daemon import config_text

pytestmark = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as other users")

ALICE, BOB, CLIENTS, ADMINS = 64101, 64102, 64201, 64202
FORBIDDEN = -32002


@contextmanager
def acting_as(uid, gid, groups):
    old_gid, old_groups = os.getegid(), os.getgroups()
    try:
        os.setgroups(groups)
        os.setegid(gid)
        os.seteuid(uid)
        yield
    finally:
        os.seteuid(0)
        os.setegid(old_gid)
        os.setgroups(old_groups)


def connect(daemon, uid, gid=CLIENTS, groups=()):
    """The kernel records who made a connection, so it need not stay in that user's hands."""
    with acting_as(uid, gid, groups):
        return daemon.client()


def open_up(short_path, daemon):
    for folder in daemon.socket.parents:
        if folder.is_relative_to(short_path):
            folder.chmod(0o755)


@pytest.fixture
def daemon(paneld, short_path):
    display = config_text(main={"driver": "kenic-wvct", "device": short_path / "absent"})
    daemon = paneld(config=f"{display}[paneld]\nadmin_group = {ADMINS}\n")
    open_up(short_path, daemon)
    os.chown(daemon.socket, -1, CLIENTS)
    return daemon


def test_the_groups_decide_who_connects_and_who_administers(daemon):
    with pytest.raises(PermissionError):
        connect(daemon, ALICE, gid=ALICE)
    for uid, gid, groups, admin in [
        (0, 0, [], True),
        (ALICE, CLIENTS, [], False),
        (ALICE, ADMINS, [CLIENTS], True),
        (BOB, BOB, [CLIENTS, *range(60000, 60300), ADMINS], True),
    ]:
        info = connect(daemon, uid, gid, groups).call("daemon.info")
        assert (info["uid"], info["admin"]) == (uid, admin)


def test_only_administrators_get_their_methods_and_events(daemon):
    alice = connect(daemon, ALICE)
    guarded = [m["name"] for m in alice.call("rpc.discover")["methods"] if m["x-admin"]]
    assert guarded
    for method in guarded:
        assert alice.error(method).code == FORBIDDEN, method
    assert alice.error("events.subscribe", events=["touch", "trace"]).code == FORBIDDEN
    assert alice.call("events.subscribe", events=[]) == {"events": []}


def test_a_reload_takes_rights_from_those_already_connected(daemon):
    alice = connect(daemon, ALICE, groups=[ADMINS])
    alice.call("events.subscribe", events=["touch", "trace"])
    daemon.reload(daemon.config_path.read_text().replace("admin_group", "#"))
    assert not alice.call("daemon.info")["admin"]
    assert alice.call("events.subscribe", events=[]) == {"events": ["touch"]}


def test_a_surface_is_for_its_owners_user_and_administrators(daemon):
    surface = {"name": "hers", "x": 0, "y": 0, "w": 50, "h": 50}
    pixel = {"surface": "hers", "x": 1, "y": 1, "color": "red"}
    connect(daemon, ALICE).call("surface.create", **surface)
    bob = connect(daemon, BOB)
    for method, params in [("surface.create", surface), ("surface.update", surface),
                           ("draw.pixel", pixel), ("draw.clear", {"surface": "hers"}),
                           ("surface.destroy", {"name": "hers"})]:
        assert bob.error(method, **params).code == FORBIDDEN, method
    assert bob.call("draw.pixel", x=1, y=1, color="red") == {"status": "queued"}
    for allowed in connect(daemon, ALICE), connect(daemon, BOB, groups=[ADMINS]):
        assert allowed.call("draw.pixel", **pixel) == {"status": "queued"}


def test_an_ordinary_user_can_run_it_with_only_a_socket(paneld, short_path):
    daemon = paneld("kenic-wvct", short_path / "absent", start=False)
    open_up(short_path, daemon)
    os.chown(daemon.socket.parent, ALICE, ALICE)
    at = daemon.command.index("--state-dir")
    del daemon.command[at:at + 2]
    # The build folder may be closed to other users, and so may the place for coverage counts.
    daemon.command[0] = shutil.copy(program("paneld"), short_path)
    daemon.env["GCOV_PREFIX"] = str(daemon.socket.parent)
    daemon.start(user=ALICE, group=ALICE, extra_groups=[])
    assert connect(daemon, ALICE).call("daemon.info")["admin"]
    assert f"assets go in {daemon.socket}.state" in daemon.log()
