"""The main loop of a worker process. `pool.py` is the other end."""

import gc
import importlib
import os
import pickle
import queue
import signal
import sys
import threading
import time
from typing import Any

from playlister.errors import AudioError
from playlister.library.pool import ALIVE, DONE, Failure

_HEARTBEAT_SECONDS = 0.25


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A C library that prints must not corrupt the replies.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_read_tasks, args=[tasks], daemon=True).start()
    last_reply = 0.0
    # Loaded before the first sign of life, so that a slow start is not taken for a hang.
    importlib.import_module("playlister.library.inspection")
    importlib.import_module("playlister.library.listening")
    gc.freeze()  # or the collector walks every module again and again as frames come and go

    def reply(kind: str, result: object = None) -> None:
        nonlocal last_reply
        last_reply = time.monotonic()
        try:
            pickle.dump((kind, result), replies)
            replies.flush()
        except OSError:
            os._exit(0)

    def heartbeat() -> None:
        if time.monotonic() - last_reply > _HEARTBEAT_SECONDS:
            reply(ALIVE)

    while True:
        task = tasks.get()
        heartbeat()
        try:
            result = task(heartbeat)
        except AudioError as error:
            result = Failure(error.cause, error.transient)
        except Exception as error:  # whatever one file provokes, the others still get their turn
            result = Failure(f"{type(error).__name__}: {error}", isinstance(error, MemoryError))
        reply(DONE, result)


def _read_tasks(tasks: queue.SimpleQueue[Any]) -> None:
    """Stdin closes when the parent dies, however it dies, and then so does this process."""
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
