"""CUE sheets: which stretches of which files are the tracks of an album."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise

from playlister.audio.formats import MEDIA_SUFFIXES
from playlister.audio.tags.fields import make_tags
from playlister.errors import PlaylisterError
from playlister.metadata.track import Tags
from playlister.text.paths import caseless

_FRAMES_PER_SECOND = 75
_MAX_TRACKS = 999
_REMARKS = {
    "GENRE": "genre",
    "DATE": "year",
    "DISCNUMBER": "disc_number",
    "ORIGINALDATE": "original_year",
    "ORIGINALYEAR": "original_year",
}
_ALBUM_FIELDS = {"TITLE": "album", "PERFORMER": "album_artist", **_REMARKS}
_TRACK_FIELDS = {**_ALBUM_FIELDS, "TITLE": "title", "PERFORMER": "artist"}


class CueError(PlaylisterError):
    """A sheet cannot be used."""


@dataclass(frozen=True)
class CueTrack:
    """A track that runs from `start` seconds into its file up to the next track, or the end."""

    start: float
    tags: Tags


@dataclass
class _Entry:
    is_audio: bool
    fields: dict[str, str] = field(default_factory=dict)
    place: tuple[str, float] | None = None


def parse_sheet(text: str) -> dict[str, list[CueTrack]]:
    """The audio tracks of each FILE. A track belongs to the file that holds its INDEX 01."""
    album: dict[str, str] = {}
    entries: list[_Entry] = []
    file = None
    for number, line in enumerate(text.split("\n"), 1):
        command, rest = _split(line)
        if command == "REM":
            command, rest = _split(rest)
            if command not in _REMARKS:
                continue
        if command == "FILE":
            file = _unquote(re.sub(r"(?i)\s(WAVE?|MP3|AIFF|FLAC|APE|BINARY|MOTOROLA)$", "", rest))
        elif command == "TRACK":
            track_number, kind = _split(rest)
            if not re.fullmatch(r"\d{1,4}", track_number):
                raise CueError(f"line {number}: TRACK has no number")
            entries.append(_Entry(kind.upper() == "AUDIO", {"track_number": track_number}))
        elif command == "INDEX" and _split(rest)[0].lstrip("0") == "1":
            if file is None or not entries:
                raise CueError(f"line {number}: INDEX comes before any FILE and TRACK")
            entries[-1].place = (file, _seconds(_split(rest)[1], number))
        elif command in _ALBUM_FIELDS and entries:
            entries[-1].fields[_TRACK_FIELDS[command]] = _unquote(rest)
        elif command in _ALBUM_FIELDS:
            album[_ALBUM_FIELDS[command]] = _unquote(rest)
    return _by_file([entry for entry in entries if entry.is_audio], album)


def match_files(
    named: Collection[str], sheet_name: str, present: Collection[str]
) -> dict[str, str]:
    """Map the names `present` in the sheet's folder to the FILE entries that mean them.

    Only that folder is searched, so a sheet cannot reach any other file. Rips are often
    compressed or renamed afterwards: the extension may differ, and a sheet with one FILE
    falls back on the audio that is named like the sheet.
    """
    audio = [name for name in present if os.path.splitext(name)[1].lower() in MEDIA_SUFFIXES]
    matched = {}
    for entry in named:
        wanted = caseless(re.split(r"[\\/]", entry)[-1])
        found = [name for name in audio if caseless(name) == wanted]
        found = found or [name for name in audio if _stem(name) == _stem(wanted)]
        if not found and len(named) == 1:
            own = _stem(sheet_name)
            found = [name for name in audio if own in (_stem(name), caseless(name))]
        matched.update(dict.fromkeys(found, entry))
    return matched


def _by_file(entries: list[_Entry], album: dict[str, str]) -> dict[str, list[CueTrack]]:
    if not entries:
        raise CueError("it lists no audio tracks")
    if len(entries) > _MAX_TRACKS:
        raise CueError(f"it lists more than the limit of {_MAX_TRACKS} tracks")
    files: dict[str, list[CueTrack]] = {}
    for entry in entries:
        if entry.place is None:
            raise CueError(f"track {entry.fields['track_number']} has no INDEX 01")
        file, start = entry.place
        tags = make_tags({"artist": album.get("album_artist", ""), **album, **entry.fields})
        files.setdefault(file, []).append(CueTrack(start, tags))
    for tracks in files.values():
        for before, after in pairwise(tracks):
            if after.start <= before.start:
                raise CueError(
                    f"track {after.tags.track_number} does not start after the track before it"
                )
    return files


def _split(text: str) -> tuple[str, str]:
    first, rest, *_ = *text.split(maxsplit=1), "", ""
    return first.upper(), rest.strip()


def _unquote(text: str) -> str:
    quoted = re.match(r'"(.*)"', text)
    return quoted[1] if quoted else text.strip().strip('"')


def _seconds(text: str, line: int) -> float:
    found = re.fullmatch(r"(\d{1,5}):(\d{1,2}):(\d{1,2})", text)
    if not found:
        raise CueError(f"line {line}: {text[:20]!r} is not a time like 03:25:60")
    minutes, seconds, frames = map(int, found.groups())
    return 60 * minutes + seconds + frames / _FRAMES_PER_SECOND


def _stem(name: str) -> str:
    return os.path.splitext(caseless(name))[0]
