"""Whole artists and albums: the library's rows gathered by a name, and ranked as one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from playlister import library
from playlister.arguments import at_least
from playlister.arrays import Bools, Floats, Ints
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.copies import Copies
from playlister.errors import LibraryError
from playlister.filters import Filters
from playlister.library.file import LibraryFile
from playlister.metadata.albums import album_artist_of, in_album_order, position
from playlister.metadata.credits import acts
from playlister.metadata.titles import without_disc
from playlister.metadata.track import Track
from playlister.seeds.seed import SeedLike
from playlister.similarity.measures import Measure
from playlister.similarity.space import Space


@dataclass(frozen=True)
class GroupMatch:
    """An artist, or one of their albums, and how near a typical one of its tracks is to the seed.

    `distance` is the root mean square over the tracks, and `match` is as for a single one.
    """

    artist: str | None
    album: str | None
    tracks: list[Track]
    distance: float
    match: float


class ArtistsOrAlbums:
    """The rows that share an "artist" or an "album". Groups are numbered from 0.

    Attributes:
        group_of: For each row. One without the tag is a group by itself.
        named: For each group, whether it has the tag.
    """

    def __init__(self, catalogue: Catalogue, kind: str) -> None:
        self._catalogue, self._copies = catalogue, Copies(catalogue)
        names = catalogue.facts[kind]
        if not names.any():
            raise LibraryError(f"no track has an {kind} tag; tag them, then run 'playlister index'")
        labels = np.where(names == 0, np.arange(len(names), dtype=names.dtype), names)
        _, self.firsts, self.group_of = np.unique(labels, return_index=True, return_inverse=True)
        self.named: Bools = names[self.firsts] != 0
        self._sizes = np.bincount(self.group_of)

    def mean(self, values: Floats | Bools) -> Floats:
        """From a value for each row, one for each group."""
        return np.bincount(self.group_of, values) / self._sizes

    @cached_property
    def space(self) -> Space:
        """A point for each group. Two are as far apart as their tracks are, by the mean square."""
        tracks = self._catalogue.space
        centres = np.column_stack([self.mean(axis) for axis in tracks.points.T])
        lengths = np.einsum("ij,ij->i", tracks.points, tracks.points) + tracks.own_axis
        spreads = self.mean(lengths) - np.einsum("ij,ij->i", centres, centres)
        own_axis = spreads.clip(min=0).astype(np.float32)
        return Space(centres.astype(np.float32), own_axis, tracks.style_axes)

    def rows(self, group: int) -> list[int]:
        """In album order, with each recording once, and each numbered track in one edition."""
        rows = np.flatnonzero(self.group_of == group).tolist()
        found = dict(zip(rows, self._catalogue.tracks(rows), strict=True))
        kept: dict[int, Track] = {}
        slots = set()
        for row in sorted(rows, key=lambda row: found[row].path):
            track = found[row]
            slot = (track.album, position(track)[:2], self._catalogue.facts["title"][row])
            is_repeat = slot in slots and track.title and track.track_number
            if not is_repeat and not self._copies.of(row, np.array([*kept], int)).any():
                kept[row] = track
                slots.add(slot)
        return list(in_album_order(kept))

    def is_copy(self, rows: list[int], others: Ints) -> bool:
        """Whether every one of these tracks is among the others, as in an album kept twice."""
        return all(self._copies.of(row, others).any() for row in rows)


def find_similar_groups(
    file: LibraryFile,
    kind: str,
    seed: SeedLike,
    count: int,
    only: Filters,
    measure: Measure,
    *,
    playable: bool = False,
) -> list[GroupMatch]:
    """`Library.similar_artists` describes the arguments, and `Library.similar` the last one."""
    at_least(0, "count", count)
    with file.reading():
        found = file.seeds(seed, prefer=kind)
        catalogue = file.catalogue(found.members, measure)
        seeds = np.array([catalogue.row_of(member) for member in found.members])
        groups, allowed = ArtistsOrAlbums(catalogue, kind), catalogue.passing(only)
        if playable:
            allowed = library.playable_rows(catalogue, only, file.config.avoid, seeds.tolist())

        allowed[seeds] = False
        shares = groups.mean(allowed)
        eligible = groups.named & (shares > 0)
        if not found.kind == kind == "artist":  # whoever had them as a guest is another artist
            eligible[groups.group_of[seeds]] = False
        ranked = np.flatnonzero(eligible)
        squared = groups.mean(catalogue.space.mean_squared_from(seeds) * allowed)
        distances = np.sqrt((squared[ranked] / shares[ranked]).clip(min=0))

        matches: list[GroupMatch] = []
        listed = seeds
        for n in np.argsort(distances, kind="stable"):
            if len(matches) == count:
                break
            rows = groups.rows(ranked[n])
            if kind == "album" and groups.is_copy(rows, listed):
                continue
            if playable and not allowed[rows].any():
                continue
            listed = np.append(listed, rows)
            tracks = catalogue.tracks([row for row in rows if allowed[row]] or rows)
            figure = float(catalogue.scale.figures(distances[n]))
            matches.append(GroupMatch(*_names(kind, tracks), tracks, float(distances[n]), figure))
        return matches


def _names(kind: str, tracks: list[Track]) -> tuple[str | None, str | None]:
    if kind == "artist":
        return acts(tracks[0].artist)[0], None
    return album_artist_of(tracks), without_disc(tracks[0].album or "") or tracks[0].album
