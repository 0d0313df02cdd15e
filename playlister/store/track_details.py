"""What browsing and playing need to know of tracks, beyond what a Track holds."""

import json
from collections.abc import Iterable, Iterator

from playlister.metadata.track import Tags
from playlister.store.database import Database


def powers(db: Database, track_ids: Iterable[int]) -> dict[int, float]:
    """By id, the mean square of each track's mono signal, as the index measured it."""
    sql = """SELECT id, ifnull(rms_mean * rms_mean + rms_variance, 0)
             FROM library LEFT JOIN moments USING (analysis_id)
             WHERE id IN (SELECT value FROM json_each(?))"""
    return dict(db.rows(sql, [json.dumps([*track_ids])]))


def ids_by_names(db: Database) -> Iterator[tuple[Tags, list[int]]]:
    """The known tracks, present or missing, that share an artist, an album and a year."""
    sql = """SELECT artist, album, album_artist, coalesce(original_year, year), json_group_array(id)
             FROM tracks GROUP BY 1, 2, 3, 4"""
    for artist, album, album_artist, year, ids in db.each_row(sql):
        yield (
            Tags(artist=artist, album=album, album_artist=album_artist, year=year),
            json.loads(ids),
        )
