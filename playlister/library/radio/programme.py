"""What a radio was asked for, and the rows that it has to choose from at any moment.

Tracks go by the digest of their audio, since a running `index` may change any id or row.
"""

import math
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.catalogue import sounds
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.habits import read_habits
from playlister.catalogue.selection import Selection
from playlister.config import Avoid
from playlister.filters import Filters
from playlister.library.playlist import candidate_pool
from playlister.library.radio.recent_plays import MOST_PLAYS
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.endless import EndlessChain, reluctance
from playlister.playlists.options import PlaylistOptions
from playlister.seeds.seed import Seed, SeedLike
from playlister.similarity.measures import CONFIGURED, Measure
from playlister.store import history
from playlister.store.database import Database

# A digest; or a seed from outside the library, which has none.
Key = str | Seed

_MOST_ROWS = MOST_PLAYS + 1000
_HABITS_SECONDS = 3600  # a skipped track stays out for days anyway, so its count can wait


@dataclass(frozen=True, kw_only=True)
class Programme:
    """`Library.radio` describes each field."""

    seeds: Sequence[SeedLike]
    options: PlaylistOptions
    only: Filters
    avoid: bool = True
    unlike: Sequence[SeedLike] = ()
    sounds: Sequence[str] = ()
    measure: Measure = CONFIGURED


class RadioCandidates:
    """What is costly to work out, and holds for as long as the library's tracks stay the same."""

    def __init__(self, catalogue: Catalogue, programme: Programme, avoid: Avoid) -> None:
        self._facts, self._options = catalogue.facts, programme.options
        self.selection = Selection(catalogue, programme.only, avoid, programme.sounds)
        self._reluctance: Floats | float = 0
        self._habits_read_at = -math.inf
        self._pull = sounds.pull(catalogue, programme.sounds) if programme.sounds else 0
        self._rows: dict[str, int] = {}
        self.chain = EndlessChain()

    def holds_for(self, catalogue: Catalogue) -> bool:
        return catalogue.facts is self._facts or catalogue.facts.tobytes() == self._facts.tobytes()

    def pool(
        self,
        catalogue: Catalogue,
        seeds: Sequence[Sequence[int]],
        unlike: Sequence[int],
        unplayable: Collection[int],
    ) -> CandidatePool:
        """`seeds` and `unlike` hold rows, and `unplayable` track ids."""
        ids: Ints = catalogue.facts["id"]
        allowed: Bools = self.selection.allowed(seeds) & ~np.isin(ids, [*unplayable])
        pool = candidate_pool(catalogue, self._options, allowed)
        if time.monotonic() - self._habits_read_at > _HABITS_SECONDS:
            self._reluctance = reluctance(pool, read_habits(catalogue, {}))
            self._habits_read_at = time.monotonic()
        return replace(pool, unlike=unlike, pull=self._pull + self._reluctance)

    def rows(self, db: Database, catalogue: Catalogue, keys: Sequence[Key]) -> list[int]:
        """In order, less the tracks that have gone."""
        if len(self._rows) > _MOST_ROWS:
            self._rows.clear()
        ids = history.track_ids(db, (k for k in keys if isinstance(k, str) and k not in self._rows))
        self._rows.update(
            zip(ids, catalogue.ids.searchsorted([*ids.values()]).tolist(), strict=True)
        )
        rows = (catalogue.row_of(k) if isinstance(k, Seed) else self._rows.get(k) for k in keys)
        return [row for row in rows if row is not None]
