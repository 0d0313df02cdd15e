"""The parts of an earlier release's cache that still hold, until the next write renews it.

Working out every track's credits and album anew takes seconds in a large library.
"""

import os
from collections.abc import Iterable, Iterator

import numpy as np

from playlister.metadata.albums import above_disc
from playlister.store import cache
from playlister.store.database import Database
from playlister.store.facts import FACTS

_VERSION_2 = 6  # of the chunks in a format 2 library
_CHANGED_SINCE_2 = ("word_fits", "sketches")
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
    """Like `cache.read_chunks`. A column that is now worked out in another way has no chunks."""
    return iter(()) if column in _CHANGED_SINCE_2 else cache.read_chunks(db, column, _VERSION_2)


def _has_right_albums(db: Database) -> bool:
    """Format 2 knew an album's folder without its root, so its albums and today's do not mix."""
    released = db.column("SELECT chunk FROM cached_chunks WHERE version = ?", [_VERSION_2])
    return set(released).issuperset(cache.all_chunks(db)) and not _could_merge_albums(db)


def _could_merge_albums(db: Database) -> bool:
    """Whether albums that only their folders tell apart lie at one path in two roots."""
    if db.value("SELECT count(*) FROM roots") < 2:
        return False
    # The top folders are quick to list, and often settle it.
    tops = "SELECT DISTINCT root_id, substr(path, 1, instr(path, x'2f')) FROM files"
    told_by_folder = """SELECT root_id, path FROM tracks CROSS JOIN files ON files.id = file_id
                        WHERE album IS NOT NULL AND ifnull(album_artist, '') = ''"""
    return all(_share_a_folder(db.rows(sql)) for sql in (tops, told_by_folder))


def _share_a_folder(files: Iterable[tuple[int, bytes | None]]) -> bool:
    """Each file is a root's id and a path. SQLite gives None for a part of an empty path."""
    folders = {(root_id, (path or b"").rpartition(b"/")[0]) for root_id, path in files}
    albums = {(root_id, above_disc(os.fsdecode(folder))) for root_id, folder in folders}
    return len({folder for _, folder in albums}) < len(albums)
