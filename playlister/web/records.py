"""Tracks as the API gives them: with an id, and without a path."""

from collections.abc import Sequence
from typing import Any

from playlister.audio.loudness import gain_for_level
from playlister.library.discography import album_id, artist_id
from playlister.metadata.albums import position
from playlister.metadata.credits import acts
from playlister.metadata.track import Match, Track, tracks_of
from playlister.music.spelling import spell_key
from playlister.text.display import printable
from playlister.web.browser import Browser, UnknownTrackError

Record = dict[str, Any]

_AS_THEY_ARE = (
    "artist", "album", "track_number", "genre", "year", "duration",
    "key", "key_is_doubtful", "tempo", "words",
)  # fmt: skip


def records(browser: Browser, items: Sequence[Track | Match]) -> list[Record]:
    """Less any track that a running `index` has just taken away."""
    tracks = tracks_of(items)
    ids = browser.ids(tracks)
    powers = browser.powers([*filter(None, ids)])
    return [
        {"id": track_id, **_track(track, powers[track_id])}
        | (_match(item) if isinstance(item, Match) else {})
        for item, track, track_id in zip(items, tracks, ids, strict=True)
        if track_id in powers
    ]


def record(browser: Browser, track: Track) -> Record:
    if not (found := records(browser, [track])):
        raise UnknownTrackError
    return found[0]


def title_of(track: Track) -> str:
    return track.title or printable(track.path.stem)


def credit_records(artist: str | None) -> list[Record]:
    """The acts that an artist tag credits."""
    return [{"id": artist_id(name), "name": name} for name in acts(artist)]


def _track(track: Track, power: float) -> Record:
    return {
        "title": title_of(track),
        "folder": printable(track.path.parent.name),
        "key_name": track.key and spell_key(track.key),
        "artists": credit_records(track.artist),
        "album_id": album_id(track),
        "disc_number": position(track)[0],
        "gain": round(gain_for_level(power), 2),
        **{name: getattr(track, name) for name in _AS_THEY_ARE},
    }


def _match(match: Match) -> Record:
    return {name: getattr(match, name) for name in ("distance", "match", "copy", "explanation")}
