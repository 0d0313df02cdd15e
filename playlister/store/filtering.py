"""Filters as SQL conditions on the `library` view."""

import fnmatch
import json
import logging
import math
import os
from collections.abc import Callable, Iterator
from functools import partial
from weakref import WeakSet

from playlister.errors import LibraryError
from playlister.features.analysis import KEYS
from playlister.features.style.genres import GENRES
from playlister.features.style.phrases import known_words
from playlister.features.style.words import SPOKEN
from playlister.filters import Filters, parse_keys, with_real_folders
from playlister.metadata.credits import credited, name_key
from playlister.store.database import Database
from playlister.store.roots import all_roots, relative_to
from playlister.text.display import counted
from playlister.text.searching import fold, words_of

_Condition = tuple[str, list[object]]
_TextTest = Callable[[Database, list[str]], _Condition]

# Durations and tempos are compared as tables show them, so that `--bpm 120` finds 120.3.
_RANGED = {
    "year": "coalesce(original_year, year)",
    "duration": "round(duration)",
    "bpm": "round(tempo)",
}
_OTHER_TEMPOS = ("round(tempo * 2)", "round(tempo / 2)")
# The feature version that first heard words, and the words that a later one added.
_FIRST_WITH_WORDS = 2
_LATER_WORDS = dict.fromkeys([*GENRES, SPOKEN], 3)

_warned_of_unheard_words = WeakSet[Database]()

log = logging.getLogger(__name__)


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


def _by_name(columns: list[str], db: Database, texts: list[str]) -> _Condition:
    """Whole words come first, so that "air" is not Fairport Convention, or even Airbourne."""
    tags = {tag for column in columns for tag in distinct_values(db, column)}
    spelt = {tag: f" {' '.join(words_of(tag)) or fold(tag)} " for tag in tags}
    found = []
    for text in texts:
        words = " ".join(words_of(text)) or fold(text)
        whole = [tag for tag in tags if f" {words} " in spelt[tag]]
        whole += [tag for tag in tags if words == spelt[tag].replace(" ", "")]  # "acdc"
        found += whole or [tag for tag in tags if f" {words}" in spelt[tag]]
    return _joined("OR", [_among(column, found) for column in columns])


def _crediting(db: Database, names: list[str]) -> _Condition:
    """Whole names only, so that "Queen" is in "Queen & David Bowie" and not in "Queen Latifah"."""

    def letters(text: str) -> str:
        return name_key(text).replace(" ", "")

    columns = ("artist", "album_artist")
    tags = {tag: letters(tag) for column in columns for tag in distinct_values(db, column)}
    found = []
    for name in names:
        whole, parts = letters(name), set(credited(name))
        telling = max(parts, key=len, default=whole)  # it is slow to take every tag apart
        likely = [tag for tag in tags if telling in tags[tag]]
        found += [t for t in likely if tags[t] == whole or (parts and parts <= {*credited(t)})]
    return _joined("OR", [_among(column, found) for column in columns])


def _on_path(
    function: str, db: Database, texts: list[str], *, from_here: bool = True
) -> _Condition:
    """`from_here` is whether a relative path may name a folder in the current one."""
    tests = [_path_test(db, text, from_here=from_here) for text in texts]
    db.define(function, lambda root, path: any(test(root, path) for test in tests))
    return f"{function}(root, path)", []


def _with_word(db: Database, texts: list[str]) -> _Condition:
    words, has_word = known_words(texts), "instr(',' || words || ',', ?)"
    _check_heard(db, words)
    return _joined("OR", [(has_word, [f",{word},"]) for word in words])


def _check_heard(db: Database, words: list[str]) -> None:
    """A track from an earlier release may lack a word only because it is a newer one."""
    newest = max(words, key=lambda word: _LATER_WORDS.get(word, _FIRST_WITH_WORDS))
    needed = _LATER_WORDS.get(newest, _FIRST_WITH_WORDS)
    if not db.rows("SELECT 1 FROM analyses WHERE feature_version < ? LIMIT 1", [needed]):
        return
    counting = "SELECT feature_version, count(*) FROM library WHERE NOT silent GROUP BY 1"
    counts = dict(db.rows(counting))
    if counts and max(counts) < _FIRST_WITH_WORDS:
        raise LibraryError(
            f"the sound {newest!r} cannot be left out, because this library was made without the "
            "style model; run 'playlister index' to upgrade it"
        )
    unheard = sum(count for version, count in counts.items() if version < needed)
    if unheard and db not in _warned_of_unheard_words:  # one request may filter several times
        _warned_of_unheard_words.add(db)
        log.warning(
            "the sound %r cannot be left out of %s that an earlier release analysed; "
            "run 'playlister index' to upgrade the library",
            newest,
            counted(unheard, "track"),
        )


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


_TEXT_TESTS: dict[str, _TextTest] = {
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
_AVOID_TESTS: dict[str, _TextTest] = {
    **_TEXT_TESTS,
    "not_artist": _crediting,
    "not_path": partial(_on_path, "on_avoided_path", from_here=False),
}
