"""The library's artists or albums as a list: by words and filters, each with its tracks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from playlister.arguments import at_least, one_of
from playlister.filters import Filters
from playlister.library.discography import ORDERS, SORTS, Discography, Group
from playlister.library.file import LibraryFile
from playlister.library.tracks import tracks_of_artist_or_album
from playlister.metadata.albums import in_album_order
from playlister.metadata.track import Track
from playlister.store import tracks
from playlister.store.database import Database


@dataclass(frozen=True)
class Artist:
    """`albums` names those that they are on, oldest first. `duration` is in seconds."""

    name: str
    albums: list[str]
    duration: float
    tracks: list[Track] = field(repr=False)


@dataclass(frozen=True)
class Album:
    """`tracks` are in the album's order. `duration` is in seconds."""

    name: str
    artist: str | None
    year: int | None
    duration: float
    tracks: list[Track] = field(repr=False)


@dataclass(frozen=True)
class Listing:
    """`Library.artists` describes each field."""

    words: str
    sort: str
    reverse: bool
    count: int | None
    only: Filters


def list_artists(file: LibraryFile, listing: Listing) -> list[Artist]:
    with file.reading() as db:
        discography, artists = Discography(db), []
        for group, found in _listed(file, discography, "artist", listing):
            albums = [discography.groups["album"][album] for album in group.album_ids]
            names = [
                album.name
                for album in sorted(albums, key=ORDERS["year"])
                if not found.keys().isdisjoint(album.track_ids)
            ]
            artists.append(Artist(group.name, names, _seconds(found), [*found.values()]))
        return artists


def list_albums(file: LibraryFile, listing: Listing) -> list[Album]:
    with file.reading() as db:
        return [
            Album(group.name, group.artist, group.year, _seconds(found), [*found.values()])
            for group, found in _listed(file, Discography(db), "album", listing)
        ]


def ordered_tracks(db: Database, track_ids: list[int]) -> dict[int, Track]:
    """By id: album after album from the oldest, and each in its own order."""
    found = tracks.by_id(db, track_ids)
    years = {key: track.original_year or track.year or 10_000 for key, track in found.items()}
    return in_album_order({key: found[key] for key in sorted(found, key=years.__getitem__)})


def _listed(
    file: LibraryFile, discography: Discography, kind: str, listing: Listing
) -> Iterator[tuple[Group, dict[int, Track]]]:
    """Each group that has a track which passes the filters, with those tracks."""
    one_of("sort", listing.sort, SORTS[kind])
    at_least(0, "count", listing.count or 0)
    marked = tracks_of_artist_or_album(file.open(), listing.words)
    words = "" if marked else listing.words
    groups = discography.find(kind, words, listing.sort, reverse=listing.reverse)
    members = {group: group.track_ids for group in groups}
    if groups and (marked or listing.only != Filters()):
        passing = set(tracks.ids_passing(file.open(), listing.only))
        passing &= marked.keys() or passing
        members = {group: [n for n in ids if n in passing] for group, ids in members.items()}
        groups = [group for group in groups if members[group]]
        if listing.sort == "tracks":
            groups.sort(key=lambda group: len(members[group]), reverse=listing.reverse)
    for group in groups[: listing.count]:
        yield group, ordered_tracks(file.open(), members[group])


def _seconds(found: Mapping[int, Track]) -> float:
    return sum(track.duration for track in found.values())
