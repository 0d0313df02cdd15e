"""Text from outside: reading it however it was saved, searching it, showing it safely."""

import codecs
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from playlister.codepages import decode_legacy
from playlister.errors import PlaylisterError

MAX_TEXT_BYTES = 1_000_000
_MOST_TERMS = 100  # SQLite limits the depth of an expression

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Control characters, line separators and the overrides that reverse text on screen.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
# Letters that Unicode does not split into a base and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"đ": "d", "ð": "d", "ø": "o", "ł": "l", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th", "’": "'"}
)
# Chinese and Japanese are written without spaces, so each of their signs counts as a word.
_WORD = r"[\u3040-\u30ff\u3400-\u9fff]|[^\W_\u3040-\u30ff\u3400-\u9fff]+"


def read_text(path: Path, *, code_page: str | None = None, limit: int = MAX_TEXT_BYTES) -> str:
    """A text file's content, whatever its encoding, with newlines as `\\n`."""
    return decode_text(read_bytes(path, limit=limit), code_page=code_page)


def read_bytes(path: Path, *, limit: int = MAX_TEXT_BYTES) -> bytes:
    """A small regular file's content."""
    try:
        if path.exists() and not path.is_file():
            raise PlaylisterError(f"{path}: not a regular file")
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise PlaylisterError(f"{path}: {error.strerror}") from error
    if len(data) > limit:
        raise PlaylisterError(f"{path}: larger than the limit of {limit / 1e6:g} MB")
    return data


def decode_text(data: bytes, *, code_page: str | None = None) -> str:
    """Decode by byte-order mark, else as UTF-16 or UTF-8, else as a legacy code page."""
    return decode_checked(data, code_page)[0]


def decode_checked(data: bytes, code_page: str | None) -> tuple[str, bool]:
    """Like `decode_text`, and whether the code page is in doubt."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) > len(data) // 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    if encoding:
        text, doubtful = data.decode(encoding, "replace"), False
    else:
        (text,), doubtful = decode_legacy([data.removeprefix(codecs.BOM_UTF8)], code_page)
    # Ctrl-Z is the end-of-file mark of DOS editors.
    return with_newlines(text.lstrip("\ufeff").rstrip("\x00\x1a")), doubtful


def with_newlines(text: str) -> str:
    """Every kind of line end as `\\n`, even the CR CR LF of a file that was converted twice."""
    return re.sub("\r+\n|\r", "\n", text)


def fold(text: str) -> str:
    """The form in which text is searched: no case, no accents."""
    if text.isascii() and text.isprintable():
        return text.lower()
    letters = unicodedata.normalize("NFKD", printable(text)).casefold()
    return "".join(c for c in letters if not unicodedata.combining(c)).translate(_PLAIN_LETTERS)


def words_of(text: str) -> list[str]:
    """The folded words, without punctuation. "Don't" is one word, and "&" is "and"."""
    return re.findall(_WORD, fold(" ".join(text.split())).replace("'", "").replace("&", " and "))


def search_terms(query: str) -> list[str]:
    """The folded parts of a query, less the dash of "Artist - Title"."""
    parts = list(dict.fromkeys(fold(" ".join(query.split())).split()))[:_MOST_TERMS]
    return [part for part in parts if part not in "-–—"] or parts


def needed_words(query: str) -> list[str]:
    """What any name that fits a query must hold, whatever its punctuation and its articles."""
    words = [word for word in dict.fromkeys(words_of(query)) if word not in ("and", "the")]
    return words[:_MOST_TERMS] or search_terms(query)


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
