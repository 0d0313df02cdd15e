"""Tracks as the API gives them: with an id, and without a path."""

from collections.abc import Sequence
from typing import Any

from playlister.metadata.track import Match, Track, tracks_of
from playlister.music.spelling import spell_key
from playlister.text.display import printable
from playlister.web.browser import Browser, UnknownTrackError

Record = dict[str, Any]

_AS_THEY_ARE = ("artist", "album", "genre", "year", "duration", "key", "tempo", "words")


def records(browser: Browser, items: Sequence[Track | Match]) -> list[Record]:
    """Less any track that a running `index` has just taken away."""
    tracks = tracks_of(items)
    return [
        {"id": track_id, **_track(track), **(_match(item) if isinstance(item, Match) else {})}
        for item, track, track_id in zip(items, tracks, browser.ids(tracks), strict=True)
        if track_id
    ]


def record(browser: Browser, track: Track) -> Record:
    if not (found := records(browser, [track])):
        raise UnknownTrackError
    return found[0]


def title_of(track: Track) -> str:
    return track.title or printable(track.path.stem)


def _track(track: Track) -> Record:
    return {
        "title": title_of(track),
        "folder": printable(track.path.parent.name),
        "key_name": track.key and spell_key(track.key),
        **{name: getattr(track, name) for name in _AS_THEY_ARE},
    }


def _match(match: Match) -> Record:
    return {name: getattr(match, name) for name in ("distance", "match", "copy", "explanation")}
