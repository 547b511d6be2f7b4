"""The date jumps under a running daemon, as when a gateway with no clock chip first reaches NTP."""

import glob
import os
import subprocess
import time
from pathlib import Path

import pytest

from harness import wait_until
from harness.pictures import RED, colors
from harness.programs import surfaces
from harness.rig import quick_options
from harness.sim import Sim

MODEL = "kenic-wvct"
DAY = 24 * 3600


@pytest.mark.parametrize("days", [3000, -3000])
def test_a_jump_of_the_date_neither_fires_nor_stops_a_timer(paneld, short_path, days):
    def set_date(offset):
        (short_path / "next").write_text(f"{offset:+}d\n")
        (short_path / "next").replace(short_path / "date")

    [library] = glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")
    faked = {"LD_PRELOAD": library, "FAKETIME_TIMESTAMP_FILE": str(short_path / "date"),
             "FAKETIME_NO_CACHE": "1", "FAKETIME_DONT_FAKE_MONOTONIC": "1",
             "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}
    options, settings = quick_options(MODEL)
    set_date(0)
    with Sim(MODEL, short_path, **options) as sim:
        daemon = paneld(MODEL, sim.link, env=faked, lease_timeout=DAY, **settings)
        assert "libfaketime" in Path(f"/proc/{daemon.pid}/maps").read_text()
        client = daemon.client()
        client.call("surface.create", name="lasting", background="red", ttl=DAY)
        wait_until(lambda: colors(sim.screenshot()) == {RED})
        client.call("display.acquire")
        client.call("surface.create", name="brief", ttl=0.5)

        set_date(days)
        seen = int(subprocess.check_output(["date", "+%s"], env=daemon.env))
        assert round((seen - time.time()) / DAY) == days

        wait_until(lambda: "brief" not in surfaces(client))
        assert "lasting" in surfaces(client) and client.call("display.info")["leased"]
        client.call("display.release")
        client.call("display.sync")
        # Only the heartbeat can notice this.
        sim.reboot()
        wait_until(lambda: colors(sim.screenshot()) == {RED})
        assert not sim.violations()
        daemon.stop()
