"""Read the times that a user gives to `sections --boundaries`."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from playlister.arguments import PathLike, as_path, in_range
from playlister.arrays import Floats
from playlister.errors import PlaylisterError
from playlister.music.time_tables import split_fields
from playlister.text import read_text

_MAX_BOUNDARIES = 2000
_SAME_TIME = 0.05  # seconds: an end and the next start may be rounded differently
_OVERRUN = 1  # seconds by which decoders may disagree about a recording's length

_TIME = re.compile(r"(\d{1,9}:){0,2}(\d+([.,]\d*)?|\.\d+)(e[+-]?\d\d?)?", re.IGNORECASE)
_FIRST_COLUMN = re.compile(r"start|begin|time|onset|boundar", re.IGNORECASE)
_HOW = "write seconds (83.5) or minutes and seconds (1:23.5)"


def read_boundaries(value: PathLike | Iterable[float]) -> list[float]:
    """Seconds, from numbers, from a list such as `12.5,1:05`, or from the file of that name."""
    if isinstance(value, os.PathLike):
        return _from_file(as_path(value))
    if not isinstance(value, str):
        return [in_range("a boundary", float(time), 0) for time in value]
    if os.path.exists(value) or re.search(r"[^\d\s.,:;-]", value.split(",")[0]):
        return _from_file(as_path(value))
    return [_seconds(word, "--boundaries") for word in re.split(r"[,;\s]+", value) if word]


def within(times: list[float], duration: float) -> Floats:
    """The distinct `times` in order, less those at either end of the recording."""
    if times and max(times) > duration + _OVERRUN:
        raise PlaylisterError(
            f"the boundary at {max(times):g} s lies past the end of the recording, "
            f"at {duration:.1f} s; remove it"
        )
    ordered = np.sort(np.array(times, float))
    distinct = ordered[np.diff(ordered, prepend=0) > _SAME_TIME]
    if len(distinct) > _MAX_BOUNDARIES:
        raise PlaylisterError(f"{len(distinct)} boundaries; give at most {_MAX_BOUNDARIES}")
    return distinct[distinct < duration - _SAME_TIME]


def _from_file(path: Path) -> list[float]:
    """A line holds a time, or a start and an end, and perhaps a label. A header names columns."""
    rows: dict[str, list[str]] = {}
    start, end = 0, 1
    for number, line in enumerate(read_text(path).split("\n"), 1):
        place = f"{path}, line {number}"
        if re.fullmatch(r"\s*\d+,\d+\s*", line):
            raise PlaylisterError(f"{place}: {line.strip()} may be one time or two; {_HOW}")
        fields = split_fields(line)
        if not any(fields) or fields[0].startswith(("#", "\\")):  # Audacity's frequency lines
            continue
        if rows or _is_data(fields):
            rows[place] = fields
        else:
            start = next((i for i, name in enumerate(fields) if _FIRST_COLUMN.match(name)), 0)
            end = next((i for i, name in enumerate(fields) if name.lower()[:3] == "end"), start + 1)
    if not rows:
        raise PlaylisterError(f"{path}: no times in it; give one a line, or start, end and label")

    if len(rows) == 1:
        ((place, fields),) = rows.items()
        if all(map(_TIME.fullmatch, fields)):
            return [_seconds(field, place) for field in fields]
    starts = [_seconds("".join(fields[start : start + 1]), place) for place, fields in rows.items()]
    column = {place: "".join(fields[end : end + 1]) for place, fields in rows.items()}
    if all(field[:1].isdigit() for field in column.values()) and any(
        map(_TIME.fullmatch, column.values())
    ):
        ends = [_seconds(field, place) for place, field in column.items()]
        if np.all(np.greater_equal(ends, starts)):  # otherwise these are numbers used as labels
            return starts + ends
    return starts


def _is_data(fields: list[str]) -> bool:
    """Whether a line is data, even if mistyped, rather than a title or a header."""
    wordless = not any(letter.isalpha() for letter in "".join(fields))
    return wordless or fields[0][:1].isdigit() or all(map(_TIME.fullmatch, fields[1:3] or [""]))


def _seconds(text: str, place: str) -> float:
    if not _TIME.fullmatch(text):
        raise PlaylisterError(f"{place}: '{text[:40]}' is not a time; {_HOW}")
    parts = reversed(text.replace(",", ".").split(":"))
    return sum(float(part) * 60.0**power for power, part in enumerate(parts))
