"""The tracks that sound most like a seed."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from playlister import library
from playlister.arrays import Bools, Ints
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.copies import Copies
from playlister.catalogue.judgements import Judgements
from playlister.filters import Filters
from playlister.library.file import LibraryFile
from playlister.metadata.track import Match
from playlister.seeds.seed import SeedLike
from playlister.similarity.measures import Measure

# Copies lie close together in a ranking, so a long one looks back only so far for them.
_LOOK_BACK = 1000


def find_similar(
    file: LibraryFile,
    seed: SeedLike,
    count: int,
    *,
    only: Filters,
    measure: Measure,
    copies: bool,
    explain: bool,
    playable: bool,
) -> list[Match]:
    """`Library.similar` describes the arguments."""
    with file.reading() as db:
        members = file.seeds(seed).members
        catalogue = file.catalogue(members, measure, names=False)
        seeds = np.array([catalogue.row_of(member) for member in members])
        judged = Judgements(catalogue)
        disliked = [other for row in seeds.tolist() for other in judged.disliked_with(row)]
        if playable:
            allowed = library.playable_rows(catalogue, only, file.config.avoid, seeds.tolist())
        else:
            allowed = catalogue.passing(only)
        allowed[disliked] = False

        same, count = Copies(catalogue), min(count, len(allowed))
        ranking = _ranking(catalogue, seeds, allowed, count)
        found = dict(islice(ranking if copies else _once_each(ranking, same), count))
        figures = catalogue.scale.figures(np.array([*found.values()])).tolist()
        matches = []
        for row, track, figure in zip(found, catalogue.tracks([*found]), figures, strict=True):
            is_copy = bool(same.of(row, seeds).any())
            matches.append(Match(track, found[row], match=1.0 if is_copy else figure, copy=is_copy))
        if not explain:
            return matches
        nearest = [int(seeds[catalogue.space.distances(row, seeds).argmin()]) for row in found]
        return library.explained(db, catalogue, matches, list(zip(nearest, found, strict=True)))


def _ranking(
    catalogue: Catalogue, seeds: Ints, allowed: Bools, batch: int
) -> Iterator[tuple[int, float]]:
    """Yield the allowed rows with their distances, nearest first, a growing batch at a time.

    From several seeds, a distance is the root mean square. Ties go by path, since rows are in the
    order that tracks happened to be indexed.
    """
    left = allowed.copy()
    while len(rows := catalogue.space.nearest(seeds, batch := 2 * batch + 1, left)):
        left[rows] = False
        distances = catalogue.space.distances_from(seeds, rows).tolist()
        places = [(track.path, track.start or 0) for track in catalogue.tracks(rows.tolist())]
        for distance, _, row in sorted(zip(distances, places, rows.tolist(), strict=True)):
            yield row, distance


def _once_each(ranking: Iterator[tuple[int, float]], same: Copies) -> Iterator[tuple[int, float]]:
    listed: list[int] = []
    for row, distance in ranking:
        if not same.of(row, np.array(listed[-_LOOK_BACK:], int)).any():
            listed.append(row)
            yield row, distance
