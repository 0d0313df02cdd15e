"""Read M3U, PLS and XSPF playlists, as any player on any machine may have written them."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote_to_bytes

from playlister.errors import PlaylisterError
from playlister.text.reading import decode_text, read_bytes, with_newlines

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_MAX_BYTES = 50_000_000
_START = r"(?i)start-time=(\d+(?:\.\d*)?)"
_LENGTH = r"\s*(\d{1,9}(?:\.\d*)?)"
_FILE_URL = r"(?i)file:(?://(?:localhost(?=/))?(?=/|[a-z][:|]))?(?:/(?=[a-z][:|]))?(.*)"
_OTHER_URL = r"(?i)[a-z][a-z0-9+.-]+://[^/]*/(.*)"


@dataclass(frozen=True)
class Listed:
    """One entry, with whatever else the playlist says of it. Times are in seconds.

    Attributes:
        location: A path or URL, as written.
        label: Such as "Artist - Title".
        start: Places a CUE track in its file.
        undecoded: The location's own bytes, by which alone a name that is not UTF-8 is found.
    """

    location: str
    label: str | None = None
    seconds: float | None = None
    start: float | None = None
    undecoded: str | None = None

    @property
    def names(self) -> list[str]:
        """The paths that the location might mean, the most literal first."""
        written = filter(None, [self.undecoded, self.location])
        paths = [path for location in written for path in _as_paths(location)]
        paths += [path.replace("\\", "/") for path in paths]
        paths += [unicodedata.normalize(form, path) for path in paths for form in ("NFC", "NFD")]
        return [path for path in dict.fromkeys(paths) if path and "\0" not in path]


def is_playlist(path: Path) -> bool:
    return path.suffix.lower() in _READERS and os.path.isfile(path)


def read_playlist(path: Path, code_page: str | None = None) -> list[Listed]:
    """The entries in order. The name's ending gives the format."""
    data = read_bytes(path, limit=_MAX_BYTES)
    try:
        return _READERS[path.suffix.lower()](data, code_page)
    except SyntaxError as error:  # the XML parser's
        raise PlaylisterError(f"{path} is not valid XSPF ({error}); save it again") from error


def read_m3u(data: bytes, code_page: str | None = None) -> list[Listed]:
    """This also reads a plain list with a path on each line."""
    return _read_lines(_m3u_entries, data, code_page)


def _read_pls(data: bytes, code_page: str | None) -> list[Listed]:
    return _read_lines(_pls_entries, data, code_page)


def _read_lines(
    parse: Callable[[list[str]], Iterator[Listed]], data: bytes, code_page: str | None
) -> list[Listed]:
    entries = list(parse(decode_text(data, code_page=code_page).split("\n")))
    # Windows has no names that are mere bytes, and refuses to decode them.
    with suppress(UnicodeError):
        undecoded = list(parse(with_newlines(os.fsdecode(data)).split("\n")))
        if len(undecoded) == len(entries) and b"\0" not in data:
            pairs = zip(entries, undecoded, strict=True)
            return [replace(entry, undecoded=raw.location) for entry, raw in pairs]
    return entries


def _m3u_entries(lines: list[str]) -> Iterator[Listed]:
    label = seconds = start = None
    for line in lines:
        text = line.strip().lstrip("\ufeff")  # two files joined end to end have two marks
        if text.upper().startswith("#EXTINF:"):
            seconds, label = _seconds(text[len("#EXTINF:") :]), text.partition(",")[2].strip()
        elif text.upper().startswith("#EXTVLCOPT:"):
            start = start if _start(text) is None else _start(text)
        elif text and not text.startswith("#"):
            yield Listed(line.lstrip("\ufeff"), label or None, seconds, start)
            label = seconds = start = None


def _pls_entries(lines: list[str]) -> Iterator[Listed]:
    """Not by configparser, which refuses the repeated keys and stray lines that players write."""
    entries: dict[int, dict[str, str]] = {}
    for line in lines:
        if found := re.match(r"(?i)\s*(file|title|length)(\d{1,9})\s*=(.*)", line):
            entries.setdefault(int(found[2]), {})[found[1].lower()] = found[3]
    for _, entry in sorted(entries.items()):
        if entry.get("file", "").strip():
            label = entry.get("title", "").strip()
            yield Listed(entry["file"], label or None, _seconds(entry.get("length", "")))


def _read_xspf(data: bytes, code_page: str | None) -> list[Listed]:
    from xml.etree.ElementTree import fromstring

    try:
        playlist = fromstring(data)
    except (SyntaxError, ValueError, LookupError):  # saved in another encoding than it declares
        playlist = fromstring(decode_text(data, code_page=code_page).strip())
    return [_xspf_entry(track) for track in playlist.iterfind(".//{*}trackList/{*}track")]


def _xspf_entry(track: "Element") -> Listed:
    def text(tag: str) -> str:
        return track.findtext(f"{{*}}{tag}", "").strip()

    label = " - ".join(filter(None, [text("creator"), text("title")]))
    milliseconds = _seconds(text("duration"))
    options = " ".join(option.text or "" for option in track.iterfind(".//{*}option"))
    seconds = milliseconds and milliseconds / 1000
    return Listed(text("location"), label or None, seconds, _start(options))


def _seconds(text: str) -> float | None:
    """Players write -1 or 0 for a length that they do not know."""
    return (float(found[1]) or None) if (found := re.match(_LENGTH, text)) else None


def _start(text: str) -> float | None:
    return float(found[1]) if (found := re.search(_START, text)) else None


def _as_paths(location: str) -> Iterator[str]:
    """VLC encodes even a relative path as a URL, yet `50%25` may be a file's real name."""
    text = location.strip()
    if url := re.match(_FILE_URL, text):
        yield from (*_unquoted(url[1]), url[1])
    elif url := re.match(_OTHER_URL, text):
        for path in dict.fromkeys([re.split("[?#]", url[1])[0], url[1]]):
            yield from (f"/{name}" for name in _unquoted(path))
    else:
        yield from (location, text, os.path.expanduser(text.strip('"')), *_unquoted(text))


def _unquoted(text: str) -> Iterator[str]:
    data = unquote_to_bytes(text.encode("utf-8", "surrogateescape"))
    yield data.decode("utf-8", "surrogateescape")
    yield decode_text(data)  # older players quote the bytes of a code page
    with suppress(UnicodeError):
        yield os.fsdecode(data)  # where the locale is not UTF-8, as it may be under cron


_READERS: dict[str, Callable[[bytes, str | None], list[Listed]]] = {
    ".m3u8": read_m3u,
    ".m3u": read_m3u,
    ".pls": _read_pls,
    ".xspf": _read_xspf,
}
