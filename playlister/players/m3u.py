"""Read an M3U playlist, as any player may have written it."""

import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from playlister.text import decode_text, read_bytes

SUFFIXES = (".m3u", ".m3u8")
_MAX_BYTES = 20_000_000


@dataclass(frozen=True)
class Listed:
    """One entry. `path` is None if no such file exists; `start` places a CUE track, in seconds."""

    line: str
    path: Path | None
    start: float | None


def read_m3u(path: Path, roots: Sequence[Path], code_page: str | None = None) -> Iterator[Listed]:
    """Relative entries are looked for beside the playlist, and then under each of `roots`."""
    data = read_bytes(path, limit=_MAX_BYTES)
    lines = decode_text(data, code_page=code_page).split("\n")
    # Names that are not UTF-8 on disk are found only by their own bytes.
    raw = [os.fsdecode(line) for line in data.splitlines()] if b"\0" not in data else []
    folders = [Path(os.path.abspath(path)).parent, *roots]
    start = None
    for number, line in enumerate(lines):
        if option := re.match(r"#EXTVLCOPT:start-time=(\d+(\.\d*)?)", line.strip()):
            start = float(option[1])
        elif line.strip() and not line.lstrip().startswith("#"):
            names = [name for text in (*raw[number : number + 1], line) for name in _readings(text)]
            places = (folder / name for folder in folders for name in names)
            yield Listed(line.strip(), next(filter(os.path.isfile, places), None), start)
            start = None


def _readings(line: str) -> Iterator[str]:
    """The names that a line might mean, the most literal first."""
    name = line.strip()
    if uri := re.match(r"(?i)file:(?://(?:localhost)?)?(?:/(?=[a-z]:))?(.*)", name):
        name = unquote(uri[1], errors="surrogateescape")
    for spelling in (line, name, name.replace("\\", "/")):
        yield spelling
        yield from (unicodedata.normalize(form, spelling) for form in ("NFC", "NFD"))
