"""The asyncio client.

    async with paneld.aio.Client() as panel:
        await panel.draw.text(x=10, y=20, text="Hello")
"""

from __future__ import annotations

import asyncio
import contextvars
import os
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Sequence
from typing import Any

from ._methods import Collector, Methods
from ._protocol import DEFAULT_TIMEOUT, READ_SIZE, Call, Disconnected, Event, Session, Timeout

__all__ = ["Batch", "Client"]

# The connection whose `on_connect` this task runs, or was started by. Its calls must not wait for
# the set-up that they are part of.
_setting_up: contextvars.ContextVar[object] = contextvars.ContextVar("setting_up", default=None)


class Client(Methods[Coroutine[Any, Any, Any]]):
    """Like `paneld.Client`, with coroutines. Any number of tasks may call at once.

    A lost connection is renewed by the next call, or at once while a task waits in `events()`.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None, *, display: str | None = None,
                 surface: str | None = None, timeout: float | None = DEFAULT_TIMEOUT,
                 reconnect: bool = False,
                 on_connect: Callable[[Client], Awaitable[object]] | None = None) -> None:
        super().__init__()
        self.timeout = timeout
        self._defaults = display, surface
        self._reconnect = reconnect
        self._on_connect = on_connect
        self._session = Session(path)
        self._writer: asyncio.StreamWriter | None = None
        self._reading: asyncio.Task[None] | None = None
        self._waiters: set[asyncio.Future[None]] = set()
        self._retry_at = 0.0
        self._ended = False
        self._connecting = False

    async def __aenter__(self) -> Client:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    @property
    def connected(self) -> bool:
        return self._writer is not None

    async def close(self) -> None:
        """Ends the connection. Only `connect()` opens another."""
        self._drop()
        self._ended = True
        self._wake()
        if self._reading:
            await asyncio.wait([self._reading])

    async def connect(self) -> None:
        """Tries once to connect, unless it is connected."""
        await self._until(lambda: not self._connecting)
        if self._writer:
            return
        self._connecting, self._ended = True, False
        try:
            await self._open()
        finally:
            self._connecting = False
            self._wake()

    async def call(self, method: str, /, **params: Any) -> Any:
        """Calls a method and returns its result. Bytes go as base64, and None is left out."""
        return (await self._exchange([(method, params)], False))[0]

    def batch(self) -> Batch:
        """Collects calls, which are not awaited, in an `async with` block."""
        return Batch(self)

    async def subscribe(self, *events: str) -> None:
        """Adds events to those that `events()` yields; with no name, the daemon's default ones."""
        if self._writer or not self._reconnect:
            await self.call("events.subscribe", events=events or None)
        self._session.subscribed(events)

    async def unsubscribe(self) -> None:
        """Ends every subscription."""
        self._session.subscriptions.clear()
        if self._writer:
            await self.call("events.unsubscribe")
        self._session.events.clear()

    async def events(self) -> AsyncIterator[Event]:
        """Yields events as they come. Each goes to one iterator only."""
        while True:
            while self._session.events:
                yield self._session.events.popleft()
            await self._reach()
            await self._until(lambda: bool(self._session.events) or not self._writer)

    async def _open(self) -> None:
        try:
            reader, writer = await asyncio.open_unix_connection(self._session.path)
        except OSError as error:
            self._retry_at = time.monotonic() + self._session.next_delay()
            raise self._session.cannot_connect(error) from error
        if self._ended:
            writer.close()
            raise Disconnected("the client was closed")
        self._writer = writer
        self._reading = asyncio.create_task(self._read(reader, writer))
        writer.write(self._session.greeting())
        token = _setting_up.set(writer)
        try:
            if self._on_connect:
                await self._on_connect(self)
        except BaseException:
            # A connection that was only half set up must not pass for a good one.
            self._drop()
            raise
        finally:
            _setting_up.reset(token)

    async def _read(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        while self._writer is writer:
            try:
                data = await reader.read(READ_SIZE)
            except OSError:
                data = b""
            if self._writer is writer and not self._session.feed(data):
                self._drop()
            self._wake()

    def _drop(self) -> None:
        if self._writer:
            self._writer.transport.abort()
            self._writer = None
            self._session.end_calls({})
            self._retry_at = time.monotonic() + self._session.next_delay()
            self._ended = not self._reconnect
            self._wake()

    def _wake(self) -> None:
        for waiter in self._waiters:
            if not waiter.done():
                waiter.set_result(None)

    async def _until(self, condition: Callable[[], bool]) -> None:
        while not condition():
            waiter = asyncio.get_running_loop().create_future()
            self._waiters.add(waiter)
            try:
                await waiter
            finally:
                self._waiters.discard(waiter)

    async def _reach(self) -> asyncio.StreamWriter:
        if self._connecting and _setting_up.get() is not None:
            if not self._writer:
                raise Disconnected("the connection to paneld has ended")
            if self._writer is _setting_up.get():
                return self._writer
        while self._connecting or not self._writer:
            if self._reconnect and not self._writer and not self._ended:
                await asyncio.sleep(self._retry_at - time.monotonic())
            await self._until(lambda: not self._connecting)
            if self._ended:
                raise Disconnected("the connection to paneld has ended")
            try:
                await self.connect()
            except Disconnected:
                if not self._reconnect:
                    raise
        return self._writer

    async def _exchange(self, calls: Sequence[Call], batch: bool) -> list[Any]:
        if not calls:
            return []
        line = self._session.encode(calls, batch, *self._defaults)
        sent = False

        async def converse() -> list[Any]:
            nonlocal sent
            writer = await self._reach()
            self._session.expect(line)
            writer.write(line.data)
            sent = True
            await self._until(lambda: self._session.answered(line))
            return self._session.results(line)

        try:
            return await asyncio.wait_for(converse(), self.timeout)
        except asyncio.TimeoutError:
            if not sent:
                raise Disconnected(f"paneld did not come up at {self._session.path}") from None
            raise Timeout(f"paneld did not reply within {self.timeout} s") from None
        finally:
            self._session.forget(line)


class Batch(Collector):
    """Sent when its block ends without an exception. Raises the first call's failure."""

    def __init__(self, client: Client) -> None:
        super().__init__()
        self._client = client

    async def __aenter__(self) -> Batch:
        return self

    async def __aexit__(self, kind: object, *exception: object) -> None:
        calls, self._calls = self._calls, []
        if kind is None:
            self.results = await self._client._exchange(calls, True)
