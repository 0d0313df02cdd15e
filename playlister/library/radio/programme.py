"""What a radio was asked for, and the rows that it has to choose from at any moment.

Tracks go by the digest of their audio, since a running `index` may change any id or row.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from playlister.arrays import Bools, Ints
from playlister.filters import Filters
from playlister.library import sounds
from playlister.library.catalogue import Catalogue
from playlister.library.planning import candidate_pool
from playlister.library.seeds import Seed, SeedLike
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.endless import EndlessChain
from playlister.playlists.shape import Shape
from playlister.store import history
from playlister.store.database import Database

# A digest; or a seed from outside the library, which has none.
Key = str | Seed


@dataclass(frozen=True, kw_only=True)
class Programme:
    """`Library.radio` describes each field."""

    seeds: Sequence[SeedLike]
    shape: Shape
    only: Filters
    unlike: Sequence[SeedLike] = ()
    sounds: Sequence[str] = ()
    measure: str | None = None
    by: str | None = None


class Repertoire:
    """What is costly to work out, and holds for as long as the library's tracks stay the same."""

    def __init__(self, catalogue: Catalogue, programme: Programme) -> None:
        self._facts, self._shape = catalogue.facts, programme.shape
        self._passing = catalogue.passing(programme.only)
        self._pull = sounds.pull(catalogue, programme.sounds) if programme.sounds else 0
        self.chain = EndlessChain()

    def holds_for(self, catalogue: Catalogue) -> bool:
        return catalogue.facts is self._facts or catalogue.facts.tobytes() == self._facts.tobytes()

    def pool(
        self, catalogue: Catalogue, unlike: Sequence[int], unplayable: Collection[int]
    ) -> CandidatePool:
        """`unlike` are rows, and `unplayable` track ids."""
        ids: Ints = catalogue.facts["id"]
        allowed: Bools = self._passing & ~np.isin(ids, [*unplayable])
        pool = candidate_pool(catalogue, self._shape, allowed)
        return replace(pool, unlike=unlike, pull=self._pull)


def rows_of(db: Database, catalogue: Catalogue, keys: Iterable[Key]) -> list[int]:
    """In order, less the tracks that have gone."""
    keys = list(keys)
    ids = history.track_ids(db, [key for key in keys if isinstance(key, str)])
    rows = dict(zip(ids, catalogue.ids.searchsorted([*ids.values()]).tolist(), strict=True))
    return [
        catalogue.row_of(key) if isinstance(key, Seed) else rows[key]
        for key in keys
        if isinstance(key, Seed) or key in rows
    ]
