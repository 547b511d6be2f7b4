"""Debian's LCDd with its text driver, on a loopback port of its own."""

import socket
import subprocess
from pathlib import Path

from . import wait_until


class LCDd:
    """Has `port` and `pid`. `settings` are more keys of its [server] section."""

    def __init__(self, directory, **settings):
        # Bound but not listening, it keeps the port for LCDd.
        self._holder = socket.socket()
        self._holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._holder.bind(("127.0.0.1", 0))
        self.port = self._holder.getsockname()[1]
        settings.update(DriverPath=f"{next(Path('/usr/lib').glob('*/lcdproc/text.so')).parent}/",
                        Driver="text", Bind="127.0.0.1", Port=self.port, ReportToSyslog="no")
        config = Path(directory) / "LCDd.conf"
        config.write_text("[server]\n" + "".join(f"{k}={v}\n" for k, v in settings.items())
                          + "[text]\nSize=20x4\n")
        self._process = subprocess.Popen(["/usr/sbin/LCDd", "-f", "-c", config],
                                         stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                                         stderr=subprocess.DEVNULL)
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
        self._holder.close()
