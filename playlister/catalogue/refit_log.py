"""Whether a refit is running in the background, or has failed.

The refit's stderr is a file beside the library, which it keeps locked and deletes when it is done.
So a file that nobody holds means a failure, even if the process was killed or the disk was full.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from playlister.store.database import REFIT_ENDING, side_file
from playlister.text.display import one_line

if sys.platform != "win32":
    import fcntl

_LONGEST_CAUSE = 300


def begin(library: Path) -> BinaryIO:
    """A new log, which stays locked while any process has it open. An earlier refit gives way."""
    clear(library)
    file = side_file(library, REFIT_ENDING).open("wb")
    if sys.platform != "win32":
        with suppress(OSError):  # some network shares have no such locks
            fcntl.flock(file, fcntl.LOCK_SH)
    return file


def clear(library: Path) -> None:
    with suppress(OSError):
        side_file(library, REFIT_ENDING).unlink()


def is_stderr(library: Path) -> bool:
    """Whether this process is the library's latest refit."""
    try:
        return os.path.samestat(os.fstat(2), side_file(library, REFIT_ENDING).stat())
    except OSError:
        return False


def failure(library: Path) -> str | None:
    """Why the last refit failed. None if it succeeded, or is still running."""
    try:
        with side_file(library, REFIT_ENDING).open("rb") as file:
            lines = file.read().decode(errors="replace").strip().splitlines()
            cause = one_line(lines[-1])[:_LONGEST_CAUSE] if lines else None
            if sys.platform == "win32":
                return cause
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if not os.fstat(file.fileno()).st_nlink:  # it has just finished
                return None
            return cause or "its process was stopped"
    except OSError:
        return None


def warning(cause: str) -> str:
    return f"the last background refit failed ({cause}); run 'playlister index' to try again"
