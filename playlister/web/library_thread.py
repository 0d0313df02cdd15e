"""A Library belongs to one thread, so requests take turns on a few threads that each keep one."""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import copy_context
from typing import Any, TypeVar

from playlister.library.library import Library
from playlister.web.browser import Browser

Result = TypeVar("Result")


class LibraryThread:
    def __init__(self, library: Library) -> None:
        self._library, self._browser = library, Browser(library)
        self._thread = ThreadPoolExecutor(1)
        self._latest: Future[Any] | None = None

    def run(self, work: Callable[[Browser], Result]) -> Result:
        """Wait for a turn. `work` sees the caller's request."""
        return self.start(work).result()

    def start(self, work: Callable[[Browser], Result]) -> Future[Result]:
        self._latest = future = self._thread.submit(copy_context().run, work, self._browser)
        return future

    def wait_for_queue(self) -> None:
        """Until the work that was started so far is done."""
        if self._latest:
            wait([self._latest])

    def close(self) -> None:
        self._thread.submit(self._library.close)
        self._thread.shutdown(wait=False)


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
