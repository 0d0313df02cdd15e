"""Conditions on tracks."""

import os
import re
from dataclasses import dataclass

from playlister.errors import UsageError

Range = tuple[float | None, float | None]


@dataclass(frozen=True, kw_only=True)
class Filters:
    """A track must meet every condition that is set. One that lacks the tag does not.

    Ranges include both ends, and None leaves an end open.

    Attributes:
        genre: Part of the genre tag, blind to case and accents.
        year: A range of years.
        duration: A range in seconds.
        bpm: A range of tempos.
        key: Such as "F# minor", "Gbm" or "C".
        path: A folder, part of a path, or a glob pattern.
    """

    genre: str | None = None
    year: Range | None = None
    duration: Range | None = None
    bpm: Range | None = None
    key: str | None = None
    path: str | None = None

    def __post_init__(self) -> None:
        for name in ("year", "duration", "bpm"):
            bounds = getattr(self, name)
            if bounds is not None and not (isinstance(bounds, tuple | list) and len(bounds) == 2):
                raise UsageError(f"{name} is {bounds!r}, but must be a pair: (low, high)")


def with_real_folders(pattern: str) -> str:
    """A pattern with `~` expanded and its links resolved, as they are in a root."""
    pattern = os.path.expanduser(pattern).replace("\0", "")
    return os.path.realpath(pattern) if os.path.isabs(pattern) else pattern


def parse_key(text: str) -> tuple[int, bool]:
    """The tonic as a pitch class from C, and whether the key is minor."""
    signs = text.strip().replace("♯", "#").replace("♭", "b")
    found = re.fullmatch(r"(?i)([a-g])([#b]?)[\s:_-]*(m|min|minor|maj|major)?", signs)
    if not found:
        raise UsageError(f"{text!r} is not a key; write it like 'C major' or 'F# minor'")
    letter, accidental, mode = found[1].upper(), found[2].lower(), found[3] or ""
    tonic = "C D EF G A B".index(letter) + {"#": 1, "b": -1, "": 0}[accidental]
    return tonic % 12, mode == "m" or mode.lower().startswith("min")
