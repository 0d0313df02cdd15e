"""Lengths of time as people type them."""

import re

_NUMBER = r"(\d{1,9}(?:[.,]\d+)?)\s*"
_WITH_UNITS = re.compile(
    rf"(?i)(?:{_NUMBER}(?:hours?|hrs?|h)\s*)?(?:{_NUMBER}(?:minutes?|mins?|m)\s*)?"
    rf"(?:{_NUMBER}(?:seconds?|secs?|s))?"
)
_LAST_UNIT_LEFT_OUT = re.compile(r"(?i).*\d\s*([hm])[a-z]*\s*\d\d?")


def seconds_in(text: str) -> float | None:
    """The seconds in a time with units, such as "1h", "1h30", "90 min" or "2m30s"; else None."""
    text = re.sub(r"(?i)^an? ", "1 ", text.strip()).replace(" and ", " ")
    if cut_short := _LAST_UNIT_LEFT_OUT.fullmatch(text):
        text += {"h": "m", "m": "s"}[cut_short[1].lower()]
    if not (text and (found := _WITH_UNITS.fullmatch(text))):
        return None
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.groups())
    return 3600 * hours + 60 * minutes + seconds


def clock_seconds(text: str) -> float:
    """The seconds in "83.5", "1:23.5" or "1:02:03". The caller checks that it has such a form."""
    return sum(float(part) * 60.0**power for power, part in enumerate(reversed(text.split(":"))))
