"""Tracks with the sizes of their files, as plain tuples: a Track is too slow to make by 100,000."""

import json
import os
from collections.abc import Iterable
from typing import NamedTuple

from playlister.store.database import Database
from playlister.store.roots import all_roots


class TrackFile(NamedTuple):
    """`path` is absolute, and `size` in bytes as of the last `index`. The rest is as in Track."""

    id: int
    path: str
    size: int
    start: float | None
    duration: float
    artist: str | None = None
    title: str | None = None
    album: str | None = None
    track_number: int | None = None
    disc_number: int | None = None


def track_files(db: Database, ids: Iterable[int] | None = None) -> list[TrackFile]:
    """The present tracks with these ids, or all of them."""
    roots = {root_id: os.fsdecode(root) for root, root_id in all_roots(db).items()}
    sql = f"""SELECT root_id, library.id, files.path, {", ".join(TrackFile._fields[2:])}
              FROM library JOIN files ON files.id = file_id"""
    if ids is None:
        rows = db.each_row(sql)
    else:
        chosen = "WHERE library.id IN (SELECT value FROM json_each(?))"
        rows = db.each_row(f"{sql} {chosen}", [json.dumps([*ids])])
    return [
        TrackFile(n, os.path.join(roots[root], os.fsdecode(path)) if path else roots[root], *rest)
        for root, n, path, *rest in rows
    ]
