"""A Library belongs to one thread, so requests take turns on a few threads that each keep one."""

import logging
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import copy_context
from typing import TypeVar

from playlister.library.library import Library
from playlister.web.browser import Browser

Result = TypeVar("Result")


class LibraryThread:
    def __init__(self, library: Library) -> None:
        self._library, self._browser = library, Browser(library)
        self._thread = ThreadPoolExecutor(1)
        self._inode: int | None = None

    def run(self, work: Callable[[Browser], Result]) -> Result:
        """Wait for a turn. `work` sees the caller's request."""
        return self.start(work).result()

    def start(self, work: Callable[[Browser], Result]) -> Future[Result]:
        return self._thread.submit(copy_context().run, self._run, work)

    def close(self) -> None:
        self._thread.submit(self._library.close)
        self._thread.shutdown(wait=False)

    def _run(self, work: Callable[[Browser], Result]) -> Result:
        with suppress(OSError):
            # A library that was deleted and made again, or restored, must be opened again.
            if (inode := os.stat(self._library.path).st_ino) != self._inode:
                self._library.close()
                self._inode = inode
        return work(self._browser)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """The warnings that this thread logs meanwhile, such as a rule that had to bend."""
    notes: list[str] = []
    thread = threading.get_ident()

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.thread == thread:
                notes.append(record.getMessage())

    logger, collector = logging.getLogger("playlister"), Collector(logging.WARNING)
    logger.addHandler(collector)
    try:
        yield notes
    finally:
        logger.removeHandler(collector)
