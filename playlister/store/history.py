"""What the listener played and skipped. Like feedback, it names audio, so it outlives moves.

Each play is a row, so that the history can be read as it stood at any moment.
Times are seconds since 1970.
"""

import json
import math
from collections.abc import Iterable
from typing import NamedTuple

from playlister.store.database import Database


class Play(NamedTuple):
    """`audio` is a track's digest, `time` when it began, and `skipped` that it was left early."""

    audio: str
    time: float
    skipped: bool = False


class Tally(NamedTuple):
    """`plays` does not count the skips; `last_played` is the time of the latest of either."""

    plays: int
    skips: int
    last_played: float


def audio_of(db: Database, track_id: int) -> str:
    return str(db.value("SELECT audio FROM tracks WHERE id = ?", [track_id]))


def track_ids(db: Database, digests: Iterable[str]) -> dict[str, int]:
    """One track with sound for each of these digests that is present."""
    sql = """SELECT audio, min(library.id) FROM json_each(?) CROSS JOIN library ON audio = value
             WHERE NOT silent GROUP BY audio"""
    return dict(db.rows(sql, [json.dumps([*digests])]))


def record(db: Database, plays: Iterable[Play]) -> None:
    """Add or correct plays. The caller holds a transaction, but needs no writer lock."""
    db.run_many("INSERT OR REPLACE INTO plays (audio, time, skipped) VALUES (?, ?, ?)", plays)


def latest(db: Database, count: int) -> list[Play]:
    """The last `count` plays, oldest first."""
    sql = "SELECT audio, time, skipped FROM plays ORDER BY time DESC LIMIT ?"
    return [Play(audio, time, bool(skip)) for audio, time, skip in db.rows(sql, [count])][::-1]


def tallies(db: Database, *, before: float = math.inf) -> dict[int, Tally]:
    """By track id, for the present tracks that had been heard by then. Copies share a tally."""
    sql = """
        SELECT library.id, heard - skips, skips, last FROM (
            SELECT audio, count(*) AS heard, sum(skipped) AS skips, max(time) AS last
            FROM plays WHERE time < ? GROUP BY audio
        ) CROSS JOIN library USING (audio)"""
    return {track_id: Tally(*tally) for track_id, *tally in db.each_row(sql, [before])}
