"""What the blocking and the asyncio client share. No I/O."""

from __future__ import annotations

import base64
import enum
import itertools
import json
import os
from collections import deque
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

DEFAULT_SOCKET = "/run/paneld/paneld.sock"
DEFAULT_TIMEOUT = 180.0  # a whole frame on the slowest link takes two minutes

FIRST_RETRY = 0.05
LAST_RETRY = 2.0
MAX_EVENTS = 65536
MAX_LINE = 64 << 20
READ_SIZE = 1 << 16

Message = dict[str, Any]
Call = tuple[str, Message]


class Code(enum.IntEnum):
    """The values of `RpcError.code`."""

    UNSUPPORTED = -32001
    FORBIDDEN = -32002
    LIMIT = -32003
    NOT_FOUND = -32004
    LEASED = -32005
    PANEL = -32006
    OFFLINE = -32007
    REQUEST = -32600
    METHOD = -32601
    PARAMS = -32602
    INTERNAL = -32603
    PARSE = -32700


class Error(Exception):
    """The base of this module's exceptions."""


class RpcError(Error):
    """The daemon refused a call. `index` is the call's place in its batch, if it was in one."""

    def __init__(self, code: int, message: str, param: str | None = None,
                 index: int | None = None) -> None:
        super().__init__(code, message, param, index)
        self.code = code
        self.message = message
        self.param = param
        self.index = index

    def __str__(self) -> str:
        where = "" if self.index is None else f"call {self.index} of the batch: "
        return where + self.message


class Disconnected(Error, ConnectionError):
    """There is no connection. A call that was under way may or may not have taken effect."""


class Timeout(Error, TimeoutError):
    """No reply came in time. The call may still take effect."""


class Event:
    """A notification. `event["x"]` is short for `event.params["x"]`."""

    def __init__(self, name: str, params: Message) -> None:
        self.name = name
        self.params = params

    def __getitem__(self, key: str) -> Any:
        return self.params[key]

    def get(self, key: str, default: Any = None) -> Any:
        return self.params.get(key, default)

    def __repr__(self) -> str:
        return f"Event({self.name!r}, {self.params!r})"


class Line(NamedTuple):
    """One request or one batch, ready to send."""

    data: bytes
    ids: list[int]
    batch: bool


def _encode_bytes(value: object) -> str:
    if isinstance(value, (bytes, bytearray, memoryview)):
        return base64.b64encode(value).decode("ascii")
    raise TypeError(f"a parameter cannot be a {type(value).__name__}")


class Session:
    """Numbers requests, and sorts what arrives into replies and events."""

    def __init__(self, path: str | os.PathLike[str] | None) -> None:
        self.path = os.fspath(path or os.environ.get("PANELD_SOCKET") or DEFAULT_SOCKET)
        self.events: deque[Event] = deque()
        self.subscriptions: set[str] = set()
        self._ids = itertools.count(1)
        self._input = bytearray()
        self._replies: dict[int, Message | None] = {}
        self._delay = 0.0

    def encode(self, calls: Sequence[Call], batch: bool, display: str | None = None,
               surface: str | None = None) -> Line:
        requests: list[Message] = []
        for method, given in calls:
            params = {name: value for name, value in given.items() if value is not None}
            if display and not method.startswith(("daemon.", "rpc.", "events.", "display.list")):
                params.setdefault("display", display)
            if surface and method.startswith(("draw.", "chart.")):
                params.setdefault("surface", surface)
            requests.append(
                {"jsonrpc": "2.0", "id": next(self._ids), "method": method, "params": params})
        text = json.dumps(requests if batch else requests[0], separators=(",", ":"),
                          ensure_ascii=False, allow_nan=False, default=_encode_bytes)
        return Line(text.encode() + b"\n", [request["id"] for request in requests], batch)

    def subscribed(self, events: Iterable[str]) -> None:
        """Remembers a subscription. The empty name stands for the daemon's default events."""
        self.subscriptions.update(events or [""])

    def greeting(self) -> bytes:
        """What a new connection must send to get the subscriptions back."""
        self._input.clear()
        calls: list[Call] = [("events.subscribe", {"events": [name] if name else None})
                             for name in sorted(self.subscriptions)]
        return self.encode(calls, True).data if calls else b""

    def next_delay(self) -> float:
        self._delay = min(max(self._delay * 2, FIRST_RETRY), LAST_RETRY)
        return self._delay

    def cannot_connect(self, error: OSError) -> Disconnected:
        cure = ""
        if isinstance(error, PermissionError):
            cure = "; join the group that owns the socket"
        elif isinstance(error, (FileNotFoundError, ConnectionRefusedError)):
            cure = "; is paneld running?"
        return Disconnected(f"cannot connect to {self.path}: {error.strerror or error}{cure}")

    def expect(self, line: Line) -> None:
        self._replies.update(dict.fromkeys(line.ids))

    def forget(self, line: Line) -> None:
        for id in line.ids:
            self._replies.pop(id, None)

    def answered(self, line: Line) -> bool:
        return all(self._replies[id] is not None for id in line.ids)

    def results(self, line: Line) -> list[Any]:
        """The results of an answered line. Raises its first failure."""
        replies = [self._replies[id] or {} for id in line.ids]
        for index, reply in enumerate(replies):
            if "error" in reply:
                error = reply["error"]
                raise RpcError(error["code"], error["message"], error.get("data", {}).get("param"),
                               index if line.batch and reply["id"] is not None else None)
            if "result" not in reply:
                raise Disconnected("the connection to paneld was lost before it replied")
        return [reply["result"] for reply in replies]

    def end_calls(self, reply: Message) -> None:
        """Answers every waiting call; with an empty reply, as disconnected."""
        self._replies.update({id: reply for id, old in self._replies.items() if old is None})

    def feed(self, data: bytes) -> bool:
        """Takes in what was read. False if the connection cannot go on."""
        self._input += data
        if b"\n" in data:
            *lines, self._input = self._input.split(b"\n")
            try:
                for value in map(json.loads, lines):
                    for message in value if isinstance(value, list) else [value]:
                        self._sort(message)
            except (ValueError, TypeError, KeyError):
                return False
        return bool(data) and len(self._input) <= MAX_LINE and len(self.events) <= MAX_EVENTS

    def _sort(self, message: Message) -> None:
        if "method" in message:
            self.events.append(Event(message["method"], message.get("params", {})))
        elif message["id"] is None:
            # The daemon refused a whole line unread, and nothing says which. None may hang.
            self.end_calls(message)
        else:
            self._delay = 0.0
            if message["id"] in self._replies:
                self._replies[message["id"]] = message
