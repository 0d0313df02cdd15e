"""Mixes: a playlist from the heart of each of the library's clusters, and words for what it is."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.selection import Selection
from playlister.filters import Filters
from playlister.library.file import LibraryFile
from playlister.library.playlist import candidate_pool
from playlister.metadata.credits import acts
from playlister.metadata.track import Match, Track
from playlister.playlists import clusters
from playlister.playlists.anchor import Anchor
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.chain import grow
from playlister.playlists.options import DEFAULT_LENGTH, PlaylistOptions
from playlister.playlists.smoothing import smoothed
from playlister.store import statistics
from playlister.store.database import Database
from playlister.text.display import spoken_list

_TRAIT_SAMPLE = 2000
_HEART = 40  # times a mix's length: the most typical of a cluster, which are all that can be picked
_WORD_SHARE = 1 / 3  # of a mix's tracks must have a word, for it to describe the mix


@dataclass(frozen=True)
class Mix:
    """`words` say what it sounds like, and `artists` are up to three of its commonest.

    `discovery` marks the daily mix of tracks that were never yet played.
    """

    name: str
    tracks: list[Match]
    words: tuple[str, ...] = ()
    artists: tuple[str, ...] = ()
    discovery: bool = False

    @property
    def description(self) -> str:
        """Such as "Jazz, mellow and piano, with Bill Evans, Chet Baker and Miles Davis".

        The genre of most of its tracks comes first, since tags know styles that no word names.
        """
        genres = Counter(match.track.genre.lower() for match in self.tracks if match.track.genre)
        main = [genre for genre, count in genres.items() if count > len(self.tracks) / 2]
        words = spoken_list(list(dict.fromkeys([*main, *self.words])))
        text = f"new to you: {words}" if self.discovery else words
        if self.artists:
            text += f", with {spoken_list(self.artists)}"
        return text[:1].upper() + text[1:]


def make_mixes(
    file: LibraryFile, count: int | None, length: int, only: Filters, *, avoid: bool
) -> list[Mix]:
    """`Library.mixes` describes the arguments."""
    with file.reading() as db:
        catalogue = file.catalogue()
        selection = Selection(catalogue, only, file.config.avoiding(avoid))
        return _from_clusters(db, catalogue, selection, count, length)


def _from_clusters(
    db: Database, catalogue: Catalogue, selection: Selection, count: int | None, length: int
) -> list[Mix]:
    pool = mixing_pool(catalogue, PlaylistOptions(length=length, mode="radius"), selection)
    rows = pool.in_fixed_order(np.flatnonzero(pool.whole_if_any(pool.allowed)))
    count = count or int(np.clip(round(np.sqrt(len(rows) / 10)), 2, 8))
    namer = Namer(db, catalogue, rows)

    mixes: list[Mix] = []
    for group in clusters.cluster(catalogue.space.points, rows, count):
        heart = group[: _HEART * max(length, DEFAULT_LENGTH)]
        within = pool.among(heart)
        around_all = Anchor.at_start([range(len(heart))], [0])
        chosen = heart[smoothed(within, grow(within, [0], around_all))].tolist()
        mixes.append(namer.mix(chosen, namer.name(chosen, [mix.name for mix in mixes])))
    return mixes


def mixing_pool(
    catalogue: Catalogue, options: PlaylistOptions, selection: Selection
) -> CandidatePool:
    allowed = selection.allowed()
    if not allowed.any():
        raise selection.error()
    return candidate_pool(catalogue, options, allowed)


class Namer:
    """Says what mixes are. `peers` are the rows that they were drawn from, in a fixed order."""

    def __init__(self, db: Database, catalogue: Catalogue, peers: Ints) -> None:
        self._db, self._catalogue, self._peers = db, catalogue, peers

    def mix(self, rows: list[int], name: str, *, discovery: bool = False) -> Mix:
        artists = _commonest_artists(self._catalogue.tracks(rows))
        matches = self._catalogue.matches(rows)
        return Mix(name, matches, tuple(self._words(rows)[:2]), artists, discovery)

    def name(self, rows: list[int], taken: Sequence[str]) -> str:
        """By its tags, or else by its sound; with more words, or a number, if that is taken."""
        words = self._words(rows)
        names = [spoken_list(words[:2]), spoken_list(words[:3])]
        if tag := clusters.name_from_tags(self._catalogue.tracks(rows)):
            others = [word for word in words if word != tag.casefold()]
            names = [tag, ", ".join(filter(None, [tag, spoken_list(others[:2])]))]
        names.append(f"{names[-1]} {len(taken) + 1}")
        return next(name for name in names if name not in taken)

    def _words(self, rows: list[int]) -> list[str]:
        """Those that its tracks share, or where they have none, the traits that stand out."""
        if words := shared_words(self._catalogue.tracks(rows)):
            return words
        return clusters.name_from_sound(_standing(self._traits(rows), self._norms)).split(" and ")

    @cached_property
    def _norms(self) -> dict[str, Floats]:
        return self._traits(self._peers[:_TRAIT_SAMPLE].tolist())

    def _traits(self, rows: list[int]) -> dict[str, Floats]:
        analyses = statistics.analysis_ids(self._db, self._catalogue.ids[rows])
        tempos = self._catalogue.facts["tempo"][rows]
        moments = [name for name in clusters.TRAITS if name != "tempo"]
        return {"tempo": tempos[~np.isnan(tempos)]} | {
            name: statistics.moment(self._db, analyses, name) for name in moments
        }


def shared_words(tracks: Sequence[Track]) -> list[str]:
    """The commonest first, and of equally common ones, that which the tracks put earlier."""
    places: dict[str, list[int]] = {}
    for track in tracks:
        for place, word in enumerate(track.words):
            places.setdefault(word, []).append(place)
    ranked = sorted(places, key=lambda word: (-len(places[word]), sum(places[word]), word))
    common = [word for word in ranked if len(places[word]) >= _WORD_SHARE * len(tracks)]
    return common or ranked[:2]  # a mix of several styles


def _commonest_artists(tracks: Sequence[Track]) -> tuple[str, ...]:
    counts = Counter(act for track in tracks for act in acts(track.artist)[:1])
    return tuple(artist for artist, _ in counts.most_common(3))


def _standing(traits: dict[str, Floats], norms: dict[str, Floats]) -> dict[str, float]:
    """For each trait, how often one of these tracks is above one of the library's."""
    return {
        name: float(np.mean(np.sign(values[:, np.newaxis] - norms[name]))) / 2 + 0.5
        for name, values in traits.items()
        if len(values) and len(norms[name])
    }
