"""Ranges of years, lengths and tempos as people type them."""

import re
from collections.abc import Callable
from datetime import date

from playlister.text.durations import clock_seconds, seconds_in

Range = tuple[float | None, float | None]
_Span = tuple[float, float]  # what one end covers: a decade's ten years, or a single number

_NUMBER = re.compile(r"\d{1,9}(?::\d\d){0,2}(?:\.\d+)?")
_BETWEEN = re.compile(r"[-–]|\.\.|\sto\s|\+$")
_COMPARISONS = {"before": "<", "under": "<", "after": ">", "over": ">", "since": ">="}
_DECADES = ("twenties", "thirties", "forties", "fifties", "sixties", "seventies", "eighties",
            "nineties")  # fmt: skip


def years(text: str) -> Range | None:
    """Such as "1977", "1970-79", "80s", "1990-" or "70s-80s". None if it is no range."""
    text = re.sub(r"^\s*(\d\d)(\d\d)-(\d\d)\s*$", _second_year_in_full, text)
    return _range(text, _years)


def seconds(text: str) -> Range | None:
    """Such as "120-300", "2:00-5:00", "3-5m" or "10m-"."""
    text = re.sub(r"(?i)^([\d.]+)(-[\d.]+\s*([a-z]+))$", r"\1\3\2", text.strip())
    return _range(text, lambda end: _number(end) or _alone(seconds_in(end)))


def tempos(text: str) -> Range | None:
    """Such as "120-130", "120+" or "<100 bpm"."""
    return _range(text, lambda end: _number(end.removesuffix("bpm").strip()))


def _range(text: str, read: Callable[[str], _Span | None]) -> Range | None:
    text = text.strip().lower()
    text = re.sub(rf"^({'|'.join(_COMPARISONS)}) ", lambda word: _COMPARISONS[word[1]], text)
    if compared := re.fullmatch(r"([<>])(=?)\s*(.+)", text):
        if not (span := read(compared[3])):
            return None
        first, last = span if compared[2] else (span[1] + 1, span[0] - 1)  # in whole units
        return (first, None) if compared[1] == ">" else (None, last)
    ends = [end.strip() for end in _BETWEEN.split(text)]
    if len(ends) > 2 or not any(ends) or not all(read(end) for end in ends if end):
        return None
    low, high = read(ends[0]), read(ends[-1])
    return low[0] if low else None, high[1] if high else None


def _number(text: str) -> _Span | None:
    """A plain number, or a time such as 3:30 in seconds."""
    if not _NUMBER.fullmatch(text):
        return None
    return _alone(clock_seconds(text))


def _alone(value: float | None) -> _Span | None:
    return None if value is None else (value, value)


def _years(text: str) -> _Span | None:
    text = re.sub("['’]|^the ", "", text)
    if text in _DECADES:
        return _years(f"19{_DECADES.index(text) + 2}0s")
    if re.fullmatch(r"\d\ds?", text):  # the latest such year that has begun
        this_year = date.today().year
        text = f"{this_year - (this_year - int(text[:2])) % 100}{text[2:]}"
    if re.fullmatch(r"\d{3}0s", text):
        return int(text[:4]), int(text[:4]) + 9
    return _number(text)


def _second_year_in_full(found: re.Match[str]) -> str:
    century, first, last = found.groups()
    return f"{century}{first}-{int(century) + (last < first)}{last}"
