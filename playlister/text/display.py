"""Text for a person to read: phrases, and names made safe to show."""

import re
from collections.abc import Sequence

# Control characters, line separators and the overrides that reverse text on screen.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def spoken_list(items: Sequence[str], last: str = "and") -> str:
    """The items as in a sentence: "a, b and c"."""
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int, noun: str) -> str:
    """Such as "1 track" or "2 tracks"."""
    return f"{count} {noun}{'s' * (count != 1)}"


def one_line(text: str) -> str:
    """Text with each control character as a space."""
    return _CONTROLS.sub(" ", text).strip()


def escape_controls(text: str) -> str:
    """Text with control characters spelt out (`\\n`), so that it cannot add lines or colours."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def printable(text: str) -> str:
    """Like `escape_controls`, and with `\ufffd` for the bytes of a name that is not UTF-8."""
    return re.sub("[\ud800-\udfff]", "\ufffd", escape_controls(text))
