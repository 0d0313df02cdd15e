"""Filters as SQL conditions on the `library` view."""

import fnmatch
import json
import math
import os
from collections.abc import Callable, Iterator
from functools import partial

from playlister.features.analysis import KEYS
from playlister.features.style.phrases import known_words
from playlister.filters import Filters, parse_keys, with_real_folders
from playlister.store.database import Database
from playlister.store.roots import all_roots, relative_to
from playlister.text.searching import fold, words_of

_Condition = tuple[str, list[object]]

# Durations and tempos are compared as tables show them, so that `--bpm 120` finds 120.3.
_RANGED = {
    "year": "coalesce(original_year, year)",
    "duration": "round(duration)",
    "bpm": "round(tempo)",
}
_OTHER_TEMPOS = ("round(tempo * 2)", "round(tempo / 2)")


def passes(db: Database, only: Filters) -> _Condition:
    """A condition and its parameters."""
    conditions = [*_within_ranges(only)]
    if keys := [KEYS[tonic + 12 * minor] for tonic, minor in parse_keys(only.texts("key"))]:
        conditions.append(_among("key", keys))
    for name in _TEXT_TESTS:
        if texts := only.texts(name):
            sql, parameters = _TEXT_TESTS[name](db, texts)
            # A lacking tag gives NULL, which is neither true nor false.
            conditions.append((f"({sql}) IS {'NOT ' * name.startswith('not_')}TRUE", parameters))
    return _joined("AND", conditions) if conditions else ("1", [])


def avoided(db: Database, name: str, texts: list[str]) -> _Condition:
    """That a track is on a list of the config's `avoid`, which is named by its `not_` filter."""
    return _AVOID_TESTS[name](db, texts)


def _within_ranges(only: Filters) -> Iterator[_Condition]:
    for name, column in _RANGED.items():
        values = [column, *_OTHER_TEMPOS] if name == "bpm" and only.half_double else [column]
        alternatives: list[_Condition] = [
            (f"{value} BETWEEN ? AND ?", [_end(low, -math.inf), _end(high, math.inf)])
            for low, high in only.ranges(name)
            for value in values
            if (low, high) != (None, None)
        ]
        if alternatives:
            yield _joined("OR", alternatives)


def _end(bound: float | None, open_end: float) -> float:
    return open_end if bound is None else float(bound)


def _in_genre(db: Database, texts: list[str]) -> _Condition:
    genres = distinct_values(db, "genre")
    found = []
    for text in texts:
        # Commas make a list, unless a tag has them too, as "Folk, World, & Country" does.
        is_list = "," in text and not any(fold(text) in fold(tag) for tag in genres)
        parts = filter(None, map(str.strip, text.split(","))) if is_list else [text]
        found += [tag for part in parts for tag in genres if _is_in_genre(part, tag)]
    return _among("genre", found)


def _is_in_genre(text: str, tag: str) -> bool:
    """Spaces may differ, but then it must start a word: "rap" is not in "Opera Pop"."""
    wanted, words = "".join(_genre_words(text)), _genre_words(tag)
    starts = ("".join(words[first:]) for first in range(len(words)) if wanted)
    return fold(text) in fold(tag) or any(start.startswith(wanted) for start in starts)


def _genre_words(text: str) -> list[str]:
    """So that "R&B" is "RnB", and "drum and bass" is "Drum'n'Bass"."""
    return ["n" if word == "and" else word for word in words_of(text)]


def _by_name(
    columns: list[str], db: Database, texts: list[str], *, beginnings: bool = True
) -> _Condition:
    """Whole words come first, so that "air" is not Fairport Convention, or even Airbourne."""
    tags = {tag for column in columns for tag in distinct_values(db, column)}
    spelt = {tag: f" {' '.join(words_of(tag)) or fold(tag)} " for tag in tags}
    found = []
    for text in texts:
        words = " ".join(words_of(text)) or fold(text)
        whole = [tag for tag in tags if f" {words} " in spelt[tag]]
        whole += [tag for tag in tags if words == spelt[tag].replace(" ", "")]  # "acdc"
        found += whole or [tag for tag in tags if beginnings and f" {words}" in spelt[tag]]
    return _joined("OR", [_among(column, found) for column in columns])


def _on_path(
    function: str, db: Database, texts: list[str], *, from_here: bool = True
) -> _Condition:
    """`from_here` is whether a relative path may name a folder in the current one."""
    tests = [_path_test(db, text, from_here=from_here) for text in texts]
    db.define(function, lambda root, path: any(test(root, path) for test in tests))
    return f"{function}(root, path)", []


def _with_word(db: Database, texts: list[str]) -> _Condition:
    has_word = "instr(',' || words || ',', ?)"
    return _joined("OR", [(has_word, [f",{word},"]) for word in known_words(texts)])


def distinct_values(db: Database, tag: str) -> list[str]:
    """`tag` names a column, and never comes from a user."""
    return db.column(f"SELECT DISTINCT {tag} FROM tracks WHERE {tag} IS NOT NULL")


def _among(column: str, values: list[str]) -> _Condition:
    return f"{column} IN (SELECT value FROM json_each(?))", [json.dumps(values)]


def _joined(operator: str, conditions: list[_Condition]) -> _Condition:
    sql = f" {operator} ".join(sql for sql, _ in conditions)
    return f"({sql})", [value for _, parameters in conditions for value in parameters]


def library_folders(db: Database, pattern: str) -> set[bytes]:
    """The folder that a path filter names, as written and with links resolved; or none.

    A bare name is text, unless the folder of that name here has something to do with the library.
    """
    pattern = os.path.expanduser(pattern)
    if not os.path.isdir(pattern):
        return set()
    folders = {os.fsencode(form(pattern)) for form in (os.path.abspath, os.path.realpath)}
    is_plainly_a_folder = os.path.isabs(pattern) or pattern.split(os.sep)[0] in (".", "..")
    is_in_library = any(
        relative_to(root, folder) is not None or relative_to(folder, root) is not None
        for root in all_roots(db)
        for folder in folders
    )
    return folders if is_plainly_a_folder or is_in_library else set()


def _path_test(db: Database, pattern: str, *, from_here: bool) -> Callable[[bytes, bytes], bool]:
    """A folder of the library holds the track. Other text is in its path, or is a glob for it."""
    pattern = os.path.expanduser(pattern)
    if (from_here or os.path.isabs(pattern)) and (folders := library_folders(db, pattern)):
        return lambda root, path: any(
            relative_to(folder, os.path.join(root, path)) is not None for folder in folders
        )
    forms = {fold(pattern), fold(with_real_folders(pattern))}

    def matches(root: bytes, path: bytes) -> bool:
        text = fold(os.fsdecode(os.path.join(root, path) if path else root))
        return any(form in text or fnmatch.fnmatchcase(text, f"*{form}") for form in forms)

    return matches


_TEXT_TESTS: dict[str, Callable[[Database, list[str]], _Condition]] = {
    "genre": _in_genre,
    "not_genre": _in_genre,
    "artist": partial(_by_name, ["artist", "album_artist"]),
    "not_artist": partial(_by_name, ["artist", "album_artist"]),
    "album": partial(_by_name, ["album"]),
    "path": partial(_on_path, "on_wanted_path"),
    "not_path": partial(_on_path, "on_unwanted_path"),
    "not_sounds": _with_word,
}
# A config outlasts one command, so it makes no guess at a name and ignores the current folder.
_AVOID_TESTS = _TEXT_TESTS | {
    "not_artist": partial(_by_name, ["artist", "album_artist"], beginnings=False),
    "not_path": partial(_on_path, "on_avoided_path", from_here=False),
}
