"""Keep a track's id when its file moves.

An id names one recording for ever. A file that is opened again keeps the rows whose audio it still
has. Audio that turns up under another name takes the id of a track that is hidden or was removed.
"""

import os
from typing import NamedTuple

from playlister.store.database import Database

_WITH_FILES = "SELECT tracks.id, path, title FROM tracks JOIN files ON files.id = file_id"
_NEW = f"{_WITH_FILES} WHERE audio = ? AND tracks.id > ? AND NOT missing"
_GONE = f"""SELECT id, path, title FROM former_tracks WHERE audio = ?1 AND id <= ?2
            UNION ALL {_WITH_FILES} WHERE audio = ?1 AND tracks.id <= ?2 AND missing"""


class Snapshot(NamedTuple):
    """The ids as a scan begins: the highest ever given, and those of hidden or removed tracks."""

    last: int
    gone: set[int]


def snapshot(db: Database) -> Snapshot:
    last = db.value("SELECT seq FROM sqlite_sequence WHERE name = 'tracks'") or 0
    gone = db.column("""SELECT id FROM former_tracks UNION ALL
        SELECT id FROM tracks WHERE file_id IN (SELECT id FROM files WHERE missing)""")
    return Snapshot(last, set(gone))


def hand_on(db: Database, audio: str, before: Snapshot) -> None:
    """Give each track with this audio that is new since `before` the id of one that has gone."""
    gone = db.rows(_GONE, [audio, before.last])
    for new_id, path, title in db.rows(_NEW, [audio, before.last])[: len(gone)] if gone else ():
        # Among identical copies, the one that has just gone is the one that moved. If several
        # have, their titles and paths tell them apart.
        *_, likeliest = min(
            (old[0] in before.gone, old[2] != title, -_shared_ending(old[1], path), old)
            for old in gone
        )
        gone.remove(likeliest)
        _exchange(db, likeliest[0], new_id)


def drop_former(db: Database, *, above: int) -> None:
    """Forget whose these ids were. They are still never given to another track."""
    db.run("DELETE FROM former_tracks WHERE id > ?", [above])


def _exchange(db: Database, old_id: int, new_id: int) -> None:
    """A hidden track stays, under the new id, since its disk may only be unplugged."""
    db.run("DELETE FROM former_tracks WHERE id = ?", [old_id])
    steps = [(0, old_id), (old_id, new_id), (new_id, 0)]  # by way of 0, which no track has
    db.run_many("UPDATE tracks SET id = ? WHERE id = ?", steps)


def _shared_ending(path: bytes, other: bytes) -> int:
    return len(os.path.commonprefix([path[::-1], other[::-1]]))  # noqa: RUF071
