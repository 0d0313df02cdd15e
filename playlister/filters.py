"""Conditions on tracks."""

import math
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any, TypedDict

from playlister.errors import UsageError
from playlister.features.style.words import known_word

Range = tuple[float | None, float | None]
Texts = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None
Ranges = Range | str | float | Sequence[Range | str] | None

_RANGE_EXAMPLES = {"year": "1970-1979", "duration": "2:00-5:00", "bpm": "120-130"}


@dataclass(frozen=True, kw_only=True)
class Filters:
    """A track must meet every condition that is set. One that lacks the tag does not.

    Each condition takes one value or a list, of which any will do. A `not_` condition leaves out
    the tracks that have any of its values, and so keeps those that lack the tag.

    A range is a pair that includes both ends, where None leaves an end open; or a number; or text
    such as "120-130", "1990-" or "2:00-5:00".

    Attributes:
        genre: Part of the genre tag, blind to case and accents.
        artist: Whole words of the artist or album artist; if nobody has those, their beginnings.
        year: A range of years of first release.
        duration: A range in seconds.
        bpm: A range of tempos.
        half_double: Whether `bpm` also takes tracks at half and at double those tempos.
        key: Such as "F# minor", "Gbm" or "C".
        path: A folder, part of a path, or a glob pattern.
        not_sounds: A word such as "metal". The tracks that have it among their words are left out.
    """

    genre: Texts = None
    not_genre: Texts = None
    artist: Texts = None
    not_artist: Texts = None
    year: Ranges = None
    duration: Ranges = None
    bpm: Ranges = None
    half_double: bool = False
    key: Texts = None
    path: Texts = None
    not_path: Texts = None
    not_sounds: Texts = None

    def __post_init__(self) -> None:
        for name in _CONDITIONS:
            if isinstance(value := getattr(self, name), list | set | frozenset):
                object.__setattr__(self, name, tuple(value) or None)
            (self.ranges if name in _RANGE_EXAMPLES else self.texts)(name)  # refuses a bad value
        for key in self.texts("key"):
            parse_key(key)
        for word in self.texts("not_sounds"):
            known_word(word)
        if self.half_double and not self.ranges("bpm"):
            raise UsageError("--half-double widens --bpm; give that too")

    def __str__(self) -> str:
        """As options, such as `--genre 'jazz' --year 1970-1979`."""
        options = []
        for name in _CONDITIONS:
            is_range = name in _RANGE_EXAMPLES
            values = (
                map(_spell_range, self.ranges(name)) if is_range else map(repr, self.texts(name))
            )
            options += [f"--{name.replace('_', '-')} {value}" for value in values]
        return " ".join(options + ["--half-double"] * self.half_double)

    def texts(self, name: str) -> list[str]:
        """The values of a condition on text. An empty one excludes nothing."""
        given = getattr(self, name)
        values = given if isinstance(given, tuple) else () if given is None else (given,)
        if not all(isinstance(value, str | os.PathLike) for value in values):
            raise UsageError(f"{name} is {given!r}, but must be text, or a list of texts")
        texts = map(os.fspath, values)
        return [text for text in texts if text.strip() or not name.startswith("not_")]

    def ranges(self, name: str) -> list[Range]:
        """The values of `year`, `duration` or `bpm`, as pairs."""
        given = getattr(self, name)
        if given is None:
            return []
        is_list = isinstance(given, tuple) and all(isinstance(x, str | tuple | list) for x in given)
        return [_as_range(name, value) for value in (given if is_list else [given])]

    def singly(self) -> Iterator["Filters"]:
        """Each condition that is set, by itself."""
        for name in _CONDITIONS:
            if (value := getattr(self, name)) is not None:
                yield Filters(half_double=self.half_double and name == "bpm", **{name: value})


_CONDITIONS = [field.name for field in fields(Filters) if field.name != "half_double"]


class FilterKeywords(TypedDict, total=False):
    """The fields of Filters, as keywords of a query."""

    genre: Texts
    not_genre: Texts
    artist: Texts
    not_artist: Texts
    year: Ranges
    duration: Ranges
    bpm: Ranges
    half_double: bool
    key: Texts
    path: Texts
    not_path: Texts
    not_sounds: Texts


def combined(only: Filters | None, keywords: FilterKeywords) -> Filters:
    """`only`, with the keywords in place of its own values."""
    if unknown := keywords.keys() - FilterKeywords.__annotations__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    return replace(only or Filters(), **keywords)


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


def _as_range(name: str, value: Any) -> Range:
    if isinstance(value, str):
        return _parse_range(name, value)
    ends = value if isinstance(value, tuple | list) else (value, value)
    if len(ends) != 2 or not all(end is None or _is_number(end) for end in ends):
        raise UsageError(f"{name} is {value!r}, but must be a pair of numbers: (low, high)")
    return ends[0], ends[1]


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not math.isnan(value)


def _parse_range(name: str, text: str) -> Range:
    if name == "year" and (decade := re.fullmatch(r"\s*(\d{3}0)'?s\s*", text)):
        return int(decade[1]), int(decade[1]) + 9
    number = r"\s*(\d{1,9}(?::\d\d){0,2}(?:\.\d+)?)?\s*"
    found = re.fullmatch(rf"{number}(?:([-–]|\.\.){number})?", text)
    if not found or not (found[1] or found[3]):
        raise UsageError(f"--{name} {text!r} is not a range; write it like {_RANGE_EXAMPLES[name]}")
    low, high = _number(found[1]), _number(found[3] if found[2] else found[1])
    if low is not None and high is not None and low > high:
        raise UsageError(f"--{name} {text!r} runs backwards; put the lower end first")
    return low, high


def _number(text: str | None) -> float | None:
    """A plain number, or a time such as 3:30 in seconds."""
    if text is None:
        return None
    return sum(float(part) * 60.0**place for place, part in enumerate(reversed(text.split(":"))))


def _spell_range(bounds: Range) -> str:
    low, high = ("" if end is None else f"{end:g}" for end in bounds)
    return low if low == high else f"{low}-{high}"
