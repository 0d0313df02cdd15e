"""What a page needs of the tracks: ids that last, and a search that keeps up with typing.

A link id is a track's id and the start of its audio's digest, as in `57-09f3c2a41be7`. Neither
ever changes. Links outlive libraries, so the digest finds the recording where the id does not.
"""

import os
import re
from collections.abc import Iterable

from playlister.metadata.track import Track
from playlister.store import files, tracks
from playlister.store.database import Database
from playlister.store.roots import all_roots, relative_to
from playlister.text.searching import fold

_SOUND = "substr(audio, 1, 12) || ifnull('-' || CAST(1000 * start AS INTEGER), '')"
_LINK_ID = f"id || '-' || {_SOUND}"
_PLAYABLE = "EXISTS (SELECT 1 FROM library WHERE id = listed.id AND NOT silent)"
# Only this many of the tracks that match are ranked, so that "e" costs no more than "elgar".
_SHORTLIST = 500
_LONG_LIST = 10_000
_MAX_WORDS = 10


def present_tracks(db: Database) -> int:
    return files.known_tracks(db) - files.missing_tracks(db)


def link_ids(db: Database, listed: Iterable[Track]) -> list[str | None]:
    """None for a track that is not in the library."""
    roots = all_roots(db)
    sql = f"""SELECT {_LINK_ID} FROM tracks WHERE start IS ? AND file_id =
              (SELECT id FROM files WHERE root_id = ? AND path = ? AND NOT missing)"""

    def link_id(track: Track) -> str | None:
        places = (
            (number, relative_to(root, os.fsencode(track.path))) for root, number in roots.items()
        )
        return next(filter(None, (db.value(sql, [track.start, *place]) for place in places)), None)

    return [link_id(track) for track in listed]


def own_id(link_id: str) -> int:
    """The track's id, in a link id that this library has just given."""
    return int(link_id.partition("-")[0])


def linked(db: Database, link_id: str) -> int | None:
    """The id of the track that any link id names, if that is present."""
    if not (parts := re.fullmatch(r"([0-9]{1,15})-(([0-9a-f]{12})(?:-[0-9]+)?)", link_id)):
        return None
    sql = f"""SELECT id FROM library WHERE id IN (
                  SELECT id FROM tracks WHERE audio BETWEEN ?3 AND ?3 || 'g' AND {_SOUND} = ?2
              ) ORDER BY id != ?1, id LIMIT 1"""
    number: int | None = db.value(sql, [int(parts[1]), parts[2], parts[3]])
    return number


def labels(db: Database) -> dict[int, tuple[str, str | None, str | None]]:
    """By id, each track's link id, words and genre."""
    sql = f"SELECT id, {_LINK_ID}, words, genre FROM library"
    return {row[0]: row[1:] for row in db.each_row(sql)}


def newest(db: Database, count: int) -> list[Track]:
    """The latest tracks to arrive, taken from each album in turn."""
    sql = f"""SELECT id FROM (
                  SELECT id, album FROM tracks AS listed WHERE {_PLAYABLE} ORDER BY id DESC LIMIT ?
              ) ORDER BY row_number() OVER (PARTITION BY ifnull(album, id) ORDER BY id), id DESC
              LIMIT ?"""
    numbers = db.column(sql, [_SHORTLIST, count])
    found = tracks.by_id(db, numbers)
    return [found[number] for number in numbers]


def search(db: Database, text: str, count: int) -> list[Track]:
    """The tracks whose tags or file name hold all the words, of which the last may be unfinished.

    A whole name or phrase comes first, then whole words, the starts of words, and fragments.
    """
    words = [word for word in fold(" ".join(text.split())).split() if word not in "-–—"]
    if not (words := words[:_MAX_WORDS]):
        return []
    rows = _shortlist(db, words)
    phrase = re.escape(" ".join(words))
    patterns = [rf"(?m)^{phrase}$", rf"\b{phrase}\b"]
    patterns += [rf"\b{re.escape(word)}{end}" for word in words for end in ("", r"\b")]
    signs = [re.compile(pattern).search for pattern in patterns]
    fit = {
        number: sum(2 if sign(names) else 1.5 if sign(others) else 0 for sign in signs)
        for number, (names, others) in rows.items()
    }
    found = tracks.by_id(db, sorted(fit, key=lambda number: -fit[number])[:count])
    return [found[number] for number in sorted(found, key=lambda number: -fit[number])]


def _shortlist(db: Database, words: list[str]) -> dict[int, tuple[str, str]]:
    """By id, the words of names and the other words."""
    holds = " AND ".join(["(instr(name_words, ?) OR instr(other_words, ?))"] * len(words))
    holding = f"SELECT id, name_words, other_words FROM tracks WHERE {holds}"
    twice = [word for word in words for _ in range(2)]
    sql = f"SELECT * FROM ({holding}) AS listed WHERE {_PLAYABLE} LIMIT {_SHORTLIST}"
    rows = db.rows(sql, twice)
    if len(rows) == _SHORTLIST and (longest := max(words, key=len)).isalnum():
        # Fragments may have crowded out the whole word.
        sql = f"""SELECT * FROM ({holding} LIMIT {_LONG_LIST}) AS listed
                  WHERE (' ' || name_words || ' ' || other_words || ' ') GLOB ? AND {_PLAYABLE}
                  LIMIT {_SHORTLIST}"""
        rows += db.rows(sql, [*twice, f"*[^a-z]{longest}[^a-z]*"])
    return {number: (names, others) for number, names, others in rows}
