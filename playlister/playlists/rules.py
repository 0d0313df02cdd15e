"""Which track may follow which. These rules bend when they must; filters and copies never do."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.playlists.options import DEFAULT_ARTIST_GAP, PlaylistOptions
from playlister.store.facts import Facts

# A clash of keys costs this share of a typical squared distance for each step, up to three.
_KEY_STEP_COST = 0.15
_UNKNOWN_KEY_STEPS = 1
_SURE_KEY = 0.7  # the confidence from which a key counts in full


def tempo_change(first: Floats, second: Floats) -> Floats:
    """In beats per minute, where half and double time are the same tempo."""
    slow, fast = np.minimum(first, second), np.maximum(first, second)
    change: Floats = np.minimum(fast - slow, np.abs(fast - 2 * slow))
    return change


def key_steps(first: Ints, second: Ints) -> Ints:
    """Steps round the circle of fifths between indices into KEYS; a change of mode is one more.

    So a key is one step from its dominant, its subdominant and its relative.
    """
    sharps = [(keys.astype(int) + 3 * (keys >= 12)) * 7 % 12 for keys in (first, second)]
    apart = np.abs(sharps[0] - sharps[1])
    steps: Ints = np.minimum(apart, 12 - apart) + ((first >= 12) != (second >= 12))
    return steps


class Rules:
    """The rules of PlaylistOptions, for the rows of `facts`. Arrays of rows broadcast together.

    They keep no state, so what was `played` may be any history: a playlist so far, or a radio's.
    """

    def __init__(self, facts: Facts, options: PlaylistOptions) -> None:
        self._options = options
        self._tempos, self._keys = (np.ascontiguousarray(facts[name]) for name in ("tempo", "key"))
        self._key_doubts = facts["key_doubt"]
        artist_gap = DEFAULT_ARTIST_GAP if options.artist_gap is None else options.artist_gap
        gaps = {
            "artist gap": _Gap(artist_gap, facts["credits"]),
            "album gap": _Gap(options.album_gap, facts["album"][:, np.newaxis]),
        }
        self._gaps = {name: gap for name, gap in gaps.items() if gap.length}

    def keepers(self, played: list[int]) -> list[Bools]:
        """For each rule in force, the rows that could come next; the last is relaxed first."""
        masks = []
        if self._options.max_tempo_change is not None:
            masks.append(~self._tempos_clash(self._tempos[played[-1]], self._tempos))
        return masks + [mask for gap in self._gaps.values() for mask in gap.keepers(played)]

    def clashes(self, history: Ints, rows: Ints) -> Ints:
        """How many rules each of `rows` would break after each history, shape (paths, played)."""
        count = np.zeros((len(history), len(rows)), int)
        if self._options.max_tempo_change is not None:
            count += self._tempos_clash(self._tempos[history[:, -1:]], self._tempos[rows])
        for gap in self._gaps.values():
            recent = history[:, -gap.length :]
            distinct, places = np.unique(recent.ravel(), return_inverse=True)
            shared = gap.shared(distinct, rows)
            for column in places.reshape(recent.shape).T:
                count += shared[column]
        return count

    def breaches(self, order: Ints) -> dict[str, int]:
        """How many tracks of a playlist break each rule, by the rule's name."""
        tempos = self._tempos[order]
        jumps = int(self._tempos_clash(tempos[:-1], tempos[1:]).sum())
        return {name: gap.breaches(order) for name, gap in self._gaps.items()} | {
            "tempo limit": jumps
        }

    def key_cost(self, rows: int | Ints, others: Ints | slice) -> Floats | float:
        """What a change of key adds to a squared distance, as a share of a typical one.

        The less sure either key is, the nearer that comes to the cost of one that is not known.
        """
        if not self._options.harmonic:
            return 0
        first, second = np.asarray(self._keys[rows]), self._keys[others]
        steps = (key_steps(first, second) - 1).clip(0, 3)
        confidence = 1 - np.maximum(self._key_doubts[rows], self._key_doubts[others]) / 100
        trust = np.minimum(confidence / _SURE_KEY, 1) * ((first >= 0) & (second >= 0))
        cost: Floats = _KEY_STEP_COST * (trust * steps + (1 - trust) * _UNKNOWN_KEY_STEPS)
        return cost

    def _tempos_clash(self, before: Floats, after: Floats) -> Bools:
        """A track with no beat cannot keep a tempo, though any tempo may follow it."""
        limit = self._options.max_tempo_change
        if limit is None:
            return np.zeros(np.shape(after), bool)
        clash: Bools = np.isnan(after) | (tempo_change(before, after) > limit)
        return clash


class _Gap:
    """Tracks that share a name stay more than `length` places apart.

    `names` has shape (rows, slots), with each row's hashes first and then zeros.
    """

    def __init__(self, length: int, names: Ints) -> None:
        self.length, self._names = length, names

    def keepers(self, played: list[int]) -> Iterator[Bools]:
        """For each of the recent tracks, the latest first, the rows that share no name with it."""
        bearers, names = self._all_names
        for own in dict.fromkeys(map(tuple, self._names[played[-self.length :][::-1]].tolist())):
            keeps = np.ones(len(self._names), bool)
            for name in filter(None, own):
                keeps[bearers[names == name]] = False
            yield keeps

    def shared(self, rows: Ints, others: Ints) -> Bools:
        """Shape (len(rows), len(others))."""
        return _share(self._by_slot(rows)[..., np.newaxis], self._by_slot(others))

    def breaches(self, order: Ints) -> int:
        names, repeats = self._by_slot(order), np.zeros(len(order), bool)
        for back in range(1, min(self.length, len(order) - 1) + 1):
            repeats[back:] |= _share(names[:, back:], names[:, :-back])
        return int(repeats.sum())

    def _by_slot(self, rows: Ints) -> Ints:
        """Shape (slots, len(rows)), less the last slots where all of these are empty."""
        names = np.ascontiguousarray(self._names[rows].T)
        return names[: max(1, int(names.any(axis=1).sum()))]

    @cached_property
    def _all_names(self) -> tuple[Ints, Ints]:
        """Most slots are empty, so a search goes through a flat list of rows and their names."""
        bearers, slots = np.nonzero(self._names)
        return bearers, self._names[bearers, slots]


def _share(names: Ints, others: Ints) -> Bools:
    """Whether any slot of one has a name that any slot of the other has. Slots come first."""
    shared: Bools = np.zeros(np.broadcast_shapes(names.shape[1:], others.shape[1:]), bool)
    for own in names:
        for other in others:
            shared |= (own == other) & (own != 0)
    return shared
