"""Patterns for what `index` leaves out. They have / between names on every system."""

import fnmatch
import os
import re
from collections.abc import Callable, Sequence

from playlister.filters import with_real_folders
from playlister.text.paths import composed


def normalised(pattern: str) -> str:
    """The form in which a pattern is remembered, so that it means the same from any folder."""
    pattern = with_slashes(pattern)
    pattern = pattern.rstrip("/") or pattern
    if pattern.startswith(("./", "../")):
        pattern = os.path.abspath(pattern)
    # A link inside a root is walked under its own name, so the last name stays as written.
    folder, name = os.path.split(os.path.expanduser(pattern))
    return with_slashes(os.path.join(with_real_folders(folder), name))


def with_slashes(path: str) -> str:
    return path.replace(os.path.sep, "/")


class Excludes:
    """A pattern is a glob, or else literal, as in "Live [2001]".

    Without a slash it is tried on each name. With one, it is tried on the last parts of the
    path, back to the root's own name, or on all of it if it is absolute. So the folders above
    a root never match by accident.
    """

    def __init__(self, patterns: Sequence[str]) -> None:
        patterns = [_comparable(pattern) for pattern in patterns]
        self._absolute = _matcher([p for p in patterns if os.path.isabs(p)])
        self._names = _matcher([p for p in patterns if "/" not in p])
        self._tails = _matcher([p for p in patterns if "/" in p and not os.path.isabs(p)])

    def match(self, root: bytes, relative: bytes) -> bool:
        if not relative:
            return False
        path = _comparable(os.fsdecode(os.path.join(root, relative)))
        parts = path.split("/")[-relative.count(b"/") - 2 :]
        tails = ("/".join(parts[first:]) for first in range(len(parts)))
        return bool(self._names(parts[-1]) or self._absolute(path) or any(map(self._tails, tails)))


def _comparable(path: str) -> str:
    """Without case on Windows, and with accents as they are typed, not as macOS stores them."""
    return with_slashes(os.path.normcase(composed(path)))


def _matcher(patterns: list[str]) -> Callable[[str], object]:
    forms = [f"{fnmatch.translate(pattern)}|{re.escape(pattern)}" for pattern in patterns]
    return re.compile("|".join(forms) or "(?!)").fullmatch
