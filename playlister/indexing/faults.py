"""Tell a bad file from a bad installation."""

import os
import zlib
from collections import Counter
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from playlister.errors import PlaylisterError
from playlister.indexing.pool import Failure

_READERS = ("playlister", "av", "soundfile", "mutagen", "numpy", "scipy")
_ENOUGH = 8  # failures alike, before the installation is blamed
_NEARLY_ALL = 0.8


def software() -> str:
    """A name for what reads the files, which changes with any upgrade or reinstall of it.

    It goes by where the code lies and when it was written, since a version number survives a
    repair, and the parent process must not import a decoder to ask.
    """
    entries = [spec.origin for name in _READERS if (spec := find_spec(name)) and spec.origin]
    own = sorted(map(str, Path(__file__).parents[1].rglob("*.py")))
    checksum = 0
    for path in entries + own:
        with suppress(OSError):
            status = os.stat(path)
            checksum = zlib.crc32(ascii((path, status.st_size, status.st_mtime)).encode(), checksum)
    return f"{checksum:08x}"


class Tally:
    """Counts how files end, and gives up when nearly all of them fail in one unexpected way."""

    def __init__(self) -> None:
        self._files = 0
        self._failures: Counter[str] = Counter()

    @property
    def is_suspect(self) -> bool:
        """Whether the failures so far may all be the installation's."""
        return max(self._failures.values(), default=0) >= _NEARLY_ALL * self._files

    def succeeded(self) -> None:
        self._files += 1

    def failed(self, failure: Failure) -> None:
        kind = failure.cause.partition(":")[0]  # the rest may differ from file to file
        self._files += 1
        self._failures[kind] += 1
        if self._failures[kind] >= _ENOUGH and self.is_suspect:
            raise PlaylisterError(
                f"stopped, because {self._failures[kind]} of {self._files} files failed in the "
                f"same way ({failure.cause}); upgrade or reinstall playlister and PyAV. If only "
                "these files are at fault, find them with --verbose and --exclude them"
            )
