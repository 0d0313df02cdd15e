"""What a query notes for next time: a Subsonic server's ids, and the day's mixes.

Both can be worked out again. So a library that is read-only, or of an older format, goes without.
"""

import json
import logging
from collections.abc import Iterable, Sequence
from typing import Any

from playlister.errors import LibraryError
from playlister.store.database import FORMAT_VERSION, Database

# A track's id, a song's id, and a checksum of what both said when they were matched.
Pairing = tuple[int, str, int]

log = logging.getLogger(__name__)


def pairings_of_tracks(db: Database, track_ids: Iterable[int]) -> list[Pairing]:
    sql = "SELECT * FROM subsonic_ids WHERE track_id IN (SELECT value FROM json_each(?))"
    return db.rows(sql, [json.dumps([*track_ids])])


def pairings_of_song(db: Database, song_id: str) -> list[Pairing]:
    return db.rows("SELECT * FROM subsonic_ids WHERE song_id = ? ORDER BY track_id", [song_id])


def has_pairings(db: Database) -> bool:
    return bool(db.rows("SELECT 1 FROM subsonic_ids LIMIT 1"))


def keep_pairings(db: Database, pairings: Iterable[Pairing]) -> None:
    _replace(db, "DELETE FROM subsonic_ids", [], "subsonic_ids", pairings)


def daily_mixes(db: Database, day: str, options: str) -> Any:
    """What `keep_daily_mixes` was given, or None."""
    sql = "SELECT mixes FROM daily_mixes WHERE day = ? AND options = ?"
    return json.loads(db.value(sql, [day, options]) or "null")


def keep_daily_mixes(db: Database, day: str, options: str, mixes: object) -> None:
    """Those of other days are dropped."""
    row = (day, options, json.dumps(mixes))
    _replace(db, "DELETE FROM daily_mixes WHERE day != ?", [day], "daily_mixes", [row])


def _replace(
    db: Database,
    deletion: str,
    parameters: Sequence[object],
    table: str,
    rows: Iterable[Sequence[object]],
) -> None:
    if db.format_version < FORMAT_VERSION:  # writing would migrate it
        return
    try:
        with db.transaction():
            db.run(deletion, parameters)
            db.run_many(f"INSERT OR REPLACE INTO {table} VALUES (?, ?, ?)", rows)
    except LibraryError as error:
        log.info("nothing is noted for next time: %s", error)
