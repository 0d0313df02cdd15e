"""Look words up in the library: what they mean, and failing that what they may be a typo for."""

import re
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from playlister.metadata.track import Track
from playlister.seeds.common_words import best_fitting
from playlister.seeds.name_matching import Meaning, Query, best_meanings
from playlister.seeds.typos import library_vocabulary, respellings
from playlister.similarity import fingerprint
from playlister.store import statistics, tracks
from playlister.store.database import Database
from playlister.store.facts import FACTS, guest_facts, tags_allow_copy
from playlister.text.searching import words_of

_KIND = re.compile(r"(?is)\s*(artist|album):(.+)")
_MOST_IN_FULL = 5000  # words that so many tracks hold are a name by themselves, or too vague
_EXAMPLES = 20
_MOST_COMPARED = 200  # among more choices than this, copies are the least of it
_LOSSLESS = (".flac", ".wav", ".aiff", ".aif", ".ape", ".wv")


class Meanings(NamedTuple):
    """If `best` is only the first few of very many, `holders` counts the tracks with the words."""

    best: list[Meaning]
    holders: int = 0


def look_up(db: Database, text: str, prefer: str | None = None) -> Meanings:
    """What the words may equally well mean. `artist:` or `album:` before them says which kind."""
    marked = _KIND.fullmatch(text)
    if marked and (found := _meanings(db, marked[2], marked[1].lower())).best:
        return found
    return _meanings(db, text, None, prefer)


def look_up_marked(db: Database, text: str) -> list[Meaning]:
    """All that `artist:NAME` or `album:NAME` may mean. Other text means nothing here."""
    marked = _KIND.fullmatch(text)
    return _meanings(db, marked[2], marked[1].lower(), whole=True).best if marked else []


def corrected(db: Database, text: str) -> str | None:
    """The words as the library spells them, if that gives them a meaning."""
    kind, words = (f"{m[1]}:", m[2]) if (m := _KIND.fullmatch(text)) else ("", text)
    typed = words_of(words)
    title_and_artist = [" ".join(word for word in typed if word != "by")] * ("by" in typed[1:-1])
    guesses = chain(title_and_artist, respellings(db, library_vocabulary(db), typed))
    return next((kind + guess for guess in guesses if look_up(db, kind + guess).best), None)


def _meanings(
    db: Database, words: str, only: str | None, prefer: str | None = None, *, whole: bool = False
) -> Meanings:
    """With `whole`, the list is never cut short."""
    ids, briefly, holders = tracks.ids_named(db, words, _MOST_IN_FULL + 1), False, 0
    if len(ids) > _MOST_IN_FULL:
        names = tracks.names_named(db, words)
        ids, briefly = [track[0] for track in names], len(names) > _MOST_IN_FULL
    if briefly:
        query = Query(words, prefer)
        if len(literal := _with_punctuation(db, query, words)) == 1:
            ids, briefly = [*literal], False
        else:
            winners = best_fitting(query, names, only=only, most=_MOST_COMPARED + 1)
            if len(winners) > _MOST_COMPARED and not whole:
                winners, holders = winners[:_EXAMPLES], len(names)
            ids = [*chain.from_iterable(winners)]

    found = tracks.by_id(db, ids)
    sounding = {track_id: track for track_id, track in found.items() if not track.silent}
    among = partial(best_meanings, words, only=only, prefer=prefer, briefly=briefly)
    meanings = among(found)
    if len(meanings) > 1 and len(sounding) < len(found):
        meanings = among(sounding) or meanings
    if not holders and 1 < len(meanings) <= _MOST_COMPARED:
        meanings = _without_copies(db, meanings)
    return Meanings(meanings, holders)


def _with_punctuation(db: Database, query: Query, words: str) -> dict[int, Track]:
    """The tracks whose names have the words just as they were typed, if those are few."""
    ids = tracks.ids_holding(db, words) if query.has_punctuation else []
    return query.narrowed_by_punctuation(tracks.by_id(db, ids if len(ids) <= _MOST_IN_FULL else []))


def _without_copies(db: Database, meanings: list[Meaning]) -> list[Meaning]:
    """Several files of one recording are one choice, for which a lossless one stands."""
    single = {key: one for m in meanings if m.kind == "track" for key, one in m.tracks.items()}
    if len(single) < 2:
        return meanings
    ids = sorted(single, key=lambda key: single[key].path.suffix.lower() not in _LOSSLESS)
    facts = np.array([guest_facts(single[key]) for key in ids], FACTS)
    prints = fingerprint.of(statistics.descriptors(db, statistics.analysis_ids(db, ids)))
    copies = set()
    for row in range(1, len(ids)):
        alike, same_title = tags_allow_copy(facts, row, np.arange(row))
        if (alike & fingerprint.same_sound(prints[row], prints[:row], same_title)).any():
            copies.add(ids[row])
    return [m for m in meanings if m.kind != "track" or copies.isdisjoint(m.tracks)]
