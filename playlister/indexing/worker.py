"""The main loop of a worker process. `pool.py` is the other end."""

import gc
import os
import pickle
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from playlister.errors import AudioError
from playlister.indexing.inspection import inspect
from playlister.indexing.listening import listen
from playlister.indexing.pool import ALIVE, DONE, Failure
from playlister.indexing.tasks import Heard, Inspect, Inspection, Listen

_HEARTBEAT_SECONDS = 0.25


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A C library that prints must not corrupt the replies.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_read_tasks, args=[tasks], daemon=True).start()
    last_reply = 0.0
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
            result: Inspection | Heard | Failure = _perform(task, heartbeat)
        except AudioError as error:
            result = Failure(error.cause, error.transient)
        except Exception as error:  # whatever one file provokes, the others still get their turn
            result = Failure(f"{type(error).__name__}: {error}", isinstance(error, MemoryError))
        reply(DONE, result)


def _perform(task: Inspect | Listen, heartbeat: Callable[[], None]) -> Inspection | Heard:
    file = task.file
    if isinstance(task, Inspect):
        return inspect(
            file.path, task.code_page, heartbeat, quick=task.quick, beside_sheets=file.beside_sheets
        )
    return listen(
        file.path,
        task.inspection.tracks,
        task.settings,
        excerpts_of=task.inspection.seconds if task.fast else None,
        on_progress=heartbeat,
    )


def _read_tasks(tasks: queue.SimpleQueue[Any]) -> None:
    """Stdin closes when the parent dies, however it dies, and then so does this process."""
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
