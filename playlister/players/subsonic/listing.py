"""List all of a server's songs, and find out whether the list is whole.

A server does not always say that it failed. Navidrome answers a failed search with an empty page,
which also marks the end of the list, and any server lists only what it has scanned so far.
"""

import logging
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from playlister.players.subsonic.client import Client, Record, flag, number, record, records, text
from playlister.players.subsonic.errors import SubsonicError
from playlister.players.subsonic.songs import Song

_PAGE = 500  # the most that the protocol promises

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ScanStatus:
    """`count` is 0 where the server does not say. It may take in songs that the user cannot see."""

    scanning: bool = False
    count: int = 0
    last_scan: str = ""


@dataclass(frozen=True)
class Listing:
    """`doubt` says why songs may be lacking, as in "the server is still scanning"."""

    songs: list[Song]
    status: ScanStatus
    doubt: str = ""


def scan_status(client: Client) -> ScanStatus:
    client.connect()
    with suppress(SubsonicError):  # servers that lack the call fail at it in all kinds of ways
        status = record(client.call("getScanStatus"), "scanStatus")
        return ScanStatus(
            flag(status, "scanning"), number(status, "count"), text(status, "lastScan")
        )
    return ScanStatus()


def list_songs(client: Client) -> Listing:
    """By an empty search. What that leaves out is read album by album, which is much slower."""
    songs: dict[str, Song] = {}
    in_album: Counter[str] = Counter()
    before, failure = scan_status(client), None
    try:
        for entry in _search(client):
            songs[text(entry, "id")] = Song.read(entry)
            in_album[text(entry, "albumId")] += 1
        search_ended = bool(songs)
    except SubsonicError as error:
        if error.code is None:
            raise
        search_ended, failure = False, error

    after = scan_status(client)
    is_whole = search_ended and len(songs) >= after.count
    if not (is_whole and after.count):
        try:
            is_whole |= _add_from_albums(client, songs, in_album, search_ended=search_ended)
        except SubsonicError as error:
            if error.code is None:
                raise
            if not search_ended:
                failure = failure or error
    if failure and not is_whole:
        raise SubsonicError(str(failure))

    doubt = ""
    if before.scanning or after != before:
        doubt = "the server is still scanning"
    elif not is_whole:
        counted = f" of its {after.count}" if after.count else ""
        doubt = f"the server listed only {len(songs)}{counted} songs"
    return Listing([*songs.values()], before, doubt)


def _search(client: Client) -> Iterator[Record]:
    def page_at(offset: int) -> list[Record]:
        reply = client.call(
            "search3", query="", songCount=_PAGE, songOffset=offset, artistCount=0, albumCount=0
        )
        return records(record(reply, "searchResult3"), "song")

    return _pages(client, page_at)


def _add_from_albums(
    client: Client, songs: dict[str, Song], in_album: Counter[str], *, search_ended: bool
) -> bool:
    """Read the albums of which the search gave too few songs. Returns whether there are albums."""

    def page_at(offset: int) -> list[Record]:
        reply = client.call("getAlbumList2", type="alphabeticalByName", size=_PAGE, offset=offset)
        return records(record(reply, "albumList2"), "album")

    sizes = {text(album, "id"): number(album, "songCount") for album in _pages(client, page_at)}
    if not search_ended or sum(sizes.values()) > len(songs):
        log.info("a search did not list every song, so the server's albums are read")
        for album_id, size in sizes.items():
            if not 0 < size <= in_album[album_id]:
                for entry in records(record(client.call("getAlbum", id=album_id), "album"), "song"):
                    songs.setdefault(text(entry, "id"), Song.read(entry))
    return bool(sizes)


def _pages(client: Client, page_at: Callable[[int], list[Record]]) -> Iterator[Record]:
    """Each entry once. A short page is not the end, since a server may have a lower limit."""
    seen: set[str] = set()
    offset = 0
    while True:
        if not (page := page_at(offset)):
            if not offset:
                return
            # At the true end, a step back gives the last entry again. A failure gives nothing.
            offset -= 1
            if not (page := page_at(offset)):
                raise client.error("stopped in the middle of listing its songs; try again later", 0)
        new = {key: entry for entry in page if (key := text(entry, "id")) not in seen}
        if not new:
            if len(page) < _PAGE:  # the end, or a server that gives all on each page
                return
            raise client.error("gives the same page again and again; upgrade it", 0)
        yield from new.values()
        seen.update(new)
        offset += len(page)
