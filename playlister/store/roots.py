"""The folders that a library remembers, and the patterns that it leaves out. Paths are bytes."""

import os
from pathlib import Path

from playlister.store.database import Database


def all_roots(db: Database) -> dict[bytes, int]:
    """The id of each root, by path."""
    return dict(db.rows("SELECT path, id FROM roots ORDER BY path"))


def add_root(db: Database, path: bytes) -> int:
    return db.insert("roots", {"path": path})


def move_root(db: Database, root_id: int, path: bytes) -> None:
    db.run("UPDATE roots SET path = ? WHERE id = ?", [path, root_id])


def remove_root(db: Database, root_id: int) -> None:
    """Forget a root and its files. Their analyses stay until the library is pruned."""
    in_root = "SELECT id FROM files WHERE root_id = ?"
    db.run(f"DELETE FROM tracks WHERE file_id IN ({in_root})", [root_id])
    db.run("DELETE FROM files WHERE root_id = ?", [root_id])
    db.run("DELETE FROM roots WHERE id = ?", [root_id])


def all_excludes(db: Database) -> list[str]:
    return [os.fsdecode(pattern) for pattern in db.column("SELECT pattern FROM excludes")]


def add_exclude(db: Database, pattern: str) -> None:
    db.run("INSERT OR IGNORE INTO excludes VALUES (?)", [os.fsencode(pattern)])


def remove_exclude(db: Database, pattern: str) -> None:
    db.run("DELETE FROM excludes WHERE pattern = ?", [os.fsencode(pattern)])


def full_path(root: bytes, relative: bytes) -> Path:
    return Path(os.fsdecode(root), os.fsdecode(relative))


def relative_to(root: bytes, path: bytes) -> bytes | None:
    """`path` as it is stored under `root`, or None if it lies elsewhere."""
    separator = os.fsencode(os.sep)
    prefix = root.rstrip(separator) + separator
    if not (path + separator).startswith(prefix):
        return None
    return path[len(prefix) :].replace(separator, b"/")
