"""Filters as SQL conditions on the `library` view."""

import fnmatch
import os
from collections.abc import Callable
from functools import lru_cache

from playlister.features.analysis import KEYS
from playlister.filters import Filters, parse_key, with_real_folders
from playlister.store.database import Database
from playlister.store.roots import relative_to
from playlister.text import fold


def passes(db: Database, only: Filters) -> tuple[str, list[object]]:
    """A condition and its parameters."""
    conditions: list[str] = []
    parameters: list[object] = []
    # Durations and tempos are compared as tables show them, so that `--bpm 120` finds 120.3.
    for column, bounds in (
        ("year", only.year),
        ("round(duration)", only.duration),
        ("round(tempo)", only.bpm),
    ):
        for operator, bound in zip((">=", "<="), bounds or (None, None), strict=True):
            if bound is not None:
                conditions.append(f"{column} {operator} ?")
                parameters.append(float(bound))
    if only.key is not None:
        tonic, is_minor = parse_key(only.key)
        conditions.append("key = ?")
        parameters.append(KEYS[tonic + 12 * is_minor])
    if only.genre is not None:
        wanted = fold(only.genre)
        db.define("in_genre", lru_cache(lambda genre: genre is not None and wanted in fold(genre)))
        conditions.append("in_genre(genre)")
    if only.path is not None:
        db.define("on_path", _path_test(only.path))
        conditions.append("on_path(root, path)")
    return " AND ".join(conditions) or "1", parameters


def _path_test(pattern: str) -> Callable[[bytes, bytes], bool]:
    """A folder that exists holds the track. Other text is in its path, or matches it as a glob."""
    pattern = os.path.expanduser(pattern)
    if os.path.isdir(pattern):
        folders = {os.fsencode(form(pattern)) for form in (os.path.abspath, os.path.realpath)}
        return lambda root, path: any(
            relative_to(folder, os.path.join(root, path)) is not None for folder in folders
        )
    forms = {fold(pattern), fold(with_real_folders(pattern))}

    def matches(root: bytes, path: bytes) -> bool:
        text = fold(os.fsdecode(os.path.join(root, path) if path else root))
        return any(form in text or fnmatch.fnmatchcase(text, f"*{form}") for form in forms)

    return matches
