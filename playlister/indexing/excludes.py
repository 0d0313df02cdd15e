"""Patterns for what `index` leaves out."""

import fnmatch
import os
import re
from collections.abc import Callable, Sequence

from playlister.filters import with_real_folders


def normalised(pattern: str) -> str:
    """The form in which a pattern is remembered, so that it means the same from any folder."""
    pattern = pattern.rstrip("/") or pattern
    if pattern.startswith(("./", "../")):
        pattern = os.path.abspath(pattern)
    # A link inside a root is walked under its own name, so the last name stays as written.
    folder, name = os.path.split(os.path.expanduser(pattern))
    return os.path.join(with_real_folders(folder), name)


class Excludes:
    """A pattern is a glob, or else literal, as in "Live [2001]".

    Without a slash it is tried on each name. With one, it is tried on the last parts of the
    path, back to the root's own name, or on all of it if it is absolute. So the folders above
    a root never match by accident.
    """

    def __init__(self, patterns: Sequence[str]) -> None:
        self._absolute = _matcher([p for p in patterns if os.path.isabs(p)])
        self._names = _matcher([p for p in patterns if "/" not in p])
        self._tails = _matcher([p for p in patterns if "/" in p and not os.path.isabs(p)])

    def match(self, root: bytes, relative: bytes) -> bool:
        if not relative:
            return False
        path = os.fsdecode(os.path.join(root, relative))
        parts = [os.fsdecode(os.path.basename(root)), *os.fsdecode(relative).split("/")]
        tails = ("/".join(parts[first:]) for first in range(len(parts)))
        return bool(self._names(parts[-1]) or self._absolute(path) or any(map(self._tails, tails)))


def _matcher(patterns: list[str]) -> Callable[[str], object]:
    forms = [f"{fnmatch.translate(pattern)}|{re.escape(pattern)}" for pattern in patterns]
    return re.compile("|".join(forms) or "(?!)").fullmatch
