"""Another track for one place in a playlist, with the rest left as it is."""

from collections.abc import Sequence

import numpy as np

from playlister.catalogue import sounds
from playlister.catalogue.selection import Selection
from playlister.errors import PlaylisterError
from playlister.filters import Filters
from playlister.library.file import LibraryFile
from playlister.library.playlist import candidate_pool
from playlister.metadata.track import Track
from playlister.playlists.options import PlaylistOptions

_SHORTLIST = 200


def find_substitute(
    file: LibraryFile,
    playlist: Sequence[Track],
    place: int,
    *,
    without: Sequence[Track],
    options: PlaylistOptions,
    only: Filters,
    words: Sequence[str],
    avoid: bool = True,
) -> Track:
    """The nearest to the tracks on either side, of those that break the fewest rules."""
    with file.reading():
        seeds = [file.seed(track) for track in (*playlist, *without)]
        catalogue = file.catalogue()
        known = [*map(catalogue.row_of, seeds)]
        before, after = known[:place], known[place + 1 : len(playlist)]
        beside = before[-1:] + after[:1] or [known[place]]
        selection = Selection(catalogue, only, file.config.avoiding(avoid), words)
        pool = candidate_pool(catalogue, options, selection.allowed([known[: len(playlist)]]))

        cost = catalogue.space.mean_squared_from(np.array(beside))
        cost += sum(pool.key_cost(row, slice(None)) for row in beside) / len(beside)
        if words:
            cost += sounds.pull(catalogue, words)
        pool.allowed[known] = False
        free = np.flatnonzero(pool.whole_if_any(pool.allowed))
        if not len(free) and np.delete(selection.passing & selection.avoided, known).any():
            raise selection.error([known])

        def breaches(row: int) -> int:
            return sum(pool.rules.breaches(np.array([*before, row, *after])).values())

        for row in sorted(free[np.argsort(cost[free])[:_SHORTLIST]].tolist(), key=breaches):
            if not pool.has_conflict(row, known[: len(playlist)]):
                return catalogue.tracks([row])[0]
    raise PlaylisterError("no other track fits there; loosen the filters, or just remove it")
