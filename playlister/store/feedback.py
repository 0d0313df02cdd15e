"""The listener's judgements. They name audio, not files, so they outlive moves and retagging."""

import json
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from playlister.store.database import Database


class Verdict(NamedTuple):
    """Whether two tracks go together. Each is named by the digest of its audio."""

    seed: str
    track: str
    liked: bool


class JudgedAudio(NamedTuple):
    """What tells a judged recording's copies, even once its own file has gone."""

    audio: str
    analysis_id: int
    duration: float
    title: str | None


def verdicts(db: Database) -> list[Verdict]:
    """Oldest first. An earlier release could store a track paired with itself."""
    sql = "SELECT * FROM feedback WHERE seed_audio != track_audio ORDER BY rowid"
    return [Verdict(seed, track, bool(liked)) for seed, track, liked in db.rows(sql)]


def add_verdict(db: Database, verdict: Verdict) -> None:
    db.run("INSERT OR REPLACE INTO feedback VALUES (?, ?, ?)", verdict)


def drop_verdicts(db: Database, dropped: Iterable[Verdict]) -> None:
    sql = "DELETE FROM feedback WHERE seed_audio = ? AND track_audio = ?"
    db.run_many(sql, (verdict[:2] for verdict in dropped))


def never_to_play(db: Database) -> list[str]:
    """The digests that are never to be picked, oldest first."""
    return db.column("SELECT audio FROM never_play ORDER BY rowid")


def add_never(db: Database, audio: str) -> None:
    db.run("INSERT OR IGNORE INTO never_play VALUES (?)", [audio])


def drop_never(db: Database, digests: Iterable[str]) -> None:
    db.run_many("DELETE FROM never_play WHERE audio = ?", ([audio] for audio in digests))


def judged_audio(db: Database, digests: Iterable[str]) -> list[JudgedAudio]:
    """For those of the digests that have an analysis with sound."""
    sql = """SELECT audio, analyses.id, duration, (SELECT title FROM tracks WHERE audio = value)
             FROM json_each(?) CROSS JOIN analyses ON audio = value
             WHERE recipe_id = (SELECT id FROM recipes WHERE active) AND NOT silent"""
    return [JudgedAudio(*row) for row in db.rows(sql, [json.dumps([*digests])])]


def ids_with_audio(db: Database, audio: str) -> list[int]:
    return db.column("SELECT id FROM library WHERE audio = ? AND NOT silent ORDER BY id", [audio])


def learnt_weights(db: Database) -> dict[str, float]:
    return dict(db.rows("SELECT aspect, weight FROM learnt_weights"))


def set_learnt_weights(db: Database, weights: Mapping[str, float]) -> None:
    db.run("DELETE FROM learnt_weights")
    db.run_many("INSERT INTO learnt_weights VALUES (?, ?)", weights.items())


def reset(db: Database) -> None:
    db.run("DELETE FROM feedback")
    db.run("DELETE FROM never_play")
    set_learnt_weights(db, {})
