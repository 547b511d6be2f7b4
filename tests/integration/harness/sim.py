"""A running panelsim, and its control socket."""

import base64
import io
import re
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

from . import TIMEOUT, program, wait_until
from .client import Client


def _text(value):
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value)


class Sim:
    """`options` are settings, as docs/panelsim.md lists them.

    `.link` is the device to give the daemon, and `.url` is the live page if `http` is set.
    """

    def __init__(self, model, directory, transport="pty", http=False, link=None, **options):
        directory = Path(directory)
        directory.mkdir(parents=True, exist_ok=True)
        # Several emulators may share a folder, and a socket's path must be short.
        self._private = tempfile.TemporaryDirectory(prefix="panelsim-")
        private = Path(self._private.name)
        self.model = model
        self.link = str(link or directory / f"link-{private.name[-8:]}")
        self.control = str(private / "control")
        self._output = private / "output"
        self._client = None
        command = [program("panelsim"), "--model", model, "--link", self.link]
        command += ["--control", self.control, "--transport", transport]
        command += ["--http", "0"] if http else []
        for key, value in options.items():
            command += ["--set", f"{key}={_text(value)}"]
        with self._output.open("wb") as output:
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        try:
            wait_until(lambda: self.process.poll() is not None or " is at " in self.output())
            assert self.process.poll() is None, f"panelsim did not start:\n{self.output()}"
            self._client = Client(self.control)
        except BaseException:
            self.process.kill()
            self.process.wait()
            self._private.cleanup()
            raise
        self.url = re.search(r"http://\S+", self.output()).group() if http else None

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.stop()

    def stop(self):
        """Ends it, and fails on a sanitizer report or a bad exit code. It may be called twice."""
        if not self._client:
            return
        self._client.close()
        self._client = None
        self.process.terminate()
        try:
            code = self.process.wait(TIMEOUT)
        finally:
            self.process.kill()
            self.process.wait()
            output = self.output()
            self._private.cleanup()
        assert code == 0 and "runtime error" not in output, f"panelsim gave {code}:\n{output}"

    close = stop

    def output(self):
        """What it has printed."""
        return self._output.read_text(errors="replace")

    def call(self, method, /, **params):
        return self._client.call(method, **params)

    def png(self):
        return base64.b64decode(self.call("screenshot")["png"])

    def screenshot(self):
        """An RGB image."""
        return Image.open(io.BytesIO(self.png())).convert("RGB")

    def state(self):
        return self.call("state")

    def stats(self, reset=False):
        return self.call("stats", reset=reset)

    def violations(self, clear=False):
        """Those that the host caused, each with "kind", "message" and "time"."""
        return self.call("violations", clear=clear)["violations"]

    def induced(self):
        """Those that followed from an injected fault."""
        return self.call("violations")["induced"]

    def mark(self):
        """The number of the next log entry, to give as `since` later."""
        return self.call("log", limit=0)["end"]

    def log(self, since=0):
        """The log's entries, each with its raw bytes added as "bytes"."""
        entries, end = [], self.mark()
        while since < end:
            page = self.call("log", since=since)
            entries += page["entries"]
            since = page["next"]
        return [dict(entry, bytes=bytes.fromhex(entry["hex"])) for entry in entries]

    def commands(self, since=0, name=None):
        """The log's commands, or only those called `name`."""
        return [
            entry
            for entry in self.log(since)
            if entry["kind"] == "command" and name in (None, entry["name"])
        ]

    def wait_idle(self):
        """Waits until all that the host has written is drawn and answered."""
        wait_until(lambda: self.stats()["idle"])

    def touch(self, x, y):
        """Puts the finger down, or moves it."""
        self.call("touch", type="down", x=x, y=y)

    move = touch

    def release(self):
        self.call("touch", type="up")

    def tap(self, x, y):
        self.call("touch", type="tap", x=x, y=y)

    def fault(self, kind, **params):
        self.call("fault", kind=kind, **params)

    def clear_faults(self):
        self.fault("clear")

    def reboot(self):
        self.call("reboot")

    def unplug(self, power_cycle=True):
        self.call("unplug", power_cycle=power_cycle)

    def plug(self):
        self.call("plug")

    def configure(self, **settings):
        return self.call("configure", **settings)
