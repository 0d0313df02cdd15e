"""Make a playlist: from seeds and options to rows, by way of `playlister.playlists`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from playlister import library
from playlister.arrays import Bools
from playlister.catalogue import sounds
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.conflicts import Conflicts
from playlister.catalogue.empty_filters import empty_filters_error
from playlister.errors import SeedError, UsageError
from playlister.filters import Filters
from playlister.library.album_playlist import AlbumPool
from playlister.library.file import LibraryFile
from playlister.metadata.track import Match, Track
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.options import PlaylistOptions
from playlister.playlists.plan import Plan, Start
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
    albums: bool
    measure: Measure
    explain: bool

    def __post_init__(self) -> None:
        if not self.seeds and not self.sounds and self.only == Filters():
            raise SeedError("a playlist needs a seed; give a path, words, a sound or a filter")
        if self.albums and self.to is not None:
            raise UsageError("a journey goes track by track; drop --albums, or --to")


def make_playlist(file: LibraryFile, request: Request, options: PlaylistOptions) -> list[Match]:
    with file.reading() as db:
        seeds = [file.seeds(seed, "album" if request.albums else None) for seed in request.seeds]
        avoided = [member for seed in request.unlike for member in file.seeds(seed).members]
        goal = None if request.to is None else file.seed(request.to)
        named = [*(member for found in seeds for member in found.members), *avoided]
        catalogue = file.catalogue([*named, *filter(None, [goal])], request.measure)

        pool = candidate_pool(catalogue, options, catalogue.passing(request.only), avoided)
        pool = _after(pool, catalogue.ids.searchsorted(paths.ids_of(db, request.after)).tolist())
        if request.sounds:
            pull = sounds.pull(catalogue, request.sounds, beside_seeds=bool(seeds))
            pool = replace(pool, pull=pull)
        starts = [Start(s.kind, s.name, [*map(catalogue.row_of, s.members)]) for s in seeds]

        if request.albums:
            rows = _whole_albums(catalogue, pool, starts, request.only)
        else:
            plan = Plan(pool, starts, catalogue.row_of(goal) if goal else None)
            if not plan.has_choice() and (not starts or request.only != Filters()):
                raise empty_filters_error(catalogue, request.only)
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
    return CandidatePool(catalogue.space, catalogue.facts, options, allowed, conflicts, avoided)


def _after(pool: CandidatePool, rows: list[int]) -> CandidatePool:
    allowed = pool.allowed.copy()
    allowed[rows] = False
    return replace(pool, allowed=allowed, before=[*dict.fromkeys(rows[::-1])][::-1])


def _whole_albums(
    catalogue: Catalogue, pool: CandidatePool, starts: list[Start], only: Filters
) -> list[int]:
    albums = AlbumPool(catalogue, pool)
    starts = [replace(start, rows=albums.albums_of(start.rows)) for start in starts]
    plan = Plan(albums.pool, starts, unit="album")
    if not plan.has_choice() and (not starts or only != Filters()):
        raise empty_filters_error(catalogue, only, "whole album")
    return albums.tracks_of(plan.rows())
