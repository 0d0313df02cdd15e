"""Which tracks may never share a playlist: copies, versions of one song, and disliked pairs."""

import numpy as np

from playlister.arrays import Bools, Ints
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.copies import Copies
from playlister.catalogue.judgements import Judgements
from playlister.metadata.credits import credited
from playlister.metadata.titles import is_stock_title, names_a_release
from playlister.metadata.track import Track
from playlister.playlists.rules import tempo_change
from playlister.similarity import fingerprint

# On two fingerprints' difference. docs/how-it-works/playlists.md gives the figures.
_VERSION_LIMIT = 0.16
_SAME_TEMPO = 0.03


class Conflicts:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue, self._copies = catalogue, Copies(catalogue)
        self._judgements = Judgements(catalogue)

    def of(self, row: int, others: Ints) -> Bools:
        """Which of `others` are `row` itself, or may not be played with it."""
        apart: Bools = self._copies.of(row, others) | (others == row)
        for disliked in self._judgements.disliked_with(row):
            apart |= others == disliked
        titles = self._catalogue.facts["title"]
        if titles[row] and (namesakes := (titles[others] == titles[row]) & ~apart).any():
            apart[namesakes] = self._versions(row, others[namesakes].tolist())
        return apart

    def _versions(self, row: int, namesakes: list[int]) -> Bools:
        """Which tracks of the same title are the same song, by their tags and by ear."""
        track, *others = self._catalogue.tracks([row, *namesakes])
        limits = np.array([_sound_limit(track, other) for other in others])
        same: Bools = limits > 0
        if same.any():
            prints = self._copies.fingerprints([row, *np.array(namesakes)[same].tolist()])
            same[same] = fingerprint.difference(prints[0], prints[1:]) < limits[same]
        return same


def _sound_limit(first: Track, second: Track) -> float:
    """How different two namesakes may sound and be one song. The more the tags say, the more."""
    ours, theirs = (set(credited(track.artist)) for track in (first, second))
    if ours and theirs and ours.isdisjoint(theirs):
        return 0
    titles = first.title or "", second.title or ""
    if ours and theirs and not is_stock_title(titles[0]):
        return np.inf if any(map(names_a_release, titles)) else _VERSION_LIMIT
    # Two pieces on one piano may sound that alike, but seldom in one key and at one tempo.
    tempos = np.array([first.tempo, second.tempo], float)
    is_other_tempo = tempo_change(*tempos) > _SAME_TEMPO * tempos[0]
    return 0 if is_other_tempo or first.key != second.key else _VERSION_LIMIT
