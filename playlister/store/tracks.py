"""Finding and reading the tracks that are present."""

import json
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any, cast

from playlister.errors import UsageError
from playlister.features.analysis import MOMENT_NAMES, TRIADS
from playlister.features.frame import FRAME_FEATURES
from playlister.filters import Filters
from playlister.metadata.track import Tags, Track
from playlister.store.database import Database
from playlister.store.files import within
from playlister.store.filtering import passes
from playlister.store.roots import all_roots, full_path, relative_to
from playlister.text.searching import needed_words, search_terms

_TAGS = [field.name for field in fields(Tags)]
_COLUMNS = (
    f"root, path, duration, start, key, key_confidence, tempo, silent, words, {', '.join(_TAGS)}"
)
_FILE_ORDER = "root, path, start"
_PLAIN_SORTS = ("path", "duration", "key", "tempo", *_TAGS)
_ALL_WORDS = "name_words || ' ' || other_words"
_BY_VALUE = "sorted COLLATE NOCASE"
_ALBUM_ORDER = ["coalesce(disc_number, 1)", "track_number"]
_ORDERS = {
    "album": [_BY_VALUE, "album_artist COLLATE NOCASE", *_ALBUM_ORDER],
    "disc_number": _ALBUM_ORDER,
    "track_number": _ALBUM_ORDER,
}

# A track's id, artist, album artist, album and title. A file's name stands in for a title.
Names = tuple[int, str | None, str | None, str | None, str]


@dataclass(frozen=True)
class Counts:
    tracks: int
    silent: int
    excerpted: int
    seconds: float


def counts(db: Database) -> Counts:
    sql = "SELECT count(*), total(silent), total(excerpted), total(duration) FROM library"
    ((tracks, silent, excerpted, seconds),) = db.rows(sql)
    return Counts(tracks, int(silent), int(excerpted), seconds)


def by_id(db: Database, ids: Iterable[int]) -> dict[int, Track]:
    """The tracks with these ids, in the order of their paths."""
    return _select(db, "id IN (SELECT value FROM json_each(?))", [json.dumps([*map(int, ids)])])


def at_path(db: Database, path: bytes) -> dict[int, Track]:
    """The tracks of the file at an absolute path, or of every file under a folder."""
    found: dict[int, Track] = {}
    for root, root_id in all_roots(db).items():
        relative = b"" if relative_to(path, root) is not None else relative_to(root, path)
        if relative is not None:
            condition, parameters = within(root_id, relative)
            found |= _select(db, f"file_id IN (SELECT id FROM files WHERE {condition})", parameters)
    return found


def ids_named(db: Database, query: str, limit: int) -> list[int]:
    """Up to `limit` tracks, present or not, whose tags or file name hold the words of a query."""
    if not (words := needed_words(query)):
        return []
    condition, parameters = _holding(words)
    return db.column(f"SELECT id FROM tracks WHERE {condition} LIMIT ?", [*parameters, limit])


def names_named(db: Database, query: str) -> list[Names]:
    """Like `ids_named`, for all that are present, with their names."""
    condition, parameters = _holding(needed_words(query))
    path = """SELECT iif(length(files.path), files.path, roots.path)
              FROM files JOIN roots ON roots.id = root_id WHERE files.id = file_id"""
    sql = f"""SELECT id, artist, album_artist, album, coalesce(nullif(title, ''), ({path}))
              FROM tracks WHERE {condition}
              AND file_id NOT IN (SELECT id FROM files WHERE missing)"""
    rows = db.rows(sql, parameters)
    return cast(list[Names], [r if type(r[-1]) is str else (*r[:-1], _stem(r[-1])) for r in rows])


def hold_more_than(db: Database, words: Sequence[str], count: int) -> bool:
    """Whether more than `count` tracks hold all these words."""
    condition, parameters = _holding(words)
    sql = f"SELECT 1 FROM tracks WHERE {condition} LIMIT 1 OFFSET ?"
    return bool(db.value(sql, [*parameters, count]))


def vocabulary(db: Database, holding: Sequence[str]) -> set[str]:
    """The words in the tags and file names of the tracks that hold some others."""
    condition, parameters = _holding(holding)
    sql = f"SELECT group_concat({_ALL_WORDS}, ' ') FROM tracks WHERE {condition}"
    chunks = set((db.value(sql, parameters) or "").split())
    return set(re.findall(r"[^\W_]+", " ".join(chunks)))


def search(
    db: Database, words: str, sort: str, only: Filters, *, count: int | None, reverse: bool
) -> list[tuple[Track, Any]]:
    """The tracks whose tags or file name hold all the words, each with its value of `sort`.

    Those that lack the value come last, either way round.
    """
    holding, parameters = _holding(search_terms(words))
    passing, more_parameters = passes(db, only)
    value, join = _sort_value(sort)
    keys = [*_ORDERS.get(value, [_BY_VALUE]), *_FILE_ORDER.split(", ")]
    order = ", ".join(key + " DESC" * reverse for key in keys)
    sql = f"""SELECT {value} AS sorted, {_COLUMNS} FROM library {join}
              WHERE {holding} AND {passing} ORDER BY sorted IS NULL, {order} LIMIT ?"""
    rows = db.each_row(
        sql, [*parameters, *more_parameters, -1 if count is None else min(count, 2**62)]
    )
    return [(_track(*row[1:]), row[0]) for row in rows]


def ids_holding(db: Database, words: str) -> list[int]:
    condition, parameters = _holding(search_terms(words))
    return db.column(f"SELECT id FROM tracks WHERE {condition}", parameters)


def ids_passing(db: Database, only: Filters) -> list[int]:
    condition, parameters = passes(db, only)
    return db.column(f"SELECT id FROM library WHERE {condition}", parameters)


def _sort_value(sort: str) -> tuple[str, str]:
    """The SQL for a sort key, and the join that it needs."""
    name = "tempo" if sort == "bpm" else sort.replace("-", "_").replace(".", "_")
    if name in FRAME_FEATURES:
        name += "_mean"
    if name in _PLAIN_SORTS:
        return "NULL" if name == "path" else name, ""
    if name in MOMENT_NAMES or name in TRIADS:
        return f'"{name}"', f"JOIN {'chords' if name in TRIADS else 'moments'} USING (analysis_id)"
    raise UsageError(
        f"cannot sort by {sort!r}; use bpm, {', '.join(_PLAIN_SORTS)}, a chord such as A:min, or "
        f"one of {', '.join(FRAME_FEATURES)}, which may end in _variance, _std, _skewness or "
        "_kurtosis"
    )


def _stem(path: bytes) -> str:
    return os.fsdecode(os.path.splitext(os.path.basename(path))[0])


def _holding(words: Sequence[str]) -> tuple[str, list[object]]:
    # instr() has no wildcards, so the words need no escaping.
    conditions = ["(instr(name_words, ?) OR instr(other_words, ?))"] * len(words)
    return " AND ".join(conditions) or "1", [word for word in words for _ in range(2)]


def _select(db: Database, condition: str, parameters: Sequence[object]) -> dict[int, Track]:
    sql = f"SELECT id, {_COLUMNS} FROM library WHERE {condition} ORDER BY {_FILE_ORDER}"
    return {row[0]: _track(*row[1:]) for row in db.each_row(sql, parameters)}


def _track(
    root: bytes,
    path: bytes,
    duration: float,
    start: float | None,
    key: str | None,
    key_confidence: float | None,
    tempo: float | None,
    silent: int,
    words: str | None,
    *tags: Any,
) -> Track:
    return Track(
        path=full_path(root, path),
        duration=duration,
        start=start,
        end=None if start is None else start + duration,
        key=key,
        tempo=tempo,
        silent=bool(silent),
        key_confidence=key_confidence,
        words=tuple(words.split(",")) if words else (),
        **dict(zip(_TAGS, tags, strict=True)),
    )
