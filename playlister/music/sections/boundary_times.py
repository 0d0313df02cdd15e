"""Read the times that a user gives to `sections --boundaries`."""

import logging
import os
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from playlister.arguments import PathLike, as_path, in_range
from playlister.arrays import Floats
from playlister.errors import PlaylisterError
from playlister.music.time_tables import COMMENT, parse_time, split_fields
from playlister.text.reading import read_text

_MAX_BOUNDARIES = 2000
_SAME_TIME = 0.05  # seconds: an end and the next start may be rounded differently
_OVERRUN = 1  # seconds by which decoders may disagree about a recording's length

# How a header's names begin.
_START = re.compile(r"start|begin|time|onset|boundar|from\b", re.IGNORECASE)
_END = re.compile(r"end|stop|offset|to\b", re.IGNORECASE)
_LENGTH = re.compile(r"dur|length", re.IGNORECASE)
_VALUE = re.compile(r"val|label|level|score|conf|name", re.IGNORECASE)
_NAME_THEM = "name the columns in a first line, as start,end,label or time,value,label"
_HOW = "write seconds (83.5) or minutes and seconds (1:23.5)"

log = logging.getLogger(__name__)


def read_boundaries(value: PathLike | Iterable[float]) -> list[float]:
    """Seconds, from numbers, from a list such as `12.5,1:05`, or from the file of that name."""
    if isinstance(value, os.PathLike):
        return _from_file(as_path(value))
    if not isinstance(value, str):
        return [in_range("a boundary", float(time), 0) for time in value]
    if os.path.exists(value) or re.search(r"[^\d\s.,:;-]", value.split(",")[0]):
        return _from_file(as_path(value))
    return [_seconds(word, "--boundaries") for word in re.split(r"[,;\s]+", value) if word]


def within(times: list[float], start: float, duration: float) -> Floats:
    """The distinct `times` inside what was heard, in order and counted from its `start`."""
    if times and max(times) > start + duration + _OVERRUN:
        raise PlaylisterError(
            f"the boundary at {max(times):g} s lies past the end of the recording, "
            f"at {start + duration:.1f} s; remove it"
        )
    ordered = np.sort(np.array(times, float) - start).clip(min=0)
    distinct = ordered[np.diff(ordered, prepend=0) > _SAME_TIME]
    if len(distinct) > _MAX_BOUNDARIES:
        raise PlaylisterError(f"{len(distinct)} boundaries; give at most {_MAX_BOUNDARIES}")
    return distinct[distinct < duration - _SAME_TIME]


def _from_file(path: Path) -> list[float]:
    """A line holds a time, or a start and an end, and perhaps a label. A header names columns."""
    header, rows = _read_table(path)

    def named(pattern: re.Pattern[str]) -> int | None:
        return next((index for index, name in enumerate(header) if pattern.match(name)), None)

    def column(index: int) -> list[str]:
        return ["".join(fields[index : index + 1]) for fields in rows.values()]

    def times(index: int) -> list[float]:
        return list(map(_seconds, column(index), rows))

    def holds_times(index: int) -> bool:
        cells = column(index)
        return all(cell[:1].isdigit() for cell in cells) and any(map(_is_time, cells))

    place, fields = next(iter(rows.items()))
    if len(rows) == 1 and named(_VALUE) is None and all(map(_is_time, fields)):
        return [_seconds(field, place) for field in fields]
    start = named(_START) or 0
    starts, beside = times(start), start + 1
    if (end := named(_END)) is not None:
        return starts + times(end) if holds_times(end) else starts
    if (length := named(_LENGTH)) is not None and holds_times(length):
        return [*starts, *np.add(starts, times(length)).tolist()]
    if _VALUE.match("".join(header[beside : beside + 1])) or not holds_times(beside):
        return starts
    return starts + times(beside) if _are_ends(starts, times(beside), path) else starts


def _read_table(path: Path) -> tuple[list[str], dict[str, list[str]]]:
    """The header, if there is one, and the data's fields by their place in the file."""
    header: list[str] = []
    header_place = ""
    rows: dict[str, list[str]] = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        place = f"{path}, line {number}"
        if re.fullmatch(r"\s*\d+,\d+\s*", line) and not any(map(_VALUE.match, header)):
            raise PlaylisterError(f"{place}: {line.strip()} may be one time or two; {_HOW}")
        fields = split_fields(line)
        if not any(fields) or COMMENT.match(fields[0]):
            continue
        # Under a header, a row whose time is mistyped must not pass for another header.
        is_named = len(header) > 1 and any(map(_START.match, header))
        names_start = any(map(_START.match, fields))
        if rows or _is_data(fields) or (is_named and not names_start and re.search(r"\d", line)):
            rows[place] = fields
        elif names_start or not is_named:
            header, header_place = fields, place
    if not rows:
        raise PlaylisterError(
            f"{path}: there are no times in it; give a time on each line, or a start, an end and "
            "a label"
        )
    first_start = parse_time(next(iter(rows.values()))[0])
    if first_start and first_start == parse_time("".join(header[1:2])):
        # It ends where the next line starts, so it is a section whose start is mistyped.
        return [], {header_place: header, **rows}
    return header, rows


def _are_ends(starts: list[float], numbers: list[float], path: Path) -> bool:
    """Whether the numbers beside the starts are the sections' ends, and not values or labels."""
    first, second = np.array(sorted(zip(starts, numbers, strict=True))).T
    if np.any(second < first) or np.all(second == first):
        return False
    gaps = first[1:] - second[:-1]
    if np.any(gaps < -_OVERRUN):
        raise PlaylisterError(f"{path}: the second column may hold ends or values; {_NAME_THEM}")
    if np.any(gaps > _OVERRUN) and path.suffix.lower() != ".lab":
        log.warning(
            "%s: the second column was read as end times; if that is wrong, %s", path, _NAME_THEM
        )
    return True


def _is_data(fields: list[str]) -> bool:
    """Whether a line is data, even if mistyped, rather than a title or a header."""
    wordless = not any(letter.isalpha() for letter in "".join(fields))
    return wordless or fields[0][:1].isdigit() or all(map(_is_time, fields[1:3] or [""]))


def _is_time(text: str) -> bool:
    return parse_time(text) is not None


def _seconds(text: str, place: str) -> float:
    if (seconds := parse_time(text)) is None:
        raise PlaylisterError(f"{place}: '{text[:40]}' is not a time; {_HOW}")
    return seconds
