"""The rows that a radio has to choose from at one revision of the library.

What was heard goes by the digest of its audio. That covers a track's copies too, and still holds
in a library that was deleted and made again.
"""

import math
import time
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.catalogue import sounds
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.habits import read_habits
from playlister.catalogue.selection import Selection
from playlister.config import Avoid
from playlister.library.playlist import candidate_pool
from playlister.library.radio.left_out import MOST_REMEMBERED
from playlister.library.radio.recent_plays import MOST_PLAYS
from playlister.library.radio.settings import RadioSettings
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.endless import EndlessChain, reluctance
from playlister.seeds.seed import Seed
from playlister.store import history
from playlister.store.database import Database
from playlister.store.revision import revision

# A digest; or a seed from outside the library, which has none.
Key = str | Seed

_MOST_ROWS = MOST_PLAYS + 2 * MOST_REMEMBERED + 1000
_HABITS_SECONDS = 3600  # a skipped track stays out for days anyway, so its count can wait


class RadioCandidates:
    """What is costly to work out, and holds until the library changes."""

    def __init__(self, catalogue: Catalogue, settings: RadioSettings, avoid: Avoid) -> None:
        self._revision, self._options = revision(catalogue.db), settings.options
        self.selection = Selection(catalogue, settings.only, avoid, settings.sounds)
        self._reluctance: Floats | float = 0
        self._habits_read_at = -math.inf
        self._pull = sounds.pull(catalogue, settings.sounds) if settings.sounds else 0
        self._rows: dict[str, int] = {}
        self.chain = EndlessChain()

    def holds_for(self, catalogue: Catalogue) -> bool:
        return revision(catalogue.db) == self._revision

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
