"""The listener's judgements. They name audio, not files, so they outlive moves and retagging."""

from collections.abc import Mapping

from playlister.store.database import Database


def judge(db: Database, seed_id: int, track_id: int, *, liked: bool) -> None:
    """Record a judgement of a pair of tracks, in place of any earlier one either way round."""
    pair = [db.value("SELECT audio FROM tracks WHERE id = ?", [n]) for n in (seed_id, track_id)]
    db.run("DELETE FROM feedback WHERE (seed_audio, track_audio) = (?2, ?1)", pair)
    db.run("INSERT OR REPLACE INTO feedback VALUES (?, ?, ?)", [*pair, liked])


def judgements(db: Database) -> list[tuple[int, int, bool]]:
    """(seed id, track id, liked), oldest first, for the pairs that are present."""
    present = "(SELECT min(id) FROM library WHERE audio = {} AND NOT silent)"
    sql = f"""SELECT {present.format("seed_audio")} AS seed, {present.format("track_audio")} AS
              track, liked FROM feedback WHERE seed AND track ORDER BY rowid"""
    return [(seed, track, bool(liked)) for seed, track, liked in db.rows(sql)]


def disliked_pairs(db: Database) -> list[tuple[int, int]]:
    """Pairs of track ids, with one for every copy of each file."""
    return db.rows("""
        SELECT seed.id, track.id FROM feedback
        CROSS JOIN library AS seed ON seed.audio = seed_audio AND NOT seed.silent
        CROSS JOIN library AS track ON track.audio = track_audio AND NOT track.silent
        WHERE NOT liked""")


def learnt_weights(db: Database) -> dict[str, float]:
    return dict(db.rows("SELECT aspect, weight FROM learnt_weights"))


def set_learnt_weights(db: Database, weights: Mapping[str, float]) -> None:
    db.run("DELETE FROM learnt_weights")
    db.run_many("INSERT INTO learnt_weights VALUES (?, ?)", weights.items())


def reset(db: Database) -> None:
    db.run("DELETE FROM feedback")
    set_learnt_weights(db, {})
