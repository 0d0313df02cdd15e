"""Read a text file, however it was saved."""

import codecs
import re
from pathlib import Path

from playlister.errors import PlaylisterError
from playlister.text.codepages import decode_legacy

MAX_TEXT_BYTES = 1_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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
