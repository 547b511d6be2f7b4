"""Client for the paneld display daemon.

    with paneld.Client() as panel:
        panel.draw.text(x=10, y=20, text="Hello")
        panel.subscribe("touch")
        for event in panel.events():
            print(event["type"], event["x"], event["y"])

`paneld.aio.Client` is the same for asyncio.
"""

from ._blocking import Batch, Client
from ._protocol import (
    DEFAULT_SOCKET,
    DEFAULT_TIMEOUT,
    Code,
    Disconnected,
    Error,
    Event,
    RpcError,
    Timeout,
)

__version__ = "1.0.0"
__all__ = [
    "DEFAULT_SOCKET",
    "DEFAULT_TIMEOUT",
    "Batch",
    "Client",
    "Code",
    "Disconnected",
    "Error",
    "Event",
    "RpcError",
    "Timeout",
]
