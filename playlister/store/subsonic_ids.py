"""The ids that a Subsonic server gives the library's tracks, as last seen."""

import json
from collections.abc import Iterable

from playlister.store.database import Database
from playlister.store.optional_writes import replace_rows

# A track's id, a song's id, and a checksum of what both said when they were matched.
Pairing = tuple[int, str, int]


def pairings_of_tracks(db: Database, track_ids: Iterable[int]) -> list[Pairing]:
    sql = "SELECT * FROM subsonic_ids WHERE track_id IN (SELECT value FROM json_each(?))"
    return db.rows(sql, [json.dumps([*track_ids])])


def pairings_of_song(db: Database, song_id: str) -> list[Pairing]:
    return db.rows("SELECT * FROM subsonic_ids WHERE song_id = ? ORDER BY track_id", [song_id])


def song_ids(db: Database) -> list[str]:
    return db.column("SELECT song_id FROM subsonic_ids")


def has_pairings(db: Database) -> bool:
    return bool(db.rows("SELECT 1 FROM subsonic_ids LIMIT 1"))


def keep_pairings(db: Database, pairings: Iterable[Pairing], *, keep_others: bool = False) -> None:
    replace_rows(
        db, "DELETE FROM subsonic_ids WHERE NOT ?", [keep_others], "subsonic_ids", pairings
    )


def tracks_resembling(db: Database, size: int, duration: float, leeway: float) -> list[int]:
    """The ids of those with a file of this many bytes, or with about this many seconds."""
    sql = """SELECT library.id FROM library JOIN files ON files.id = file_id
             WHERE size = ? OR abs(duration - ?) <= ?"""
    return db.column(sql, [min(size, 2**62), duration, leeway])
