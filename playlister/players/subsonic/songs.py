"""The songs that a server has, and what it knows of the listener's taste in them."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Self

from playlister.players.subsonic.account import SubsonicError
from playlister.players.subsonic.client import Client, Record, number, record, records, text

_PAGE = 500  # the most that the protocol promises

log = logging.getLogger(__name__)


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
    try:
        entry = record(client.call("getSong", id=song_id), "song")
    except SubsonicError as error:
        if error.code is None:
            raise
        return None  # 70 means "not found", but an id of another shape gets other codes
    return Song.read(entry) if text(entry, "id") == song_id else None


def all_songs(client: Client) -> list[Song]:
    """By an empty search, or else album by album, which any server allows but is much slower."""

    def search(offset: int) -> list[Record]:
        reply = client.call(
            "search3", query="", songCount=_PAGE, songOffset=offset, artistCount=0, albumCount=0
        )
        return records(record(reply, "searchResult3"), "song")

    try:
        if songs := [Song.read(entry) for entry in _pages(client, search)]:
            return songs
    except SubsonicError as error:
        if error.code is None:
            raise
    log.info("the server cannot list its songs by a search, so its albums are read")
    return list({song.id: song for song in _songs_of_albums(client)}.values())


def _songs_of_albums(client: Client) -> Iterator[Song]:
    def albums(offset: int) -> list[Record]:
        reply = client.call("getAlbumList2", type="alphabeticalByName", size=_PAGE, offset=offset)
        return records(record(reply, "albumList2"), "album")

    for album in _pages(client, albums):
        reply = client.call("getAlbum", id=text(album, "id"))
        yield from map(Song.read, records(record(reply, "album"), "song"))


def _pages(client: Client, page_at: Callable[[int], list[Record]]) -> Iterator[Record]:
    """Each entry once. A short page is not the end, since a server may have a lower limit."""
    seen: set[str] = set()
    offset = 0
    while page := page_at(offset):
        new = {key: entry for entry in page if (key := text(entry, "id")) not in seen}
        if not new:
            if len(page) < _PAGE:  # a scan has shifted the end, or all fitted on the first page
                return
            raise client.error("gives the same page again and again; upgrade it", 0)
        yield from new.values()
        seen.update(new)
        offset += len(page)


def _seconds(moment: str) -> float:
    try:
        parsed = datetime.fromisoformat(moment)
    except ValueError:
        return 0
    return max(parsed.replace(tzinfo=parsed.tzinfo or UTC).timestamp(), 0)
