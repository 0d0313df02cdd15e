"""The cache from which queries read every track's point at once.

Tracks are grouped in chunks by id. Triggers drop a chunk when one of its tracks changes, so
adding an album rewrites a chunk or two, however large the library is.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from playlister.store.database import Database

CHUNK_SIZE = 1024  # as in the schema's triggers


class CachedModel(NamedTuple):
    """`current` says that no track has changed since all the chunks were written."""

    fingerprint: str
    current: bool


def cached_model(db: Database) -> CachedModel:
    rows = db.rows("SELECT fingerprint, current FROM cached_model")
    return CachedModel(*rows[0]) if rows else CachedModel("", False)


def model_bytes(db: Database) -> bytes:
    return bytes(db.value("SELECT model FROM cached_model"))


def replace_model(db: Database, fingerprint: str, model: bytes) -> None:
    clear(db)
    db.insert("cached_model", {"fingerprint": fingerprint, "current": False, "model": model})


def mark_current(db: Database) -> None:
    db.run("UPDATE cached_model SET current = 1")


def clear(db: Database) -> None:
    db.run("DELETE FROM cached_model")
    db.run("DELETE FROM cached_points")


def all_chunks(db: Database) -> range:
    """The numbers of the chunks that would cover every track."""
    return range((db.value("SELECT max(id) FROM tracks") or 0) // CHUNK_SIZE + 1)


def cached_chunks(db: Database) -> set[int]:
    return set(db.column("SELECT chunk FROM cached_points"))


def read_chunks(
    db: Database, column: Literal["points", "classic"]
) -> Iterator[tuple[int, bytes, bytes]]:
    """Yield each chunk's number, facts and values."""
    return db.each_row(f"SELECT chunk, facts, {column} FROM cached_points")


def write_chunk(db: Database, chunk: int, facts: bytes, points: bytes, classic: bytes) -> None:
    db.run("INSERT INTO cached_points VALUES (?, ?, ?, ?)", [chunk, facts, points, classic])
