"""What browsing and playing need to know of tracks, beyond what a Track holds."""

import json
from collections.abc import Iterable, Iterator

from playlister.store.database import Database


def powers(db: Database, track_ids: Iterable[int]) -> dict[int, float]:
    """By id, the mean square of each track's mono signal, as the index measured it."""
    sql = """SELECT id, ifnull(rms_mean * rms_mean + rms_variance, 0)
             FROM library LEFT JOIN moments USING (analysis_id)
             WHERE id IN (SELECT value FROM json_each(?))"""
    return dict(db.rows(sql, [json.dumps([*track_ids])]))


def naming_tags(db: Database) -> Iterator[tuple[int, str | None, str | None, str | None, int]]:
    """Each known track's id, artist, album, album artist and year, be it present or missing."""
    return db.each_row(
        "SELECT id, artist, album, album_artist, coalesce(original_year, year) FROM tracks"
    )
