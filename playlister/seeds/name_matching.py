"""Which tracks, artists and albums some words mean, by how well the words fit their names."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from playlister.metadata.albums import album_artist_of, album_of, in_album_order
from playlister.metadata.credits import acts, name_key
from playlister.metadata.titles import song_of, without_disc
from playlister.metadata.track import Track
from playlister.text.searching import fold, needed_words, search_terms, words_of

# Among equal fits. Part of an artist's name is no likelier meant than part of a title.
_TRACK, _ARTIST, _ALBUM, _TRACK_BY_ALBUM = range(4)
_PUNCTUATION = re.compile(r"[^\w\s]")


class Fit(IntEnum):
    """How words fit a name, from the best to the worst."""

    WHOLE = 0
    PHRASE = 1
    WORDS = 2
    BEGINNINGS = 3
    FRAGMENTS = 4
    NONE = 5


@dataclass
class Meaning:
    """A "track", an "artist" or an "album", and its tracks by id."""

    kind: str
    name: str
    tracks: dict[int, Track] = field(default_factory=dict)


class _Reading(NamedTuple):
    """One way in which words may mean a track. The lowest rank wins."""

    rank: tuple[int, ...]
    kind: str
    identity: object
    name: str


def best_meanings(
    words: str,
    tracks: Mapping[int, Track],
    *,
    only: str | None = None,
    prefer: str | None = None,
    briefly: bool = False,
) -> list[Meaning]:
    """The meanings that fit equally well, and better than any other.

    Args:
        only: The one kind to consider.
        prefer: The kind that wins among equal fits.
        briefly: Weigh the artist, the album and the title only each by itself.
    """
    query = Query(words, prefer)
    if len(literal := query.narrowed_by_punctuation(tracks)) == 1:
        tracks, briefly = literal, False
    readings = [
        (reading, track_id)
        for track_id, track in tracks.items()
        for reading in query.readings(track_id, track, briefly=briefly)
        if only in (None, reading.kind)
    ]
    if not readings and not only and briefly:
        return [Meaning("track", track.name, {key: track}) for key, track in tracks.items()]
    best = min((reading.rank for reading, _ in readings), default=None)
    meanings: dict[tuple[str, object], Meaning] = {}
    for (rank, kind, identity, name), track_id in readings:
        if rank == best:
            meaning = meanings.setdefault((kind, identity), Meaning(kind, name))
            meaning.tracks[track_id] = tracks[track_id]
    # A track with a guest may fit less well than the rest of its album.
    for track_id, track in tracks.items() if any(kind == "album" for kind, _ in meanings) else ():
        if album := meanings.get(("album", album_of(track))):
            album.tracks[track_id] = track
    return _tidied(meanings.values())


class Query:
    """Typed words, ready to be fitted to many names.

    Attributes:
        wholes: The letters that a name must consist of to fit as a whole.
        has_punctuation: Whether any word was typed with some.
    """

    def __init__(self, words: str, prefer: str | None) -> None:
        self._prefer = prefer
        self._terms = search_terms(words)
        self.words = words_of(words) or self._terms  # the band "!!!" has no letters
        self._needed = needed_words(words)
        self._phrase = f" {' '.join(self.words)} "
        self.wholes = {"".join(self.words), name_key(words).replace(" ", "")}
        self.has_punctuation = any(words_of(term) != [term] for term in self._terms)
        self.fit = lru_cache(4096)(self._fit)

    def narrowed_by_punctuation(self, tracks: Mapping[int, Track]) -> dict[int, Track]:
        """Those whose names have the query's own punctuation, as "(Adagio)" or "Biber:" do."""
        if not self.has_punctuation:
            return {}
        names = ((key, fold(f"{t.name} {t.path.name}")) for key, t in tracks.items())
        return {key: tracks[key] for key, name in names if all(x in name for x in self._terms)}

    def readings(self, track_id: int, track: Track, *, briefly: bool) -> Iterator[_Reading]:
        artist, title, album = track.artist or "", track.title or track.path.stem, track.album or ""
        as_artist = as_album = Fit.NONE
        for reading in self.artist_readings(artist, track.album_artist):
            as_artist = min(as_artist, Fit(reading.rank[0]))
            yield reading
        fit, name = self.album_fit(album, track.album_artist or artist)
        if fit < Fit.NONE and (key := album_of(track)) is not None:
            as_album = fit
            yield _Reading(self.rank(fit, "album"), "album", key, name)

        fits = [(self.fit(title), Fit.NONE, _TRACK)]
        if not briefly:
            # A track is no rival to its artist or its album just for bearing their names.
            names, as_group = f"{artist} {title} {track.path.name}", min(as_artist, as_album)
            everything = f"{names} {album} {track.album_artist or ''}"
            fits += [
                (self._best(f"{artist} {title}", f"{title} {artist}"), as_artist, _TRACK),
                (self._best(track.path.stem, track.path.name), as_group, _TRACK),
                (max(Fit.WORDS, self.fit(names)), as_group, _TRACK),
                (max(Fit.WORDS, self.fit(everything)), as_group, _TRACK_BY_ALBUM),
            ]
        if better := [(fit, order) for fit, to_beat, order in fits if fit < to_beat]:
            fit, order = min(better)
            rank = self.rank(fit, "track", order, 2 if briefly else self._shortfall(title))
            yield _Reading(rank, "track", track_id, track.name)

    def artist_readings(self, artist: str | None, album_artist: str | None) -> Iterator[_Reading]:
        for act in dict.fromkeys(acts(artist) + acts(album_artist)):
            if (fit := self._best(act, name_key(act))) < Fit.NONE:
                order = _ARTIST if fit == Fit.WHOLE else _TRACK
                yield _Reading(self.rank(fit, "artist", order), "artist", name_key(act), act)

    def album_fit(self, album: str, artist: str) -> tuple[Fit, str]:
        """With the album's name, less its disc."""
        name = without_disc(album) or album
        return self._best(album, name, name_key(name), f"{artist} {name}"), name

    def rank(self, fit: Fit, kind: str, order: int = _TRACK, shortfall: int = 2) -> tuple[int, ...]:
        order = _ALBUM if kind == "album" else order
        return fit, kind != self._prefer, order, 0 if fit == Fit.WHOLE else shortfall

    def is_held_by(self, text: str) -> bool:
        """If not, no name in this text fits."""
        folded = fold(text)
        lacking = [word for word in self._needed if word not in folded]
        return not lacking or all(map(_unpunctuated(folded).__contains__, lacking))

    def _best(self, *names: str) -> Fit:
        return min(map(self.fit, names))

    def _shortfall(self, title: str) -> int:
        """0 if the words hold all of the title; 1 if all but "(Remastered)" or the like; or 2."""
        forms = (words_of(title), song_of(title).split())
        return next((n for n, form in enumerate(forms) if form and {*form} <= {*self.words}), 2)

    def _fit(self, name: str) -> Fit:
        if not self.is_held_by(name):
            return Fit.NONE
        folded = fold(name)
        unpunctuated = _unpunctuated(folded)
        spellings = [words_of(name) or folded.split(), unpunctuated.split()]
        if "".join(spellings[0]) in self.wholes:
            return Fit.WHOLE
        if any(self._phrase in f" {' '.join(words)} " for words in spellings):
            return Fit.PHRASE
        known = {*spellings[0], *spellings[1]}
        if known.issuperset(self.words):
            return Fit.WORDS
        if not all(term in folded or term in unpunctuated for term in self._terms):
            return Fit.NONE
        begun = all(any(word.startswith(part) for word in known) for part in self.words)
        return Fit.BEGINNINGS if begun else Fit.FRAGMENTS


def _unpunctuated(text: str) -> str:
    """So that "acdc" is a word of "AC/DC"."""
    return _PUNCTUATION.sub("", text)


def _tidied(meanings: Iterable[Meaning]) -> list[Meaning]:
    """An album kept twice is one, and an artist or album of one track is that track."""
    tidy: dict[object, Meaning] = {}
    for meaning in meanings:
        tracks = in_album_order(meaning.tracks)
        if meaning.kind == "album" and (artist := album_artist_of([*tracks.values()])):
            meaning.name = f"{artist} - {meaning.name}"
        if len(tracks) == 1:
            ((track_id, track),) = tracks.items()
            tidy[track_id] = Meaning("track", track.name, tracks)
        else:
            key = meaning.kind, name_key(meaning.name)
            tidy.setdefault(key, Meaning(meaning.kind, meaning.name)).tracks.update(tracks)
    return list(tidy.values())
