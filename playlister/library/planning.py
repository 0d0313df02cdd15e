"""Make a playlist: from seeds and options to rows, by way of `playlister.playlists`."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from playlister.arrays import Bools, Ints
from playlister.errors import PlaylisterError, SeedError
from playlister.filters import Filters
from playlister.library.catalogue import Catalogue
from playlister.library.copies import Copies
from playlister.library.file import LibraryFile
from playlister.library.seeds import Seed, SeedLike, Seeds
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.chain import grow
from playlister.playlists.journey import journey
from playlister.playlists.shape import Shape
from playlister.playlists.smoothing import smoothed
from playlister.store import paths
from playlister.track import Match, Track

log = logging.getLogger(__name__)


def make_playlist(
    file: LibraryFile,
    seeds: Sequence[SeedLike],
    shape: Shape,
    *,
    to: SeedLike | None,
    unlike: Sequence[SeedLike],
    only: Filters | None,
    measure: str | None,
    by: str | None,
    after: Sequence[Track] = (),
) -> list[Match]:
    """`Library.playlist` describes the arguments."""
    with file.reading() as db:
        groups = [file.seeds(seed) for seed in seeds]
        if not groups:
            raise SeedError("a playlist needs a seed; give a path, or words from a title")
        members = [member for group in groups for member in group.members]
        avoided = [member for seed in unlike for member in file.seeds(seed).members]
        goal = None if to is None else file.seed(to)
        catalogue = file.catalogue([*members, *avoided, *filter(None, [goal])], measure, by)
        pool = candidate_pool(catalogue, shape, catalogue.passing(only), avoided)
        pool = _after(pool, catalogue.ids.searchsorted(paths.ids_of(db, after)).tolist())
        return catalogue.matches(_plan(catalogue, pool, groups, goal))


def candidate_pool(
    catalogue: Catalogue, shape: Shape, allowed: Bools, unlike: Sequence[Seed] = ()
) -> CandidatePool:
    copies = Copies(catalogue)

    def rivals(row: int, others: Ints) -> Bools:
        apart: Bools = copies.of(row, others) | (others == row)
        for disliked in catalogue.dislikes.get(row, []):
            apart |= others == disliked
        return apart

    avoided = [catalogue.row_of(seed) for seed in unlike]
    return CandidatePool(catalogue.space, catalogue.facts, shape, allowed, rivals, avoided)


def _after(pool: CandidatePool, rows: list[int]) -> CandidatePool:
    allowed = pool.allowed.copy()
    allowed[rows] = False
    return replace(pool, allowed=allowed, before=[*dict.fromkeys(rows[::-1])][::-1])


def _plan(
    catalogue: Catalogue, pool: CandidatePool, seeds: Sequence[Seeds], goal: Seed | None
) -> list[int]:
    """The rows of the playlist. Whatever could not be had as asked is logged as a warning."""
    shape = pool.shape
    members = [catalogue.row_of(member) for group in seeds for member in group.members]
    opening = _opening(catalogue, pool, seeds)

    if goal:
        rows = _to_goal(pool, opening, catalogue.row_of(goal))
    elif shape.smooth and seeds[0].is_collection and len(seeds) == 1 and _is_open_ended(shape):
        rows = _reordered(pool, members)
    else:
        rows = grow(pool, opening, list(dict.fromkeys(members)))
        if not shape.is_filled_by(len(rows), pool.seconds(rows)):
            within = "" if shape.max_step is None else f" within a step of {shape.max_step:g}"
            log.warning("the playlist ends at %d track(s): no other fits%s", len(rows), within)
        if shape.smooth:
            rows = smoothed(pool, rows, head=len(opening))

    for rule, count in pool.rules.breaches(np.array(rows)).items():
        if count:
            log.warning("the %s could not be kept, and was relaxed for %d track(s)", rule, count)
    return rows


def _is_open_ended(shape: Shape) -> bool:
    return shape.length is None and shape.minutes is None


def _opening(catalogue: Catalogue, pool: CandidatePool, seeds: Sequence[Seeds]) -> list[int]:
    """The seeds in the order given, where a collection is stood for by its first track."""
    rows: list[int] = []
    for group in seeds:
        row = catalogue.row_of(group.members[0])
        name = group.members[0].track.name
        if rows and pool.shape.is_filled_by(len(rows), pool.seconds(rows)):
            log.warning("no room is left for the seed %s", name)
        elif pool.has_rival(row, rows):
            log.warning(
                "left out the seed %s: it repeats, or is disliked with, an earlier one", name
            )
        else:
            rows.append(row)
    return rows


def _to_goal(pool: CandidatePool, opening: list[int], goal: int) -> list[int]:
    shape = pool.shape
    if shape.mode != "chain":
        raise PlaylisterError("a journey leaves its seed behind; drop the radius mode, or the goal")
    if pool.has_rival(goal, opening):
        raise PlaylisterError(
            "the goal is the seed, a copy of it or disliked with it; choose another"
        )
    rows = journey(pool, opening, goal)
    leeway = pool.facts["duration"][rows].max()  # minutes are met to within a track
    if not shape.is_filled_by(len(rows), pool.seconds(rows) + leeway):
        log.warning("the journey has only %d tracks: no other fits", len(rows))
    largest = pool.space.distances(np.array(rows[:-1]), np.array(rows[1:])).max()
    if shape.max_step is not None and largest > shape.max_step:
        log.warning("the step limit was relaxed: the journey needs a step of %.3g", largest)
    return rows


def _reordered(pool: CandidatePool, members: list[int]) -> list[int]:
    """The same tracks, with the first still first, from the better of two starting orders."""
    listed = list(dict.fromkeys(members))
    only_these = np.zeros_like(pool.allowed)
    only_these[listed] = True
    # The user's own list may hold guests, which no filter can judge.
    allowed = only_these & (pool.allowed | (pool.facts["id"] == 0))
    within = replace(pool, allowed=allowed, shape=replace(pool.shape, length=len(listed)))
    chained = grow(within, listed[:1], listed[:1])
    if len(chained) < len(members):
        count = len(members) - len(chained)
        log.warning("left out %d track(s): repeats, copies, or against an option", count)
    kept = set(chained)
    orders = [smoothed(within, rows) for rows in (chained, [r for r in listed if r in kept])]

    def roughness(rows: list[int]) -> tuple[int, float]:
        steps = pool.space.distances(np.array(rows[:-1], int), np.array(rows[1:], int))
        return sum(pool.rules.breaches(np.array(rows)).values()), float(steps.max(initial=0))

    return min(orders, key=roughness)
