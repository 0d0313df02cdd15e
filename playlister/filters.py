"""Conditions on tracks."""

import math
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any, TypedDict

from playlister.errors import UsageError
from playlister.features.style.phrases import known_words
from playlister.text import ranges
from playlister.text.ranges import Range

Texts = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None
Ranges = Range | str | float | Sequence[Range | str] | None

# How each condition's range is read, and examples of it.
_RANGES = {
    "year": (ranges.years, "1970-1979, 1990- or 80s"),
    "duration": (ranges.seconds, "2:00-5:00 or 10m-"),
    "bpm": (ranges.tempos, "120-130"),
}


@dataclass(frozen=True, kw_only=True)
class Filters:
    """A track must meet every condition that is set. A track without the tag fails its condition.

    Each condition takes one value or a list, of which any will do. A `not_` condition leaves out
    the tracks that have any of its values, so it keeps those that lack the tag.

    A range is a number, a pair of numbers, or text such as "120-130", "1990-" or "2:00-5:00".
    It includes both ends. In a pair, None leaves an end open.

    Attributes:
        genre: Part of the genre tag. Case, accents, spaces and hyphens do not matter.
        artist: Whole words of the artist or album artist. If none match, the beginnings of words.
        album: The same for the album's title.
        year: A range of years of first release.
        duration: A range in seconds.
        bpm: A range of tempos.
        half_double: Whether `bpm` also takes tracks at half and at double those tempos.
        key: Such as "F# minor", "Gbm", "C", "minor" or the Camelot code "8A".
        path: A folder, part of a path, or a glob pattern.
        not_sounds: A word such as "metal". The tracks that have it among their words are left out.
    """

    genre: Texts = None
    not_genre: Texts = None
    artist: Texts = None
    not_artist: Texts = None
    album: Texts = None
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
            (self.ranges if name in _RANGES else self.texts)(name)  # refuses a bad value
        parse_keys(self.texts("key"))
        known_words(self.texts("not_sounds"))
        if self.half_double and not self.ranges("bpm"):
            raise UsageError("--half-double does nothing by itself; add --bpm, as in --bpm 120-130")

    def __str__(self) -> str:
        """As options, such as `--genre 'jazz' --year 1970-1979`."""
        options = []
        for name in _CONDITIONS:
            is_range = name in _RANGES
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
            raise UsageError(f"{name} is {given!r}, but must be text, or a list of strings")
        texts = map(os.fspath, values)
        return [text for text in texts if text.strip() or not name.startswith("not_")]

    def ranges(self, name: str) -> list[Range]:
        """The values of `year`, `duration` or `bpm`, as pairs."""
        given = getattr(self, name)
        if given is None:
            return []
        is_list = isinstance(given, tuple) and all(isinstance(x, str | tuple | list) for x in given)
        values: Sequence[object] = given if is_list else [given]
        if name == "year":  # elsewhere a comma may be a decimal one
            values = [x for v in values for x in (v.split(",") if isinstance(v, str) else [v])]
        return [_as_range(name, value) for value in values]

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
    album: Texts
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


def parse_keys(texts: Sequence[str]) -> list[tuple[int, bool]]:
    """Each key's tonic, as a pitch class from C, and whether it is minor. Commas part keys."""
    return [key for text in texts for part in text.split(",") for key in _keys_named(part)]


def _keys_named(text: str) -> list[tuple[int, bool]]:
    if (mode := text.strip().lower()) in ("major", "minor"):
        return [(tonic, mode == "minor") for tonic in range(12)]
    return [_parse_key(text.strip().removesuffix("?"))]  # as a table marks a doubtful key


def _parse_key(text: str) -> tuple[int, bool]:
    if found := re.fullmatch(r"(?i)(0?[1-9]|1[0-2])\s*([abdm])", text.strip()):
        # DJs number the circle of fifths. C major is 8B in Camelot's code, and 1d in Open Key.
        letter = found[2].lower()
        is_minor = letter in "am"
        fifths = int(found[1]) - (8 if letter in "ab" else 1)
        return (7 * fifths + 9 * is_minor) % 12, is_minor
    signs = re.sub(r"(?i)♭|[\s-]*flat", "b", re.sub(r"(?i)♯|[\s-]*sharp", "#", text.strip()))
    found = re.fullmatch(r"(?i)([a-g])([#b]?)[\s:_-]*(m|min|minor|maj|major)?", signs)
    if not found:
        raise UsageError(f"{text!r} is not a key; write it like 'F# minor', Bb, Am or 8A")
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
    parse, examples = _RANGES[name]
    if (found := parse(text)) is None:
        raise UsageError(f"--{name} {text!r} is not a range; write it like {examples}")
    low, high = found
    if low is not None and high is not None and low > high:
        raise UsageError(f"--{name} {text!r} runs backwards; put the lower end first")
    return found


def _spell_range(bounds: Range) -> str:
    low, high = ("" if end is None else f"{end:g}" for end in bounds)
    return low if low == high else f"{low}-{high}"
