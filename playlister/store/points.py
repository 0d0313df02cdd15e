"""The numbers that queries compare: raw statistics in, and a cache of projected points.

Tracks are grouped in chunks by id. Triggers drop a chunk when one of its tracks changes, so
adding an album rewrites one chunk however large the library is.
"""

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.store.database import Database

_CHUNK = 1024  # as in the schema's triggers


def classic_values(db: Database) -> tuple[Ints, Floats]:
    rows = np.array(
        db.rows("""SELECT id, moments.*, chords.* FROM library JOIN moments USING (analysis_id)
        JOIN chords USING (analysis_id) WHERE NOT silent ORDER BY id""")
    ).reshape(-1, 77)
    return rows[:, 0].astype(np.int64), np.delete(rows, [0, 1, 52], axis=1).astype(np.float32)
