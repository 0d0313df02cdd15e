"""Lines of times and labels, as `.lab` files, Audacity and spreadsheets write them."""

import csv
import re

from playlister.text.durations import clock_seconds

# Audacity puts frequencies on lines that start with a backslash. #REF! is a spreadsheet's error.
COMMENT = re.compile(r"\\|#(?![A-Z/0]+[!?]$|N/A$)")

_TIME = re.compile(r"(\d{1,9}:){0,2}(\d+([.,]\d*)?|\.\d+)(e[+-]?\d\d?)?", re.IGNORECASE)
_TIME_THEN_COMMA = re.compile(r"[\d:]*\.\d+,")
_TIME_THEN_SPACE = re.compile(r"""["']?[\d.:][^\s,]*(,\d+)?["']?\s+[^\s,]""")
_FIELD_THEN_BAR = re.compile(r"[^\s|,]*(,\d+)?\s*\|")


def parse_time(text: str) -> float | None:
    """The seconds in "83.5", "83,5" or "1:23.5", or None if that is no time."""
    if not _TIME.fullmatch(text):
        return None
    return clock_seconds(text.replace(",", "."))


def split_fields(line: str, *, max_spaces: int = -1) -> list[str]:
    """A line's fields, trimmed and unquoted. Where spaces part them, only `max_spaces` do.

    Commas part fields only where nothing else does: elsewhere they are decimal commas.
    """
    line = line.strip(" ")
    if _TIME_THEN_COMMA.match(line):
        fields = _comma_separated(line)
    elif "\t" in line or ";" in line:
        fields = re.split("[\t;]", line)
    elif _FIELD_THEN_BAR.match(line):
        fields = line.split("|")
    elif _TIME_THEN_SPACE.match(line) or "," not in line:
        fields = line.split(maxsplit=max_spaces)
    else:
        fields = _comma_separated(line)
    return [field.strip().strip("\"'") for field in fields]


def _comma_separated(line: str) -> list[str]:
    try:
        return next(csv.reader([line], skipinitialspace=True))
    except csv.Error:  # a field beyond csv's limit, which the caller will refuse by its line
        return line.split(",")
