"""Narrow down the tracks for a word that thousands of them hold, from their bare names.

Reading every such track whole, and weighing it, would take seconds.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, compress, islice
from typing import NamedTuple

from playlister.metadata.albums import album_key
from playlister.metadata.credits import name_key
from playlister.seeds.name_matching import Fit, Query
from playlister.store.tracks import Names
from playlister.text.searching import fold

_GAP = r"[\W_]*"


class _Contender(NamedTuple):
    """A name that the words fit, with its tracks. The lowest rank wins."""

    rank: tuple[int, ...]
    identity: object
    ids: list[int]


def best_fitting(
    query: Query, tracks: Sequence[Names], *, only: str | None, most: int
) -> list[list[int]]:
    """The ids of each artist, album or track that fits best. It may stop after `most` of them."""
    contenders: list[_Contender] = []
    if only != "album":
        contenders += _artists(query, tracks)
    if only != "artist":
        contenders += _albums(query, tracks)
    if not only:
        to_match = min((Fit(one.rank[0]) for one in contenders), default=Fit.FRAGMENTS)
        contenders += islice(_titles(query, tracks, to_match), most)
        if not contenders:  # the words are in file names or genres, or spread over several tags
            return [[track_id] for track_id, *_ in tracks[:most]]
    best = min((one.rank for one in contenders), default=None)
    winners = defaultdict[object, list[int]](list)
    for rank, identity, ids in contenders:
        if rank == best:
            winners[identity] += ids
    return list(winners.values())


def _artists(query: Query, tracks: Sequence[Names]) -> Iterator[_Contender]:
    tagged = defaultdict(list)
    for track_id, artist, album_artist, _, _ in tracks:
        tagged[artist, album_artist].append(track_id)
    for (artist, album_artist), ids in tagged.items():
        if query.is_held_by(f"{artist} {album_artist}"):
            for reading in query.artist_readings(artist, album_artist):
                yield _Contender(reading.rank, ("artist", reading.identity), ids)


def _albums(query: Query, tracks: Sequence[Names]) -> Iterator[_Contender]:
    """Albums of one name count as one here. Their folders tell them apart later."""
    ids, owners = defaultdict(list), dict[tuple[str | None, str | None], None]()
    for track_id, artist, album_artist, album, _ in tracks:
        ids[album].append(track_id)
        owners[album, album_artist or artist] = None
    for album, owner in owners:
        if album and query.is_held_by(f"{owner} {album}"):
            fit, name = query.album_fit(album, owner or "")
            if fit < Fit.NONE and album_key(album, None, "") is not None:
                yield _Contender(query.rank(fit, "album"), ("album", name_key(name)), ids[album])


def _titles(query: Query, tracks: Sequence[Names], to_match: Fit) -> Iterator[_Contender]:
    """The titles with the best fit, if it is as good as `to_match`.

    A pattern for each fit rules out nearly every title that falls short of it.
    """
    titles = [fold(track[-1]) for track in tracks]
    whole = "|".join(_GAP.join(map(re.escape, text)) for text in query.wholes)
    word = max(query.words, key=len)
    letters, edge = _GAP.join(map(re.escape, word)), "[a-z0-9]" if word.isascii() else "$^"
    # "&" may stand for "and" or for nothing, so a title with one is always weighed.
    is_word = re.compile(f"&|(?<!{edge}){letters}(?!{edge})").search
    signs = {
        Fit.WHOLE: re.compile(f"[^&]*&|{_GAP}(?:{whole}){_GAP}$").match,
        Fit.PHRASE: is_word,
        Fit.WORDS: is_word,
        Fit.BEGINNINGS: re.compile(f"&|(?<!{edge}){letters}").search,
        Fit.FRAGMENTS: re.compile(f"&|{letters}").search,
    }
    for fit in islice(Fit, to_match + 1):
        likely = compress(tracks, map(signs[fit], titles))
        found = (track_id for track_id, *_, title in likely if query.fit(title) == fit)
        if first := list(islice(found, 1)):
            rank = query.rank(fit, "track")
            yield from (_Contender(rank, track_id, [track_id]) for track_id in chain(first, found))
            return
