"""Which tracks are one recording: they sound all but identical, and share a length or a title."""

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.library.catalogue import Catalogue
from playlister.similarity import fingerprint
from playlister.track import Track

_SAME_LENGTH_SECONDS = 3  # encoders and rippers pad and trim a little
_BATCH = 4096


class Copies:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._fingerprints: dict[int, Floats] = {}

    def of(self, row: int, others: Ints) -> Bools:
        """Which of `others` are copies of `row`."""
        own, facts = self._catalogue.facts[row], self._catalogue.facts[others]
        same_title = (facts["title"] == own["title"]) & (own["title"] != 0)
        same: Bools = same_title | (
            np.abs(facts["duration"] - own["duration"]) <= _SAME_LENGTH_SECONDS
        )
        if same.any():
            prints = self._read([row, *others[same].tolist()])
            same[same] = fingerprint.same_sound(prints[0], prints[1:], same_title[same])
        return same

    def groups(self) -> list[list[Track]]:
        """Every set of two or more copies, in the order of their paths."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        count = len(self._catalogue.ids)
        batches = (range(first, min(first + _BATCH, count)) for first in range(0, count, _BATCH))
        prints = (fingerprint.of(self._catalogue.descriptors(rows)) for rows in batches)
        pairs = [
            (row, copy)
            for row, suspects in fingerprint.suspects(prints)
            for copy in suspects[self.of(row, suspects)]
        ]
        ends = np.array(pairs, int).reshape(-1, 2).T
        _, labels = connected_components(coo_array((np.ones(len(pairs)), ends), (count, count)))
        rows = np.unique(ends).tolist()
        groups: dict[int, list[Track]] = {}
        tracks = zip(self._catalogue.tracks(rows), labels[rows], strict=True)
        for track, label in sorted(tracks, key=lambda pair: (pair[0].path, pair[0].start or 0)):
            groups.setdefault(label, []).append(track)
        return list(groups.values())

    def _read(self, rows: list[int]) -> Floats:
        if unread := [row for row in rows if row not in self._fingerprints]:
            prints = fingerprint.of(self._catalogue.descriptors(unread))
            self._fingerprints.update(zip(unread, prints, strict=True))
        return np.array([self._fingerprints[row] for row in rows])
