"""What draws a playlist back towards its seeds, so that small steps do not add up to a long way.

Each track's cost is its squared distance from the last one, plus a pull: its mean squared
distance from the seeds and from the tracks so far. A sum of squared distances is the squared
distance from one point, so each step is still one search for the nearest track.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from playlister.arrays import Floats
from playlister.playlists.style_emphasis import STYLE_EMPHASIS, growth
from playlister.similarity.space import Space

REMEMBERED = 100  # the latest tracks that pull
ENDLESS_TURN = 8  # tracks, where no length says how long each seed's turn should be

_PULL = 1  # beside a weight of 1 for the step


@dataclass(frozen=True)
class Anchor:
    """Several seeds take turns, since the point between two kinds of music is often neither.

    Attributes:
        seeds: The rows of each seed, which may be a whole artist or album.
        so_far: The latest rows that have played since the seeds were chosen.
        count: How many have played since then, the opening included.
        turn: For how many tracks each seed pulls.
    """

    seeds: Sequence[Sequence[int]]
    so_far: Sequence[int]
    count: int
    turn: int = ENDLESS_TURN

    @classmethod
    def at_start(
        cls, seeds: Sequence[Sequence[int]], opening: Sequence[int], turn: int = ENDLESS_TURN
    ) -> Self:
        return cls(seeds, opening, len(opening), turn)

    def after(self, rows: Sequence[int]) -> Self:
        """The anchor once these have played too."""
        so_far = [*self.so_far, *rows][-REMEMBERED:]
        return replace(self, so_far=so_far, count=self.count + len(rows))

    def costs(self, space: Space, last: int) -> Floats:
        """For each row, its squared distance from the point to head for. Shape (len(space),)."""
        seed, followers = self._pulling()
        centre = (_centre(space, seed) + _centre(space, followers or seed)) / 2
        # Every style is about as long, so to stretch the centre is to stretch all the points.
        centre[len(centre) - space.style_axes :] *= STYLE_EMPHASIS
        weight = _PULL / growth(space)
        return space.squared_from_point((space.points[last] + weight * centre) / (1 + weight))

    def _pulling(self) -> tuple[Sequence[int], Sequence[int]]:
        """The rows of the seed whose turn it is, and those that have played in that turn."""
        if len(self.seeds) == 1:
            return self.seeds[0], self.so_far
        turns, into_turn = divmod(max(0, self.count - len(self.seeds)), self.turn)
        # The last seed has just played, so it goes first.
        seed = self.seeds[(turns - 1) % len(self.seeds)]
        return seed, [*seed[:1], *self.so_far[max(0, len(self.so_far) - into_turn) :]]


def _centre(space: Space, rows: Sequence[int]) -> Floats:
    centre: Floats = space.points[list(rows)].mean(axis=0, dtype=np.float64)
    return centre
