"""The main loop of a worker process. `pool.py` is the other end.

Only the main thread reads stdin, and only between tasks. On Windows, a thread that is blocked on
it deadlocks the loading of a DLL, as when scipy is imported (numpy issue 24290).
"""

import gc
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from playlister.errors import AudioError
from playlister.indexing.pool import ALIVE, BROKEN, DONE, PULSE, Failure
from playlister.text.display import one_line

_HEARTBEAT_SECONDS = 0.25
_PULSE_SECONDS = 1


class _Replies:
    """The pipe to the parent. Once that has died, however it died, a reply ends this process."""

    def __init__(self) -> None:
        # A C library that prints must not corrupt the replies.
        self._pipe = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        self._lock = threading.Lock()
        self._last_heartbeat = 0.0

    def send(self, kind: str, result: object = None) -> None:
        try:
            with self._lock:
                pickle.dump((kind, result), self._pipe)
                self._pipe.flush()
        except OSError:
            os._exit(0)

    def heartbeat(self) -> None:
        """Say that the task is getting on."""
        if time.monotonic() - self._last_heartbeat > _HEARTBEAT_SECONDS:
            self._last_heartbeat = time.monotonic()
            self.send(ALIVE)

    def watch_parent(self) -> None:
        """Keep writing, so as not to outlive the parent even while a decoder hangs."""
        while True:
            time.sleep(_PULSE_SECONDS)
            self.send(PULSE)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = _Replies()
    try:
        from playlister.indexing.run_task import perform
    except Exception as error:
        replies.send(BROKEN, _described(error))
        return
    gc.freeze()  # or the collector walks every module again and again as frames come and go
    threading.Thread(target=replies.watch_parent, daemon=True).start()
    with suppress(EOFError, pickle.UnpicklingError):  # the parent has gone
        while True:
            task = pickle.load(sys.stdin.buffer)
            replies.heartbeat()
            replies.send(DONE, _outcome(partial(perform, task, replies.heartbeat)))
    os._exit(0)


def _outcome(work: Callable[[], object]) -> object:
    try:
        return work()
    except AudioError as error:
        return Failure(error.cause, transient=error.transient)
    except MemoryError:
        return Failure("out of memory", transient=True)
    except Exception as error:  # whatever one file provokes, the others still get their turn
        return Failure(_described(error), unexpected=True)


def _described(error: Exception) -> str:
    return f"{type(error).__name__}: {one_line(str(error)):.300}"


if __name__ == "__main__":
    main()
