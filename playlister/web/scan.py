"""An `index` that runs beside the server, for the page to show."""

import logging
import threading
from collections.abc import Sequence
from concurrent.futures import CancelledError

from playlister.arguments import PathLike
from playlister.errors import PlaylisterError
from playlister.library.library import Library

_STOP_SECONDS = 5

log = logging.getLogger(__name__)


class Scan:
    """At most one run, on a thread of its own.

    Attributes:
        progress: While it runs, the files done and the files to do; (0, 0) until they are counted.
        problem: Why it failed.
    """

    def __init__(self) -> None:
        self.progress: tuple[int, int] | None = None
        self.problem: str | None = None
        self._stopping = False
        self._thread: threading.Thread | None = None

    def start(self, library: Library, paths: Sequence[PathLike], jobs: int | None) -> None:
        self.progress = (0, 0)
        self._thread = threading.Thread(target=self._run, args=[library, paths, jobs], daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """What is done is saved, and the next run carries on."""
        self._stopping = True
        if self._thread:
            self._thread.join(_STOP_SECONDS)

    def _run(self, library: Library, paths: Sequence[PathLike], jobs: int | None) -> None:
        try:
            with library:
                library.index(paths, jobs=jobs, progress=self._advance)
        except CancelledError:
            pass
        except PlaylisterError as error:
            self.problem = str(error)
            log.warning("indexing stopped: %s", error)
        finally:
            self.progress = None

    def _advance(self, done: int, total: int) -> None:
        if self._stopping:
            raise CancelledError
        self.progress = (done, total)
