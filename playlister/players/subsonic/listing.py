"""List all of a server's songs, and find out whether the list is whole.

A server does not always say that it failed. Navidrome answers a failed search with an empty page,
which also marks the end of the list, and any server lists only what it has scanned so far.
"""

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from playlister.players.subsonic.client import Client, Record, flag, number, record, records, text
from playlister.players.subsonic.errors import SubsonicError
from playlister.players.subsonic.pauses import with_pauses
from playlister.players.subsonic.songs import Song, get_songs

_PAGE = 500  # the most that the protocol promises
_SPOT_CHECKS = 8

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


def list_songs(client: Client, earlier_ids: Sequence[str] = ()) -> Listing:
    """By an empty search. What that leaves out is read album by album, which is much slower.

    `earlier_ids` are songs that the server once had. They check a server with no true count.
    """
    songs: dict[str, Song] = {}
    in_album: Counter[str] = Counter()
    before, failure = scan_status(client), None
    try:
        for entry in with_pauses(_search(client)):
            songs[text(entry, "id")] = Song.read(entry)
            in_album[text(entry, "albumId")] += 1
    except SubsonicError as error:
        if error.code is None:
            raise
        failure = error

    after = scan_status(client)
    if failure or not songs:
        albums = _album_sizes(client)
        if failure and not albums:
            raise SubsonicError(str(failure))
        is_whole = _read_albums(client, albums, songs, in_album)
        is_whole &= len(songs) >= max(after.count, 1)
    elif len(songs) < after.count:
        # The count may take in other users' libraries, but the list of albums does not.
        albums = _album_sizes(client)
        is_whole = any(albums.values())
        if sum(albums.values()) > len(songs):
            is_whole = _read_albums(client, albums, songs, in_album)
    else:
        is_whole = True
    if after.count < max(len(songs), 1):  # there is no count, or it is not of all the songs
        lacking = [song_id for song_id in earlier_ids if song_id not in songs]
        spread = lacking[:: max(1, len(lacking) // _SPOT_CHECKS)][:_SPOT_CHECKS]
        is_whole &= not any(get_songs(client, spread))

    doubt = ""
    if before.scanning or after != before:
        doubt = "the server is still scanning"
    elif not is_whole:
        total = f"its {after.count}" if after.count > len(songs) else "its"
        doubt = f"the server listed {len(songs) or 'none'} of {total} songs"
    return Listing([*songs.values()], before, doubt)


def _search(client: Client) -> Iterator[Record]:
    # An empty search on gonic misses the songs that have no title. Others take quotes literally.
    query = '""' if client.server_type == "gonic" else ""

    def page_at(offset: int) -> list[Record]:
        reply = client.call(
            "search3", query=query, songCount=_PAGE, songOffset=offset, artistCount=0, albumCount=0
        )
        return records(record(reply, "searchResult3"), "song")

    return _pages(client, page_at)


def _album_sizes(client: Client) -> dict[str, int]:
    """How many songs each has, by its id. Empty if the server will not list them all."""

    def page_at(offset: int) -> list[Record]:
        reply = client.call("getAlbumList2", type="alphabeticalByName", size=_PAGE, offset=offset)
        return records(record(reply, "albumList2"), "album")

    try:
        return {text(album, "id"): number(album, "songCount") for album in _pages(client, page_at)}
    except SubsonicError as error:
        if error.code is None:
            raise
        return {}


def _read_albums(
    client: Client, sizes: dict[str, int], songs: dict[str, Song], in_album: Counter[str]
) -> bool:
    """Add to `songs` from each album of which fewer were found than it has.

    Returns False if an album that has songs came back empty.
    """
    log.info("a search did not list every song, so the server's albums are read")
    all_answered = True
    for album_id, size in sizes.items():
        if not 0 < size <= in_album[album_id]:
            entries = records(record(client.call("getAlbum", id=album_id), "album"), "song")
            all_answered &= bool(entries) or not size
            for entry in entries:
                songs.setdefault(text(entry, "id"), Song.read(entry))
    return all_answered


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
