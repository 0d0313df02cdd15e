"""The tracks that a playlist can draw on, and what draws it to some more than others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.playlists.options import PlaylistOptions
from playlister.playlists.rules import Rules
from playlister.similarity.space import Space
from playlister.store.facts import Facts


@dataclass
class CandidatePool:
    """Everything is by row of `space`.

    Attributes:
        allowed: The rows that pass the filters.
        conflicts: Given a row and others, which of those may never share a playlist with it.
        unlike: Rows to steer away from.
        pull: A further cost for each row, in squared distance.
        before: Rows that play just before the playlist, in order. A chain joins on to them.
        fragments: The rows that are too short to play while any other is left.
    """

    space: Space
    facts: Facts
    options: PlaylistOptions
    allowed: Bools
    conflicts: Callable[[int, Ints], Bools]
    unlike: Sequence[int] = ()
    pull: Floats | float = 0
    before: Sequence[int] = ()
    fragments: Ints = field(default_factory=lambda: np.empty(0, int))

    @cached_property
    def rules(self) -> Rules:
        return Rules(self.facts, self.options)

    @cached_property
    def aversion(self) -> Floats:
        """A cost for each row: its nearness to something unwanted, and `pull`."""
        cost = np.zeros(len(self.space), np.float32)
        for row in self.unlike:
            cost = np.maximum(cost, self.nearness(row))
        return cost + self.pull

    def nearness(self, row: int) -> Floats:
        """How much nearer than usual each row is to this one, in squared distance."""
        squared = self.space.squared_from(row)
        nearness: Floats = np.median(squared) - squared
        return nearness

    def whole_if_any(self, candidates: Bools) -> Bools:
        """The candidates that are not fragments, or all of them if they all are."""
        if not len(self.fragments):
            return candidates
        whole = candidates.copy()
        whole[self.fragments] = False
        return whole if whole.any() else candidates

    def among(self, rows: Ints) -> "CandidatePool":
        """A pool of just these rows, numbered from 0, which is quick however large the library."""

        def conflicts(row: int, others: Ints) -> Bools:
            return self.conflicts(int(rows[row]), rows[others])

        space, allowed = self.space.among(rows), self.allowed[rows]
        return CandidatePool(space, self.facts[rows], self.options, allowed, conflicts)

    def key_cost(self, rows: int | Ints, others: Ints | slice) -> Floats | float:
        """What a clash of keys adds to a squared distance."""
        if not self.options.harmonic:
            return 0
        return self.rules.key_cost(rows, others) * self.space.typical_squared

    def step_costs(self, rows: Ints) -> Floats:
        """The distance between each pair of `rows`, with any clash of keys; shape (n, n)."""
        squared = self.space.among(rows).squared_from(np.arange(len(rows))).clip(min=0)
        squared = np.maximum(squared, squared.T)  # rounding differs between the two directions
        return np.sqrt(np.asarray(squared + self.key_cost(rows[:, np.newaxis], rows), np.float64))

    def has_conflict(self, row: int, others: Sequence[int]) -> bool:
        return bool(self.conflicts(row, np.array(others, int)).any())

    def seconds(self, rows: Sequence[int]) -> float:
        return float(self.facts["duration"][list(rows)].sum(dtype=np.float64))

    def in_fixed_order(self, rows: Ints) -> Ints:
        """Rows in an order that does not depend on the order of indexing."""
        return rows[np.argsort(self.facts["place"][rows], kind="stable")]
