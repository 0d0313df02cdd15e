"""Which tracks may never share a playlist: copies, versions of one song, and disliked pairs."""

import numpy as np

from playlister.arrays import Bools, Ints
from playlister.credits import credited
from playlister.library.catalogue import Catalogue
from playlister.library.copies import Copies
from playlister.similarity import fingerprint
from playlister.titles import is_stock_title, names_a_release
from playlister.track import Track

# On the difference of fingerprints, by the number of clues. docs/playlists.md gives the figures.
_LIMITS = (0.12, 0.16, np.inf)


class Rivals:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue, self._copies = catalogue, Copies(catalogue)

    def of(self, row: int, others: Ints) -> Bools:
        """Which of `others` are `row` itself, or may not be played with it."""
        apart: Bools = self._copies.of(row, others) | (others == row)
        for disliked in self._catalogue.dislikes.get(row, []):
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
    clues = [
        bool(ours and theirs) and not is_stock_title(titles[0]),
        any(map(names_a_release, titles)),
    ]
    return _LIMITS[sum(clues)]
