"""A song on a server, and what the server knows of the listener's taste in it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Self

from playlister.players.subsonic.client import Client, Record, number, record, text


@dataclass(frozen=True, slots=True)
class Song:
    """What the server does not say is "" or 0.

    Attributes:
        path: Relative or absolute, and in Navidrome usually invented from the tags.
        size: In bytes.
        duration: In whole seconds.
        rating: From 1 to 5.
        last_played: In seconds since 1970.
    """

    id: str
    path: str = ""
    size: int = 0
    duration: int = 0
    artist: str = ""
    title: str = ""
    album: str = ""
    track_number: int = 0
    disc_number: int = 0
    starred: bool = False
    rating: int = 0
    plays: int = 0
    last_played: float = 0

    @classmethod
    def read(cls, entry: Record) -> Self:
        return cls(
            id=text(entry, "id"),
            path=text(entry, "path"),
            size=number(entry, "size"),
            duration=number(entry, "duration"),
            artist=text(entry, "artist"),
            title=text(entry, "title"),
            album=text(entry, "album"),
            track_number=number(entry, "track"),
            disc_number=number(entry, "discNumber"),
            starred=bool(entry.get("starred")),
            rating=number(entry, "userRating"),
            plays=number(entry, "playCount"),
            last_played=_seconds(text(entry, "played")),
        )


def get_song(client: Client, song_id: str) -> Song | None:
    """Navidrome also gives a song whose file has gone."""
    entry = record(client.call_if_known("getSong", id=song_id), "song")
    return Song.read(entry) if text(entry, "id") == song_id else None


def get_songs(client: Client, song_ids: Sequence[str]) -> list[Song | None]:
    return client.in_parallel(lambda song_id: get_song(client, song_id), song_ids)


def as_one(entries: Sequence[Song]) -> Song:
    """The first of several entries for one recording, with the listener's taste from them all.

    The lowest rating counts, so that what was rated low anywhere stays out of the mixes.
    """
    if len(entries) == 1:
        return entries[0]
    return replace(
        entries[0],
        starred=any(song.starred for song in entries),
        rating=min((song.rating for song in entries if song.rating), default=0),
        plays=sum(song.plays for song in entries),
        last_played=max(song.last_played for song in entries),
    )


def _seconds(moment: str) -> float:
    try:
        parsed = datetime.fromisoformat(moment)
    except ValueError:
        return 0
    return max(parsed.replace(tzinfo=parsed.tzinfo or UTC).timestamp(), 0)
