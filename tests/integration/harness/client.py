"""A plain JSON-RPC client that shares no code with the product's own."""

import itertools
import json
import select
import socket
import time

from . import TIMEOUT


class RpcError(Exception):
    def __init__(self, error):
        super().__init__(f"{error['code']}: {error['message']}")
        self.code = error["code"]
        self.message = error["message"]
        self.data = error.get("data", {})


def unwrap(reply):
    """The result of a reply. Raises RpcError if it is an error."""
    if "error" in reply:
        raise RpcError(reply["error"])
    return reply["result"]


class Client:
    """One connection. `events` holds the notifications that were read and not yet taken."""

    def __init__(self, path, timeout=TIMEOUT):
        self.timeout = timeout
        self.events = []
        self._ids = itertools.count(1)
        self._replies = {}
        self._input = bytearray()
        self._ended = False
        self.socket = socket.socket(socket.AF_UNIX)
        try:
            self.socket.connect(str(path))
        except OSError:
            self.socket.close()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    def close(self):
        self.socket.close()

    def half_close(self):
        self.socket.shutdown(socket.SHUT_WR)

    def _wait(self, events, deadline):
        poll = select.poll()
        poll.register(self.socket, events)
        ready = poll.poll(max(deadline - time.monotonic(), 0) * 1000)
        if not ready:
            raise TimeoutError("the server did not respond in time")
        return ready[0][1]

    def _deadline(self, timeout=None):
        return time.monotonic() + (self.timeout if timeout is None else timeout)

    def _receive(self):
        try:
            data = self.socket.recv(1 << 18)
        except ConnectionResetError:
            data = b""
        self._input += data
        self._ended = not data

    def write(self, data):
        """Sends raw bytes or text. It reads meanwhile, so a long pipeline cannot deadlock."""
        rest = memoryview(data.encode() if isinstance(data, str) else data)
        while rest:
            try:
                rest = rest[self.socket.send(rest, socket.MSG_DONTWAIT):]
            except BlockingIOError:
                if self._wait(select.POLLIN | select.POLLOUT, self._deadline()) & select.POLLIN:
                    self._receive()

    def write_json(self, value):
        self.write(json.dumps(value) + "\n")

    def read_line(self, timeout=None):
        """The next raw line with its newline, or b"" once the server has closed."""
        deadline = self._deadline(timeout)
        searched = 0
        while (end := self._input.find(b"\n", searched)) < 0 and not self._ended:
            searched = len(self._input)
            self._wait(select.POLLIN, deadline)
            self._receive()
        line = bytes(self._input[:end + 1])
        del self._input[:end + 1]
        return line

    def read_json(self, timeout=None):
        line = self.read_line(timeout)
        if not line:
            raise ConnectionError("the server closed the connection")
        return json.loads(line)

    def _sort_next(self, timeout=None):
        message = self.read_json(timeout)
        for item in message if isinstance(message, list) else [message]:
            if "method" in item:
                self.events.append(item)
            elif item["id"] is None:
                raise RpcError(item["error"])
            else:
                assert item["id"] not in self._replies, f"a second reply: {item}"
                self._replies[item["id"]] = item

    def request(self, method, /, **params):
        """A request with a new id, not yet sent."""
        return {"jsonrpc": "2.0", "id": next(self._ids), "method": method, "params": params}

    def send(self, method, /, **params):
        """Sends a request without waiting, and returns its id."""
        request = self.request(method, **params)
        self.write_json(request)
        return request["id"]

    def notify(self, method, /, **params):
        self.write_json({"jsonrpc": "2.0", "method": method, "params": params})

    def reply(self, id):
        """Waits for the whole reply to `id`."""
        while id not in self._replies:
            self._sort_next()
        return self._replies.pop(id)

    def answered(self, id):
        """Whether the reply to `id` is among what has been read so far."""
        return id in self._replies

    def result(self, id):
        return unwrap(self.reply(id))

    def call(self, method, /, **params):
        return self.result(self.send(method, **params))

    def error(self, method, /, **params):
        """The RpcError of a call that must fail."""
        reply = self.reply(self.send(method, **params))
        assert "error" in reply, f"{method} did not fail: {reply}"
        return RpcError(reply["error"])

    def batch(self, calls):
        """Sends (method, params) pairs or {"method", "params"} objects as one batch.

        Returns the results in the same order, and raises the first error.
        """
        pairs = [(c["method"], c.get("params", {})) if isinstance(c, dict) else c for c in calls]
        requests = [self.request(method, **params) for method, params in pairs]
        self.write_json(requests)
        replies = [self.reply(request["id"]) for request in requests]
        return [unwrap(reply) for reply in replies]

    def event(self, name, /, timeout=None, **match):
        """Takes the first event `name` whose parameters include `match`, and returns them."""
        deadline = self._deadline(timeout)
        for index in itertools.count():
            while index >= len(self.events):
                self._sort_next(deadline - time.monotonic())
            event = self.events[index]
            if event["method"] == name and match.items() <= event["params"].items():
                return self.events.pop(index)["params"]
