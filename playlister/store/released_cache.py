"""The parts of an earlier release's cache that still hold, until the next write renews it.

Working out every track's credits and album anew takes seconds in a large library.
"""

from collections.abc import Iterator

import numpy as np

from playlister.store import cache
from playlister.store.database import Database
from playlister.store.facts import FACTS

_VERSION_2 = 6  # of the chunks in a format 2 library
_FACTS_1 = np.dtype(
    [("id", "<i8"), ("place", "<u4"), ("tag", "<u8"), ("title", "<u4"), ("duration", "<f4"),
     ("tempo", "<f4"), ("key", "i1")]
)  # fmt: skip


def read_facts(db: Database, *, names: bool) -> Iterator[tuple[int, bytes]]:
    """Yield the number and FACTS of chunks. Without `names`, artists and albums may be wrong."""
    if db.format_version == 1 and not names:
        shared = [name for name in _FACTS_1.names or () if name != "tag"]
        for number, data in db.each_row("SELECT chunk, facts FROM main.cached_points"):
            released = np.frombuffer(data, _FACTS_1)
            facts = np.zeros(len(released), FACTS)
            facts[shared] = released[shared]
            yield number, facts.tobytes()
    elif not names or _has_right_albums(db):
        yield from read_chunks(db, "facts")


def read_chunks(db: Database, column: str) -> Iterator[tuple[int, bytes]]:
    """Like `cache.read_chunks`. The list of words has grown, so no `word_fits` still hold."""
    return iter(()) if column == "word_fits" else cache.read_chunks(db, column, _VERSION_2)


def _has_right_albums(db: Database) -> bool:
    """Format 2 knew an album's folder without its root, so its albums and today's do not mix."""
    released = db.column("SELECT chunk FROM cached_chunks WHERE version = ?", [_VERSION_2])
    has_one_root = db.value("SELECT count(*) FROM roots") == 1
    return has_one_root and set(released).issuperset(cache.all_chunks(db))
