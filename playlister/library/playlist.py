"""Make a playlist: from seeds and options to rows, by way of `playlister.playlists`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from playlister import library
from playlister.arrays import Bools
from playlister.catalogue import sounds
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.conflicts import Conflicts
from playlister.catalogue.selection import Selection
from playlister.config import Avoid
from playlister.errors import SeedError, UsageError
from playlister.filters import Filters
from playlister.library.album_playlist import AlbumPool
from playlister.library.file import LibraryFile
from playlister.metadata.track import Match, Track
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.fragments import find_fragments
from playlister.playlists.options import PlaylistOptions
from playlister.playlists.plan import Plan, Start, reorders
from playlister.seeds.seed import Seed, SeedLike
from playlister.similarity.measures import Measure
from playlister.store import paths


@dataclass(frozen=True, kw_only=True)
class Request:
    """What a playlist is made from. `Library.playlist` describes each field."""

    seeds: Sequence[SeedLike]
    to: SeedLike | None
    unlike: Sequence[SeedLike]
    after: Sequence[Track]
    sounds: Sequence[str]
    only: Filters
    avoid: bool
    albums: bool
    measure: Measure
    explain: bool

    def __post_init__(self) -> None:
        if not self.seeds and not self.sounds and self.only == Filters():
            raise SeedError("a playlist needs a seed; give a path, words, a sound or a filter")
        if self.albums and self.to is not None:
            raise UsageError(
                "--to moves one track at a time, so it cannot play whole albums; leave out "
                "--albums or --to"
            )


def make_playlist(file: LibraryFile, request: Request, options: PlaylistOptions) -> list[Match]:
    with file.reading() as db:
        seeds = [file.seeds(seed, "album" if request.albums else None) for seed in request.seeds]
        avoided = [member for seed in request.unlike for member in file.seeds(seed).members]
        goal = None if request.to is None else file.seed(request.to)
        named = [*(member for found in seeds for member in found.members), *avoided]
        catalogue = file.catalogue([*named, *filter(None, [goal])], request.measure)

        selection = Selection(
            catalogue, request.only, file.config.avoiding(request.avoid), request.sounds
        )
        starts = [Start(s.kind, s.name, [*map(catalogue.row_of, s.members)]) for s in seeds]
        ends = [[catalogue.row_of(goal)]] if goal else []
        named_rows = [*(start.rows for start in starts), *ends]

        is_reordering = reorders(options, starts, is_journey=bool(goal))
        if request.albums:
            # An album is judged as a whole, so that it keeps its skits and interludes.
            allowed = selection.passing & ~selection.avoided
        else:  # in a reordering, every track is a seed
            allowed = selection.passing if is_reordering else selection.allowed(named_rows)
        pool = candidate_pool(catalogue, options, allowed, avoided)
        pool = _after(pool, catalogue.ids.searchsorted(paths.ids_of(db, request.after)).tolist())
        if request.sounds:
            pull = sounds.pull(catalogue, request.sounds, beside_seeds=bool(seeds))
            pool = replace(pool, pull=pull)

        few_artists = bool(request.only.artist or request.only.path)
        if request.albums:
            rows = _whole_albums(catalogue, pool, starts, selection, few_artists=few_artists)
        else:
            if not is_reordering:
                starts = without_rows(starts, selection.never_or_talk(named_rows))
            elif starts[0].kind != "playlist":  # the listener's own playlist stays whole
                starts = without_rows(starts, selection.never)
            plan = Plan(pool, starts, ends[0][0] if ends else None, few_artists=few_artists)
            if not plan.has_choice() and (not starts or selection.is_narrowed):
                raise selection.error(named_rows, among=not is_reordering)
            rows = plan.rows()

        matches = catalogue.matches(rows)
        if request.explain:
            steps = list(pairwise(rows))
            matches[1:] = library.explained(db, catalogue, matches[1:], steps)
        return matches


def candidate_pool(
    catalogue: Catalogue, options: PlaylistOptions, allowed: Bools, unlike: Sequence[Seed] = ()
) -> CandidatePool:
    conflicts, avoided = Conflicts(catalogue).of, [catalogue.row_of(seed) for seed in unlike]
    fragments = np.flatnonzero(find_fragments(catalogue.facts["duration"][: len(catalogue.ids)]))
    return CandidatePool(
        catalogue.space, catalogue.facts, options, allowed, conflicts, avoided, fragments=fragments
    )


def playable_rows(catalogue: Catalogue, only: Filters, avoid: Avoid, seeds: list[int]) -> Bools:
    """The rows that a playlist from these seeds would choose among."""
    allowed = Selection(catalogue, only, avoid).allowed([seeds])
    allowed[seeds] = False
    return candidate_pool(catalogue, PlaylistOptions(), allowed).whole_if_any(allowed)


def _after(pool: CandidatePool, rows: list[int]) -> CandidatePool:
    allowed = pool.allowed.copy()
    allowed[rows] = False
    return replace(pool, allowed=allowed, before=[*dict.fromkeys(rows[::-1])][::-1])


def without_rows(starts: list[Start], unwanted: Bools) -> list[Start]:
    """Take these rows out of each collection. Tracks that were named one by one stay."""
    return [
        replace(start, rows=[row for row in start.rows if not unwanted[row]] or start.rows)
        if start.kind != "list"
        else start
        for start in starts
    ]


def _whole_albums(
    catalogue: Catalogue,
    pool: CandidatePool,
    starts: list[Start],
    selection: Selection,
    *,
    few_artists: bool,
) -> list[int]:
    seeds = [start.rows for start in starts]
    albums = AlbumPool(catalogue, pool, selection.never_or_talk(seeds))
    never = selection.never.copy()
    never[[start.rows[0] for start in starts if start.kind == "track"]] = False
    starts = [replace(start, rows=albums.albums_of(start.rows)) for start in starts]
    plan = Plan(albums.pool, starts, unit="album", few_artists=few_artists)
    if not plan.has_choice() and (not starts or selection.is_narrowed):
        others = selection.passing.copy()
        others[[row for rows in seeds for row in rows]] = False
        raise selection.error(seeds, albums.in_whole_albums(others), "whole album")
    rows = albums.tracks_of(plan.rows())
    return [row for row in rows if not never[row]] or rows
