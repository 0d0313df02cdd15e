"""Which tracks make up one album, and in what order."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

from playlister.metadata.credits import acts, name_key
from playlister.metadata.titles import song_of, without_disc
from playlister.metadata.track import Tags, Track

K = TypeVar("K")

_PLACEHOLDER = (
    r"(unknown|no|non)( album| disc| title)?( tracks?)?|none|unknown album .*|album inconnu"
    r"|unbekanntes album|album (desconocido|sconosciuto)"
)


@lru_cache(1024)
def album_key(album: str | None, album_artist: str | None, folder: str) -> str | None:
    """What all the tracks of an album share, on any of its discs. None if there is no album.

    Many are called "Greatest Hits", so the album artist tells them apart, or else the folder.
    """
    name = name_key(without_disc(album or "") or album or "")
    if not name or re.fullmatch(_PLACEHOLDER, name):
        return None
    return f"{name}\n{name_key(album_artist) if album_artist else above_disc(folder)}"


def album_of(track: Track) -> str | None:
    return album_key(track.album, track.album_artist, os.path.dirname(track.path))


def album_artist_of(tracks: Sequence[Tags]) -> str | None:
    """As tagged, or else the main act of most of the tracks."""
    if tagged := next(filter(None, (track.album_artist for track in tracks)), None):
        return tagged
    for act, count in Counter(act for t in tracks for act in acts(t.artist)[:1]).most_common(1):
        return act if count > len(tracks) / 2 else "Various Artists"
    return None


def in_album_order(tracks: Mapping[K, Track]) -> dict[K, Track]:
    """Each album together where it first appears, by disc and then by track."""
    if len(tracks) < 2:
        return dict(tracks)
    albums: dict[object, list[K]] = {}
    for place, (key, track) in enumerate(tracks.items()):
        albums.setdefault(album_of(track) or place, []).append(key)
    ordered = (sorted(keys, key=lambda key: position(tracks[key])) for keys in albums.values())
    return {key: tracks[key] for keys in ordered for key in keys}


def without_repeats(tracks: Iterable[Track]) -> list[Track]:
    """Each numbered track of an album once, where the album is kept in several formats."""
    kept: dict[object, Track] = {}
    for track in tracks:
        slot = album_of(track), track.album, position(track)[:2], song_of(track.title or "")
        kept.setdefault(slot if slot[0] and track.title and track.track_number else track, track)
    return [*kept.values()]


def position(track: Track) -> tuple[int, int, str, float]:
    """Its disc and its number, and then its place on disk."""
    number = 10_000 if track.track_number is None else track.track_number
    return track.disc_number or _named_disc(track), number, str(track.path), track.start or 0


def _named_disc(track: Track) -> int:
    """Where no tag numbers the disc, the album's name or its folder's may."""
    for name in (track.album or "", track.path.parent.name):
        if number := re.search(r"\d{1,4}", name[len(without_disc(name)) :]):
            return int(number[0])
    return 1


def above_disc(folder: str) -> str:
    """The folder that all the discs of an album share."""
    return without_disc(folder).rstrip("/\\")
