"""Runs client programs against a daemon."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from . import BUILD, ROOT, TIMEOUT, program, wait_until
from .daemon import SANITIZER_REPORT

EXAMPLES = ROOT / "clients" / "examples"
PYTHON_PATH = ROOT / "clients" / "python"


def environment(socket):
    """The built programs and the Python module, and no socket but this one."""
    return {**os.environ, "PANELD_SOCKET": str(socket), "PYTHONPATH": str(PYTHON_PATH),
            "PYTHONDONTWRITEBYTECODE": "1",
            "PATH": f"{BUILD}:{Path(sys.executable).parent}:{os.environ['PATH']}"}


def run(socket, *command, status=0, input="", timeout=2 * TIMEOUT, **options):
    """Runs a command to its end, and checks its exit code."""
    done = subprocess.run(list(map(str, command)), env=environment(socket), input=input,
                          capture_output=True, encoding="utf-8", timeout=timeout, **options)
    assert done.returncode == status and not SANITIZER_REPORT.search(done.stderr), (
        f"{command} gave {done.returncode}:\n{done.stdout}{done.stderr}")
    return done


def panelctl(socket, *words, **options):
    return run(socket, program("panelctl"), *words, **options)


def panelctl_json(socket, *words, **options):
    return json.loads(panelctl(socket, "--json", *words, **options).stdout)


class Background:
    """A program that runs until the `with` block ends. Both its outputs go to `output()`."""

    def __init__(self, socket, *command):
        self._file = tempfile.NamedTemporaryFile()
        self.process = subprocess.Popen(list(map(str, command)), env=environment(socket),
                                        stdin=subprocess.PIPE, stdout=self._file,
                                        stderr=self._file)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()
        self.process.stdin.close()
        output = self.output()
        self._file.close()
        print(output)
        assert not SANITIZER_REPORT.search(output) and "Traceback" not in output

    def output(self):
        return Path(self._file.name).read_text(encoding="utf-8", errors="replace")

    def says(self, text):
        wait_until(lambda: self.process.poll() is not None or text in self.output())
        assert text in self.output()

    def write(self, text):
        self.process.stdin.write(text.encode())
        self.process.stdin.flush()

    def interrupt(self):
        """Ends it with SIGTERM, and returns its exit code."""
        self.process.terminate()
        return self.process.wait(TIMEOUT)


def surfaces(client):
    """The surfaces by name."""
    return {surface["name"]: surface for surface in client.call("surface.list")}
