"""The facts that a format 1 library has cached, for a query that can do without names.

Working out every track's credits and album anew takes seconds in a large library.
"""

from collections.abc import Iterator

import numpy as np

from playlister.store.database import Database
from playlister.store.facts import FACTS

_FACTS_1 = np.dtype(
    [("id", "<i8"), ("place", "<u4"), ("tag", "<u8"), ("title", "<u4"), ("duration", "<f4"),
     ("tempo", "<f4"), ("key", "i1")]
)  # fmt: skip


def read_chunks(db: Database) -> Iterator[tuple[int, bytes]]:
    """Yield each cached chunk's number, and its facts as FACTS with no artist or album."""
    shared = [name for name in _FACTS_1.names or () if name != "tag"]
    for number, data in db.each_row("SELECT chunk, facts FROM main.cached_points"):
        released = np.frombuffer(data, _FACTS_1)
        facts = np.zeros(len(released), FACTS)
        facts[shared] = released[shared]
        yield number, facts.tobytes()
