"""The blocking client."""

from __future__ import annotations

import os
import select
import socket
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ._methods import Collector, Methods
from ._protocol import DEFAULT_TIMEOUT, READ_SIZE, Call, Disconnected, Event, Session, Timeout


def _deadline(timeout: float | None) -> float:
    return float("inf") if timeout is None else time.monotonic() + timeout


class Client(Methods[Any]):
    """A connection to paneld, for one thread at a time. It connects when it is first used.

    `path` defaults to $PANELD_SOCKET, and then to the system's socket. `display` and `surface` are
    used by calls that name none. `timeout` is in seconds, or None.

    With `reconnect`, calls and `events()` wait for the daemon to come or come back, and
    subscriptions are renewed. No call is ever sent twice: one that was under way raises
    Disconnected. `on_connect` runs on each new connection, before anything else is sent on it, and
    is the place to create and draw surfaces, since those end with their connection.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None, *, display: str | None = None,
                 surface: str | None = None, timeout: float | None = DEFAULT_TIMEOUT,
                 reconnect: bool = False,
                 on_connect: Callable[[Client], object] | None = None) -> None:
        super().__init__()
        self.timeout = timeout
        self._defaults = display, surface
        self._reconnect = reconnect
        self._on_connect = on_connect
        self._session = Session(path)
        self._socket: socket.socket | None = None
        self._output = bytearray()
        self._retry_at = 0.0
        self._ended = False
        self._greeting = False

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def connected(self) -> bool:
        return self._socket is not None

    def close(self) -> None:
        """Ends the connection. Only `connect()` opens another."""
        self._drop()
        self._ended = True

    def connect(self) -> None:
        """Tries once to connect, unless it is connected."""
        if self._socket:
            return
        link = socket.socket(socket.AF_UNIX)
        try:
            link.setblocking(False)
            link.connect(self._session.path)
        except OSError as error:
            link.close()
            self._retry_at = _deadline(self._session.next_delay())
            raise self._session.cannot_connect(error) from error
        self._socket, self._ended = link, False
        self._output += self._session.greeting()
        self._greeting = True
        try:
            if self._on_connect:
                self._on_connect(self)
        except BaseException:
            # A connection that was only half set up must not pass for a good one.
            self._drop()
            raise
        finally:
            self._greeting = False

    def call(self, method: str, /, **params: Any) -> Any:
        """Calls a method and returns its result. Bytes go as base64, and None is left out."""
        return self._exchange([(method, params)], False)[0]

    def batch(self) -> Batch:
        """Collects calls in a `with` block. Their drawing reaches the screen as one change."""
        return Batch(self)

    def subscribe(self, *events: str) -> None:
        """Adds events to those that `events()` yields; with no name, the daemon's default ones."""
        if self._socket or not self._reconnect:
            self.call("events.subscribe", events=events or None)
        self._session.subscribed(events)

    def unsubscribe(self) -> None:
        """Ends every subscription."""
        self._session.subscriptions.clear()
        if self._socket:
            self.call("events.unsubscribe")
        self._session.events.clear()

    def events(self, timeout: float | None = None) -> Iterator[Event]:
        """Yields events as they come, for `timeout` seconds in all, or for ever."""
        deadline = _deadline(timeout)
        while True:
            late = time.monotonic() >= deadline
            if not self._session.events:
                try:
                    self._reach(deadline)
                except Disconnected:
                    if self._ended or not self._reconnect:
                        raise
                    return
                self._pump(0 if self._session.events else deadline)
            # Only those that are here now, so that a steady stream cannot outlast the timeout.
            for _ in range(len(self._session.events)):
                if self._session.events:
                    yield self._session.events.popleft()
            if late:
                return

    def _drop(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = None
            self._output.clear()
            self._session.end_calls({})
            self._retry_at = _deadline(self._session.next_delay())
            self._ended = not self._reconnect

    def _reach(self, deadline: float) -> None:
        while not self._socket:
            if self._ended or self._greeting:
                raise Disconnected("the connection to paneld has ended")
            if self._reconnect:
                time.sleep(max(min(self._retry_at, deadline) - time.monotonic(), 0))
            try:
                self.connect()
            except Disconnected:
                if not self._reconnect or time.monotonic() >= deadline:
                    raise

    def _pump(self, deadline: float) -> bool:
        """Serves the socket once. False if it had nothing to do before the deadline."""
        if not self._socket:
            return False
        poll = select.poll()
        poll.register(self._socket, select.POLLIN | (select.POLLOUT if self._output else 0))
        ready = poll.poll(min(max(deadline - time.monotonic(), 0), 3600) * 1000)
        try:
            if ready and ready[0][1] != select.POLLOUT:
                if not self._session.feed(self._socket.recv(READ_SIZE)):
                    self._drop()
            elif ready:
                del self._output[:self._socket.send(self._output, socket.MSG_NOSIGNAL)]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self._output.clear()  # the daemon's last words may still be there to read
        except ConnectionError:
            self._drop()
        return bool(ready)

    def _exchange(self, calls: Sequence[Call], batch: bool) -> list[Any]:
        if not calls:
            return []
        deadline = _deadline(self.timeout)
        line = self._session.encode(calls, batch, *self._defaults)
        # A daemon that left while we were idle is noticed now, so the call goes to its successor.
        while self._pump(0) and time.monotonic() < deadline:
            pass
        self._reach(deadline)
        self._output += line.data
        self._session.expect(line)
        try:
            while not self._session.answered(line):
                late = time.monotonic() >= deadline
                self._pump(deadline)
                if late and not self._session.answered(line):
                    raise Timeout(f"paneld did not reply within {self.timeout} s")
            return self._session.results(line)
        finally:
            self._session.forget(line)


class Batch(Collector):
    """Sent when its `with` block ends without an exception. Raises the first call's failure."""

    def __init__(self, client: Client) -> None:
        super().__init__()
        self._client = client

    def __enter__(self) -> Batch:
        return self

    def __exit__(self, kind: object, *exception: object) -> None:
        calls, self._calls = self._calls, []
        if kind is None:
            self.results = self._client._exchange(calls, True)
