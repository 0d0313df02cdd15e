"""Tell when two paths lead to one place: through links, or on a disk that is mounted twice."""

import os
import threading
import time
from collections.abc import Iterable
from pathlib import Path

_PATIENCE_SECONDS = 5


def real_paths(paths: Iterable[bytes]) -> dict[bytes, bytes]:
    """Each path with its links resolved, or as it is if it leads nowhere.

    One whose disk does not answer in time is left out, since a dead network share hangs for ever.
    """
    found: dict[bytes, bytes] = {}

    def resolve(path: bytes) -> None:
        is_there = os.path.isabs(path) and os.path.exists(path)
        found[path] = os.path.realpath(path) if is_there else path

    deadline = time.monotonic() + _PATIENCE_SECONDS
    for path in paths:
        thread = threading.Thread(target=resolve, args=[path], daemon=True)
        thread.start()
        thread.join(max(0.1, deadline - time.monotonic()))
    return found.copy()


def folder_key(folder: bytes | str) -> object:
    """A value that is equal for two paths of one folder."""
    try:
        status = os.stat(folder)
    except OSError:
        return folder
    # Some network file systems make up their inode numbers, so the times must agree too.
    times = status.st_mtime_ns, status.st_ctime_ns
    return (status.st_dev, status.st_ino, times) if status.st_ino else folder


def file_key(path: Path) -> object:
    """A value that is equal for two paths if deleting one deletes the other.

    So two hard links count as two files.
    """
    folder, name = os.path.split(os.path.realpath(path))
    return folder_key(folder), name
