"""The next few tracks of a playlist that never ends: a chain that forgets only when it must."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.playlists.anchor import Anchor
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.chain import grow
from playlister.playlists.habits import Habits
from playlister.playlists.plan import Plan

SKIP_FADES_OVER = 10  # tracks
# A skip shuns this share of the library, the nearest to it. At a weight of 1 that would only
# cancel the draw of the last track, which lies beside the skipped one.
_SHUNNED_SHARE, _SHUNNING = 1 / 3, 3
# When nothing is left to play, this share of what was heard stays out: the latest.
_STILL_FRESH = 0.75
_RELUCTANCE = 0.3  # of a typical squared distance, at most


def shunning(pool: CandidatePool, skips: Mapping[int, int]) -> Floats:
    """A cost for each row, given each skipped row and how many tracks have played since."""
    cost = np.zeros(len(pool.space), np.float32)
    for row, since in skips.items():
        squared = pool.space.squared_from(row)
        inside = np.quantile(squared, _SHUNNED_SHARE) - squared
        cost = np.maximum(cost, _SHUNNING * (1 - since / SKIP_FADES_OVER) * inside)
    return cost


def reluctance(pool: CandidatePool, habits: Habits) -> Floats:
    """A cost for each of the first rows, which puts off those that are always skipped."""
    cost = np.zeros(len(pool.space), np.float32)
    cost[: len(habits.skips)] = (1 - habits.odds) * _RELUCTANCE * pool.space.typical_squared
    return cost


def opening(pool: CandidatePool, heard: Sequence[int]) -> list[int]:
    """The row that a playlist with no seed would open with, if any; an unheard one if it can be."""
    unheard = pool.allowed.copy()
    unheard[[*heard]] = False
    for allowed in (unheard, pool.allowed):
        if (plan := Plan(replace(pool, allowed=allowed), [])).has_choice():
            return plan.opening
    return []


class EndlessChain:
    """Belongs to one numbering of the rows."""

    def __init__(self) -> None:
        # Beside a lossy mirror, the nearest tracks are all copies of played ones, and each is
        # costly to tell. So the row that ruled each out is kept, while that one is remembered.
        self._ruled_out_by: dict[int, int] = {}

    def carry_on(
        self,
        pool: CandidatePool,
        heard: Sequence[int],
        queued: Sequence[int],
        anchor: Anchor,
        count: int,
    ) -> list[int]:
        """Up to `count` rows to follow the last of `heard` and `queued`, which are in order.

        What was heard returns only when nothing else is left, and what is queued never does.
        A whole track plays again before any fragment plays.
        """
        whole = replace(pool, allowed=pool.whole_if_any(pool.allowed))
        picks = self._carry_on(whole, heard, queued, anchor, count)
        if len(picks) < count and len(pool.fragments):
            rest = count - len(picks)
            picks += self._carry_on(pool, heard, [*queued, *picks], anchor.after(picks), rest)
        return picks

    def _carry_on(
        self,
        pool: CandidatePool,
        heard: Sequence[int],
        queued: Sequence[int],
        anchor: Anchor,
        count: int,
    ) -> list[int]:
        order = [*dict.fromkeys([*heard, *queued][::-1])][::-1]
        remembered = set(order)
        self._ruled_out_by = {row: by for row, by in self._ruled_out_by.items() if by in remembered}
        picks: list[int] = []
        least = max(1, len(set(queued)))
        while True:
            picks += self._grow(pool, [*order, *picks], anchor.after(picks), count - len(picks))
            if len(picks) == count or len(order) <= least:
                return picks
            order = order[-max(least, int(_STILL_FRESH * len(order))) :]

    def _grow(
        self, pool: CandidatePool, played: list[int], anchor: Anchor, count: int
    ) -> list[int]:
        def noting_conflicts(row: int, others: Ints) -> Bools:
            if (found := pool.conflicts(row, others)).any():
                self._ruled_out_by[row] = int(others[found][-1])
            return found

        allowed, remembered = pool.allowed.copy(), set(played)
        allowed[[row for row, by in self._ruled_out_by.items() if by in remembered]] = False
        options = replace(pool.options, length=len(played) + count)
        narrowed = replace(pool, options=options, allowed=allowed, conflicts=noting_conflicts)
        return grow(narrowed, played, anchor)[len(played) :]
