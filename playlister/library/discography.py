"""The library's artists and albums, and which tracks each of them has.

An album is what `metadata.albums` takes to be one. An artist is any act that an artist tag or an
album artist tag credits, so "A feat. B" counts for both.
"""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from playlister.catalogue.chunks import read_facts
from playlister.metadata.albums import album_artist_of
from playlister.metadata.credits import acts, name_key
from playlister.metadata.titles import without_disc
from playlister.metadata.track import Tags, Track
from playlister.store import track_details
from playlister.store.database import Database
from playlister.store.facts import FACTS, guest_facts
from playlister.text.searching import needed_words, words_of


@dataclass(eq=False)
class Group:
    """An artist or an album, before its tracks are read.

    Attributes:
        id: The same in any library, for as long as the name is.
        tags: The artist, album, album artist and year of each track in `track_ids`.
        spellings: How many tracks have each form of the name.
        album_ids: For an artist, the albums that they are on.
    """

    id: str
    is_album: bool
    track_ids: list[int] = field(default_factory=list)
    tags: list[Tags] = field(default_factory=list)
    spellings: dict[str, int] = field(default_factory=dict)
    album_ids: set[str] = field(default_factory=set)

    def add(self, name: str, tags: Tags, track_ids: list[int]) -> None:
        self.spellings[name] = self.spellings.get(name, 0) + len(track_ids)
        self.track_ids += track_ids
        self.tags += [tags] * len(track_ids)

    @cached_property
    def name(self) -> str:
        return max(sorted(self.spellings), key=self.spellings.__getitem__)

    @cached_property
    def artist(self) -> str | None:
        """Of an album."""
        return album_artist_of(self.tags) if self.is_album else None

    @cached_property
    def year(self) -> int | None:
        """The latest, since a compilation is no older than its newest track."""
        return max((tags.year for tags in self.tags if tags.year), default=None)

    @cached_property
    def key(self) -> str:
        """The name as it is sorted: without case, accents, punctuation or "The"."""
        return name_key(self.name)

    @cached_property
    def text(self) -> str:
        """What a search looks in. The words also run together, so that "acdc" finds "AC/DC"."""
        words = words_of(f"{self.name} {self.artist or ''}")
        return f" {' '.join(words)} {''.join(words)}"


ORDERS: Mapping[str, Callable[[Group], Any]] = {
    "name": lambda group: (group.key, group.id),
    "artist": lambda group: (
        group.artist is None, name_key(group.artist or ""), group.year or 0, group.key
    ),
    "year": lambda group: (group.year or 0, group.key),
    "tracks": lambda group: (len(group.track_ids), group.key),
    "added": lambda group: max(group.track_ids),
}  # fmt: skip
SORTS = {"artist": ("name", "tracks", "added"), "album": tuple(ORDERS)}


class Discography:
    """The tracks with sound, as they were when it was made.

    Attributes:
        groups: For "artist" and for "album", each group by its id.
    """

    def __init__(self, db: Database) -> None:
        artists: dict[str, Group] = {}
        albums: dict[str, Group] = {}
        self.groups = {"artist": artists, "album": albums}
        self._ordered: dict[tuple[str, str, bool], list[Group]] = {}

        ids_by_name: dict[str, str] = {}
        for album, tags, track_ids in _tracks_by_tags(db):
            if album and tags.album:
                group = albums.get(album) or albums.setdefault(album, Group(album, True))
                group.add(without_disc(tags.album) or tags.album, tags, track_ids)
            credited = {
                ids_by_name.get(name) or ids_by_name.setdefault(name, artist_id(name)): name
                for name in (*acts(tags.album_artist), *acts(tags.artist))
            }
            for artist, name in credited.items():
                group = artists.get(artist) or artists.setdefault(artist, Group(artist, False))
                group.add(name, tags, track_ids)
                group.album_ids.update([album] if album else [])

    def find(self, kind: str, words: str, sort: str, *, reverse: bool = False) -> list[Group]:
        """Those whose names hold all the words, in one of SORTS. An unknown year comes last."""
        if (ordered := self._ordered.get((kind, sort, reverse))) is None:
            ordered = sorted(self.groups[kind].values(), key=ORDERS[sort], reverse=reverse)
            if sort == "year":
                ordered.sort(key=lambda group: group.year is None)
            self._ordered[kind, sort, reverse] = ordered
        for word in needed_words(words):
            ordered = [group for group in ordered if word in group.text or word in group.key]
        return ordered


def best_first(groups: Iterable[Group], words: str) -> list[Group]:
    """A whole name first, then names with more words that begin as these do."""
    whole, beginnings = name_key(words), [f" {word}" for word in words_of(words)]
    return sorted(
        groups, key=lambda one: (one.key != whole, -sum(part in one.text for part in beginnings))
    )


def artist_id(name: str) -> str:
    key = name_key(name).encode("utf-8", "surrogatepass")
    return hashlib.blake2s(key, digest_size=8).hexdigest()


def album_id(track: Track) -> str | None:
    return _album_id(np.array(guest_facts(track), FACTS)["album"].item())


def _album_id(fact: int) -> str | None:
    return f"{fact:016x}" if fact else None


def _tracks_by_tags(db: Database) -> Iterable[tuple[str | None, Tags, list[int]]]:
    """An album's id, some tags, and the tracks that have both. Each name is then read only once."""
    facts = read_facts(db)
    albums = dict(zip(facts["id"].tolist(), facts["album"].tolist(), strict=True))
    for tags, track_ids in track_details.ids_by_names(db):
        for fact, run in groupby(track_ids, albums.get):  # folders tell some albums apart
            if fact is not None:
                yield _album_id(fact), tags, [*run]
