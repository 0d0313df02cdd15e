"""The tracks that can be recommended, as rows of a Space."""

from collections.abc import Sequence

import numpy as np

from playlister.errors import LibraryError
from playlister.library.seeds import Seed
from playlister.similarity.classic import classic_space
from playlister.store import points, tracks
from playlister.store.database import Database
from playlister.track import Track


class Catalogue:
    """The library's sounding tracks, and after them any seeds from outside it."""

    def __init__(self, db: Database, seeds: Sequence[Seed] = ()) -> None:
        self._db = db
        self.ids, values = points.classic_values(db)
        if not len(self.ids):
            raise LibraryError(
                "the library has no tracks with sound; run 'playlister index FOLDER'"
            )
        self._guests = [seed for seed in seeds if seed.analysis]
        guests = [
            np.concatenate([s.analysis.moments, s.analysis.chords]) for s in seeds if s.analysis
        ]
        self.space = classic_space(np.vstack([values, *guests], dtype=np.float32), len(self.ids))

    def row_of(self, seed: Seed) -> int:
        if seed.track_id is None:
            return len(self.ids) + [guest is seed for guest in self._guests].index(True)
        return int(self.ids.searchsorted(seed.track_id))

    def tracks(self, rows: Sequence[int]) -> list[Track]:
        members = len(self.ids)
        found = tracks.by_id(self._db, [self.ids[row] for row in rows if row < members])
        return [
            found[self.ids[row]] if row < members else self._guests[row - members].track
            for row in rows
        ]
