"""Debian's LCDd with its text driver, on a loopback port of its own."""

import getpass
import shutil
import socket
import subprocess
from pathlib import Path

from . import wait_until


class LCDd:
    """Has `port` and `pid`."""

    def __init__(self, directory, size="20x4"):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        drivers = next(Path("/usr/lib").glob("*/lcdproc"))
        config = Path(directory) / "LCDd.conf"
        config.write_text(f"[server]\nDriverPath={drivers}/\nDriver=text\nBind=127.0.0.1\n"
                          f"Port={self.port}\nUser={getpass.getuser()}\nReportToSyslog=no\n"
                          f"[text]\nSize={size}\n")
        self._process = subprocess.Popen(
            [shutil.which("LCDd") or "/usr/sbin/LCDd", "-f", "-c", config],
            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.pid = self._process.pid

    def _listens(self):
        assert self._process.poll() is None, "LCDd did not start"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def __enter__(self):
        try:
            wait_until(self._listens)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception):
        self._process.kill()
        self._process.wait()
