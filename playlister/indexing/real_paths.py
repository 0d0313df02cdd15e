"""Look at roots that are not being scanned, where a dead network share would hang for ever."""

import os
import threading
import time
from collections.abc import Iterable

_PATIENCE_SECONDS = 5


def real_paths(paths: Iterable[bytes]) -> dict[bytes, bytes]:
    """Each path with its links resolved. One whose disk does not answer in time is left out."""
    found: dict[bytes, bytes] = {}

    def resolve(path: bytes) -> None:
        found[path] = os.path.realpath(path)

    deadline = time.monotonic() + _PATIENCE_SECONDS
    for path in paths:
        thread = threading.Thread(target=resolve, args=[path], daemon=True)
        thread.start()
        thread.join(max(0.1, deadline - time.monotonic()))
    return found.copy()
