"""Runs paneld-lcdproc, talks to it, and follows what it draws."""

import json
import re
import select
import socket
import threading
from contextlib import ExitStack, suppress

from . import TIMEOUT, program, wait_until
from .programs import Background

NOTICES = ("listen ", "ignore ", "key ")


class Session:
    """A client of an LCDproc server. `notices` holds what came unasked and was not yet taken."""

    def __init__(self, port, hello=True):
        self.socket = socket.create_connection(("127.0.0.1", port), TIMEOUT)
        self._file = self.socket.makefile("rb")
        self.notices = []
        if hello:
            [self.greeting] = self.ask("hello")

    def close(self):
        self._file.close()
        self.socket.close()

    def send(self, *lines):
        self.socket.sendall(b"".join(
            (line if isinstance(line, bytes) else line.encode()) + b"\n" for line in lines))

    def line(self):
        """The next line, or None at the end."""
        with suppress(ConnectionResetError):
            if line := self._file.readline():
                return line.decode(errors="replace").removesuffix("\n")

    def replies(self):
        """Those before the reply to a `noop`."""
        replies = []
        while (line := self.line()) != "noop complete":
            assert line is not None, f"the server closed the connection after {replies}"
            (self.notices if line.startswith(NOTICES) else replies).append(line)
        return replies

    def ask(self, *lines):
        self.send(*lines, "noop")
        return self.replies()

    def do(self, *lines):
        assert set(self.ask(*lines)) == {"success"}

    def put(self, name, kind, values, screen="s", frame=None):
        self.do(f"widget_add {screen} {name} {kind}" + (f" -in {frame}" if frame else ""),
                f"widget_set {screen} {name} {values}")

    def hears(self, *notices):
        """Checks the next notices."""
        assert tuple(self.notices.pop(0) if self.notices else self.line()
                     for _ in notices) == notices


class Tap(threading.Thread):
    """Stands between one client and the daemon. `elements` has the parameters of each key."""

    def __init__(self, path, daemon_path):
        super().__init__(daemon=True)
        self.elements = {}
        self.calls = []
        self._daemon_path = str(daemon_path)
        self._listener = socket.create_server(str(path), family=socket.AF_UNIX)
        self.start()

    def run(self):
        with self._listener, self._listener.accept()[0] as client, \
                socket.socket(socket.AF_UNIX) as daemon, suppress(ConnectionError):
            daemon.connect(self._daemon_path)
            rest = b""
            while True:
                source = select.select([daemon, client], [], [])[0][0]
                if not (data := source.recv(1 << 20)):
                    return
                (daemon if source is client else client).sendall(data)
                if source is client:
                    *lines, rest = (rest + data).split(b"\n")
                    for line in lines:
                        self._follow(json.loads(line))

    def _follow(self, message):
        elements = dict(self.elements)
        for call in message if isinstance(message, list) else [message]:
            method, params = call["method"], call["params"]
            self.calls.append(method)
            if method in ("draw.clear", "surface.destroy"):
                elements.clear()
            elif method == "draw.remove":
                del elements[params["key"]]
            elif method.startswith("draw."):
                elements[params["key"]] = {**params, "method": method}
        self.elements = elements


class Bridge:
    """paneld-lcdproc on a free port. With `tap`, what it draws can be read back."""

    def __init__(self, directory, daemon, *options, tap=True):
        directory.mkdir(parents=True)
        self.tap = Tap(directory / "tap", daemon.socket) if tap else None
        with ExitStack() as self._stack:
            self.program = self._stack.enter_context(Background(
                directory / "tap" if tap else daemon.socket, program("paneld-lcdproc"),
                "--port", 0, *options))
            self.program.says("listening on")
            self.port = int(re.search(r"127\.0\.0\.1:(\d+)", self.program.output())[1])
            stack = self._stack.pop_all()
        self._stack = stack

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        with self._stack:
            assert self.program.interrupt() == 0

    def session(self, hello=True):
        session = Session(self.port, hello)
        self._stack.callback(session.close)
        return session

    def drawn(self, method):
        """The elements of one kind, in reading order."""
        return sorted((element for element in self.tap.elements.values()
                       if element["method"] == method), key=lambda e: (e["y"], e["x"]))

    def texts(self, method="draw.text"):
        return [element["text"] for element in self.drawn(method)]

    def shows(self, *texts):
        """Waits until these are all the texts on view."""
        with suppress(TimeoutError):
            wait_until(lambda: tuple(self.texts()) == texts)
            return
        assert tuple(self.texts()) == texts
