"""Which tracks are one recording: they sound all but identical, and share a length or a title."""

from collections.abc import Iterator
from operator import attrgetter

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.catalogue.catalogue import Catalogue
from playlister.indexing.real_paths import file_key
from playlister.metadata.track import Track
from playlister.similarity import fingerprint
from playlister.similarity.near_pairs import near_pairs
from playlister.store.facts import allows_copy, tags_allow_copy

_BATCH = 4096


class Copies:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._fingerprints: dict[int, Floats] = {}

    def of(self, row: int, others: Ints) -> Bools:
        """Which of `others` are copies of `row`."""
        same, same_title = tags_allow_copy(self._catalogue.facts, row, others)
        if same.any():
            prints = self.fingerprints([row, *others[same].tolist()])
            same[same] = fingerprint.same_sound(prints[0], prints[1:], same_title[same])
        return same

    def groups(self) -> list[list[Track]]:
        """Every set of two or more copies, in the order of their paths."""
        group_of: dict[int, list[int]] = {}
        for pair in self._pairs():
            small, large = sorted((group_of.setdefault(row, [row]) for row in pair), key=len)
            if small is not large:
                large += small
                group_of |= dict.fromkeys(small, large)
        tracks = zip(self._catalogue.tracks(list(group_of)), group_of.values(), strict=True)
        groups: dict[int, list[Track]] = {}
        for track, group in sorted(tracks, key=lambda pair: (pair[0].path, pair[0].start or 0)):
            groups.setdefault(group[0], []).append(track)
        return [group for group in map(_each_file_once, groups.values()) if len(group) > 1]

    def _pairs(self) -> Iterator[list[int]]:
        """Sketches and tags rule out nearly every pair, so few descriptors need be read."""
        sketches, facts = self._catalogue.sketches, self._catalogue.facts
        titles, lengths = facts["title"].copy(), facts["duration"].copy()  # quicker to pick from

        def by_tags(one: Ints, other: Ints) -> tuple[Bools, Bools]:
            return allows_copy(titles[one], lengths[one], titles[other], lengths[other])

        near = near_pairs(sketches, fingerprint.SKETCH_RADIUS, lambda *pair: by_tags(*pair)[0])
        same_title = by_tags(*near.T)[1]
        suspect = fingerprint.may_be_same(sketches[near[:, 0]], sketches[near[:, 1]], same_title)
        near, same_title = near[suspect], same_title[suspect]
        for first in range(0, len(near), _BATCH):
            pairs, titled = near[first : first + _BATCH], same_title[first : first + _BATCH]
            rows, places = np.unique(pairs.ravel(), return_inverse=True)
            prints = fingerprint.of(self._catalogue.descriptions(rows.tolist()).descriptors)[places]
            yield from pairs[fingerprint.same_sound(prints[::2], prints[1::2], titled)].tolist()

    def fingerprints(self, rows: list[int]) -> Floats:
        if unread := [row for row in rows if row not in self._fingerprints]:
            prints = fingerprint.of(self._catalogue.descriptions(unread).descriptors)
            self._fingerprints.update(zip(unread, prints, strict=True))
        return np.array([self._fingerprints[row] for row in rows])


def _each_file_once(group: list[Track]) -> list[Track]:
    """Until the next `index`, a file may be known by two paths, and someone might delete "one"."""
    for key in (attrgetter("duration"), _inode):  # quick ways to tell that all are different files
        if len(set(map(key, group))) == len(group):
            return group
    return list({(file_key(track.path), track.start): track for track in group}.values())


def _inode(track: Track) -> object:
    try:
        return track.path.stat().st_ino
    except OSError:
        return track.path
