"""What the integration tests share: the built programs, and waiting for conditions."""

import os
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("PANELD_BUILD", ROOT / "build")).resolve()

# Only a failing test waits this long, so it can allow for a sanitizer on a busy machine.
TIMEOUT = int(os.environ.get("PANELD_TIMEOUT", 60))


def program(name):
    """The path of a built program, as a string."""
    path = BUILD / name
    if not path.exists():
        raise FileNotFoundError(f"{path} is not built; run make, or set PANELD_BUILD")
    return str(path)


def wait_until(predicate, timeout=TIMEOUT):
    """Polls until `predicate` gives something true, and returns that."""
    deadline = time.monotonic() + timeout
    pause = 0.002
    while True:
        late = time.monotonic() > deadline
        value = predicate()
        if value:
            return value
        if late:
            code = getattr(predicate, "__code__", None)
            where = f"{code.co_filename}:{code.co_firstlineno}" if code else repr(predicate)
            raise TimeoutError(f"the condition at {where} did not hold within {timeout} s")
        time.sleep(pause)
        pause = min(pause * 1.5, 0.1)
