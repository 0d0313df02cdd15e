"""Which track may follow which. These rules bend when they must; filters and copies never do."""

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.playlists.shape import Shape
from playlister.store.facts import Facts

# A clash of keys costs this share of a typical squared distance for each step, up to three.
_KEY_STEP_COST = 0.15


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
    """The rules of a Shape, for the rows of `facts`. Arrays of rows broadcast together."""

    def __init__(self, facts: Facts, shape: Shape) -> None:
        self._shape = shape
        self._artists, self._tempos, self._keys = (
            np.ascontiguousarray(facts[name]) for name in ("artist", "tempo", "key")
        )

    def keepers(self, played: list[int]) -> list[Bools]:
        """For each rule in force, the rows that could come next; the last is relaxed first."""
        masks = []
        if self._shape.max_tempo_change is not None:
            masks.append(~self._tempos_clash(self._tempos[played[-1]], self._tempos))
        if self._shape.artist_gap:
            recent = self._artists[played[-self._shape.artist_gap :]].tolist()
            masks += [self._artists != artist for artist in dict.fromkeys(recent[::-1]) if artist]
        return masks

    def clashes(self, history: Ints, rows: Ints) -> Ints:
        """How many rules each of `rows` would break after each history, shape (paths, played)."""
        count = np.zeros((len(history), len(rows)), int)
        if self._shape.max_tempo_change is not None:
            count += self._tempos_clash(self._tempos[history[:, -1:]], self._tempos[rows])
        for back in range(1, min(self._shape.artist_gap, history.shape[1]) + 1):
            count += _same(self._artists[history[:, -back], np.newaxis], self._artists[rows])
        return count

    def breaches(self, order: Ints) -> dict[str, int]:
        """How many tracks of a playlist break each rule, by the rule's name."""
        artists, tempos = self._artists[order], self._tempos[order]
        repeats = np.zeros(len(order), bool)
        for back in range(1, min(self._shape.artist_gap, len(order) - 1) + 1):
            repeats[back:] |= _same(artists[back:], artists[:-back])
        jumps = self._tempos_clash(tempos[:-1], tempos[1:])
        return {"artist gap": int(repeats.sum()), "tempo limit": int(jumps.sum())}

    def key_cost(self, rows: int | Ints, others: Ints | slice) -> Floats | float:
        """What a change of key adds to a squared distance, as a share of a typical one."""
        if not self._shape.harmonic:
            return 0
        first, second = np.asarray(self._keys[rows]), self._keys[others]
        steps = np.where((first < 0) | (second < 0), 2, key_steps(first, second))
        cost: Floats = _KEY_STEP_COST * (steps - 1).clip(0, 3)
        return cost

    def _tempos_clash(self, before: Floats, after: Floats) -> Bools:
        """A track with no beat cannot keep a tempo, though any tempo may follow it."""
        limit = self._shape.max_tempo_change
        if limit is None:
            return np.zeros(np.shape(after), bool)
        clash: Bools = np.isnan(after) | (tempo_change(before, after) > limit)
        return clash


def _same(artists: Ints, others: Ints) -> Bools:
    same: Bools = (artists == others) & (artists != 0)
    return same
