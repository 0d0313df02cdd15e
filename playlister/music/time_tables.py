"""Lines of times and labels, as `.lab` files, Audacity and spreadsheets write them."""

import csv
import re

_TIME_THEN_COMMA = re.compile(r"[\d:]*\.\d+,")
_TIME_THEN_SPACE = re.compile(r"""["']?[\d.:][^\s,]*(,\d+)?["']?\s+[^\s,]""")
_FIELD_THEN_BAR = re.compile(r"[^\s|,]*(,\d+)?\s*\|")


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
