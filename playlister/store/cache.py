"""The cache from which queries read every track's facts and point at once.

Tracks are grouped in chunks by id. Triggers drop a chunk when one of its tracks changes, so adding
an album rewrites a chunk or two, however large the library is. Points belong to one chunk and one
model, whose ids are never used again. So they cannot go stale, and any process may add them.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from playlister.store.database import Database
from playlister.store.facts import FACTS_VERSION

CHUNK_SIZE = 1024  # as in the schema's triggers

COLUMNS = ("facts", "word_fits", "sketches", "classic")


class CachedModel(NamedTuple):
    """`sample_size` is 0 until the model has placed every track."""

    id: int
    fingerprint: str
    purpose: str | None
    sample_size: int


def models(db: Database) -> list[CachedModel]:
    """The newest first."""
    sql = "SELECT id, fingerprint, purpose, sample_size FROM cached_model ORDER BY id DESC"
    return [CachedModel(*row) for row in db.rows(sql)]


def model_bytes(db: Database, model_id: int) -> bytes:
    """Empty if it has been dropped."""
    return db.value("SELECT model FROM cached_model WHERE id = ?", [model_id]) or b""


def add_model(db: Database, fingerprint: str, model: bytes) -> int:
    """The id of the model with this fingerprint, which is this one unless there was one already."""
    sql = "INSERT OR IGNORE INTO cached_model (fingerprint, sample_size, model) VALUES (?, 0, ?)"
    db.run(sql, [fingerprint, model])
    return int(db.value("SELECT id FROM cached_model WHERE fingerprint = ?", [fingerprint]))


def adopt_model(db: Database, model_id: int, purpose: str, sample_size: int) -> None:
    """Put a model in the place of any other for the same purpose."""
    sql = "UPDATE cached_model SET purpose = ?, sample_size = ? WHERE id = ?"
    if db.run(sql, [purpose, sample_size, model_id]).rowcount:
        # An older one that is unfinished was given up on.
        replaced = "id != ?1 AND (purpose = ?2 OR (id < ?1 AND NOT sample_size))"
        _drop_models(db, replaced, [model_id, purpose])


def keep_purposes(db: Database, purposes: Collection[str]) -> None:
    """Drop the finished models that serve none of these."""
    marks = ", ".join("?" * len(purposes))
    _drop_models(db, f"sample_size AND coalesce(purpose, '') NOT IN ({marks})", [*purposes])


def clear(db: Database) -> None:
    db.run("DELETE FROM cached_chunks")
    db.run("DELETE FROM cached_model")


def all_chunks(db: Database) -> list[int]:
    """The numbers of the chunks that have tracks, in order. Unused ids leave gaps between them."""
    sql = """WITH RECURSIVE used(chunk) AS (
            SELECT min(id) / ?1 FROM tracks UNION ALL
            SELECT (SELECT min(id) / ?1 FROM tracks WHERE id >= (chunk + 1) * ?1)
            FROM used WHERE chunk IS NOT NULL
        ) SELECT chunk FROM used WHERE chunk IS NOT NULL"""
    return db.column(sql, [CHUNK_SIZE])


def chunk_ids(db: Database) -> dict[int, int]:
    """The id of each chunk that is cached, by its number."""
    return dict(db.rows("SELECT chunk, id FROM cached_chunks"))


def lacking_chunks(db: Database) -> list[int]:
    """The numbers of the chunks that are not cached, or not in today's layout."""
    cached = db.column("SELECT chunk FROM cached_chunks WHERE version = ?", [FACTS_VERSION])
    return sorted(set(all_chunks(db)) - set(cached))


def read_chunks(
    db: Database, column: str, version: int = FACTS_VERSION
) -> Iterator[tuple[int, bytes]]:
    """Yield each cached chunk's number, and its bytes in one of COLUMNS."""
    sql = f"SELECT chunk, {column} FROM cached_chunks WHERE version = ?"
    return db.each_row(sql, [version])


def write_chunk(db: Database, chunk: int, columns: Sequence[bytes]) -> None:
    """One that only had an older layout keeps its id, and so its points."""
    db.run(
        """INSERT INTO cached_chunks VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT (chunk)
        DO UPDATE SET version = ?2, facts = ?3, word_fits = ?4, sketches = ?5, classic = ?6""",
        [chunk, FACTS_VERSION, *columns],
    )


def read_points(db: Database, model_id: int) -> Iterator[tuple[int, bytes]]:
    """Yield the number and points of each chunk that a model has placed."""
    sql = """SELECT chunk, points FROM cached_points
             JOIN cached_chunks ON cached_chunks.id = chunk_id WHERE model_id = ?"""
    return db.each_row(sql, [model_id])


def placed_chunks(db: Database, model_id: int) -> set[int]:
    """The ids of the chunks that a model has placed."""
    return set(db.column("SELECT chunk_id FROM cached_points WHERE model_id = ?", [model_id]))


def write_points(db: Database, chunk_id: int, model_id: int, points: bytes) -> None:
    """Nothing is written if the chunk or the model has been dropped meanwhile."""
    db.run(
        """INSERT OR IGNORE INTO cached_points SELECT cached_chunks.id, cached_model.id, ?3
        FROM cached_chunks, cached_model WHERE cached_chunks.id = ?1 AND cached_model.id = ?2""",
        [chunk_id, model_id, points],
    )


def _drop_models(db: Database, condition: str, parameters: list[object]) -> None:
    if db.run(f"DELETE FROM cached_model WHERE {condition}", parameters).rowcount:
        db.run("DELETE FROM cached_points WHERE model_id NOT IN (SELECT id FROM cached_model)")
