"""Read tags. No one reader sees them all, so each field comes from the first that has it."""

import logging
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import mutagen
from mutagen.apev2 import APETextValue, APEv2
from mutagen.id3 import ID3, Encoding

from playlister.audio.source import open_regular
from playlister.codepages import UNCLEAR, decode_legacy
from playlister.text import one_line
from playlister.track import Tags

MAX_TAG_LENGTH = 1000

# Lower-case keys of Vorbis comments and APE, ID3, MP4, ASF and FFmpeg.
_KEYS = {
    "artist": ("artist", "tpe1", "©art", "author"),
    "title": ("title", "tit2", "©nam"),
    "album": ("album", "talb", "©alb", "wm/albumtitle"),
    "album_artist": (
        "albumartist",
        "album artist",
        "album_artist",
        "tpe2",
        "aart",
        "wm/albumartist",
    ),
    "genre": ("genre", "tcon", "©gen", "wm/genre"),
    "year": ("date", "year", "tdrc", "©day", "wm/year", "date_released"),
    "track_number": ("tracknumber", "track", "trck", "trkn", "wm/tracknumber", "part_number"),
    "cuesheet": ("cuesheet", "txxx:cuesheet"),
}
_WANTED = {key for keys in _KEYS.values() for key in keys}

# A value is bytes where its encoding is not to be trusted.
_Fields = dict[str, list[str | bytes]]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FileTags:
    """A file's tags, with any CUE sheet among them.

    `cue_starts` maps seconds to track numbers, from a FLAC CUESHEET block, which has no titles.
    """

    tags: Tags
    cue_sheet: str | None
    cue_starts: dict[float, int]
    warning: str | None


def read_tags(path: Path, metadata: Mapping[str, str], code_page: str | None = None) -> FileTags:
    """`metadata` is what FFmpeg found, which alone covers Matroska and RIFF INFO."""
    with open_regular(path) as file:
        native = _attempt(mutagen.File, file)
        containers = [
            getattr(native, "tags", None),
            _attempt(ID3, file),
            _attempt(APEv2, file),
        ]
    sources = [_fields(tags) for tags in containers if tags]
    sources.append({key: [_unescaped(value)] for key, value in metadata.items()})
    fields = {name: _first(keys, sources) for name, keys in _KEYS.items()}

    legacy = [value for values in fields.values() for value in values if isinstance(value, bytes)]
    decoded, doubtful = decode_legacy(legacy, code_page)
    repaired = dict(zip(legacy, decoded, strict=True))
    texts = {
        name: "; ".join(dict.fromkeys(repaired[v] if isinstance(v, bytes) else v for v in values))
        for name, values in fields.items()
    }
    sheet = texts.pop("cuesheet") or None
    return FileTags(make_tags(texts), sheet, _cue_starts(native), UNCLEAR if doubtful else None)


def make_tags(texts: Mapping[str, str]) -> Tags:
    """Tidy raw texts, keyed by the fields of Tags: one line each, of bounded length."""
    clean: dict[str, Any] = {
        name: one_line(text)[:MAX_TAG_LENGTH] or None for name, text in texts.items()
    }
    for name, pattern in (("year", r"[1-9]\d{3}"), ("track_number", r"\d{1,4}")):
        found = re.search(pattern, clean.get(name) or "")
        clean[name] = int(found[0]) if found else None
    return Tags(**clean)


def _attempt(reader: Callable[[BinaryIO], Any], file: BinaryIO) -> Any:
    file.seek(0)
    try:
        return reader(file)
    except Exception as error:  # broken tags raise all kinds, and must not cost the audio
        log.debug("%s: %s", file.name, error)
        return None


def _fields(tags: Any) -> _Fields:
    return {
        key.lower(): list(_values(tags[key]))
        for key in tags.keys()  # noqa: SIM118 (Vorbis comments iterate over pairs)
        if key.lower() in _WANTED
    }


def _values(value: Any) -> Iterator[str | bytes]:
    if hasattr(value, "encoding") and hasattr(value, "text"):  # an ID3 frame
        for text in map(str, getattr(value, "genres", value.text)):
            yield text.encode("latin-1", "replace") if value.encoding == Encoding.LATIN1 else text
    elif isinstance(value, list | APETextValue):
        for item in value:
            text = str(item[0] if isinstance(item, tuple) else item)  # MP4: (track, of)
            if "\ufffd" not in text:  # mutagen lost the bytes; FFmpeg still has them
                yield text


def _unescaped(text: str) -> str | bytes:
    return text.encode("utf-8", "surrogateescape") if re.search("[\udc80-\udcff]", text) else text


def _first(keys: tuple[str, ...], sources: list[_Fields]) -> list[str | bytes]:
    for source in sources:
        for key in keys:
            if values := [value for value in source.get(key, []) if value.strip()]:
                return values
    return []


def _cue_starts(native: Any) -> dict[float, int]:
    if not getattr(native, "cuesheet", None):
        return {}
    return {
        (track.start_offset + index.index_offset) / native.info.sample_rate: track.track_number
        for track in native.cuesheet.tracks
        for index in track.indexes
        if index.index_number == 1 and track.type == 0  # type 1 is a data track
    }
