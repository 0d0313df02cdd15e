"""The match figure: a distance, told by how rare so small a one is in the library.

Distances differ with the measure, the weights and the collection. How many pairs of tracks lie
closer does not, so the figure is pinned to those shares, and is linear in between.
"""

import numpy as np

from playlister.arrays import Floats
from playlister.similarity.space import Space

SAMPLE_SIZE = 512  # its 130,000 pairs take a few milliseconds
# The figure for a distance that only this share of all pairs comes within.
_FIGURES = {0.001: 0.85, 0.01: 0.7, 0.1: 0.4, 0.5: 0.0}
_NEAR_COPY = 0.99  # 1 is kept for what is known to be the same recording
_FEWEST_PAIRS = 3  # a share that fewer pairs make up is an accident of a small library
# Pairs that all but coincide are copies. Counting them would mark down a library kept twice.
_COPY_SHARE = 0.05


class MatchScale:
    """Turns distances into figures from 0 to 1, given an even sample of a library's points."""

    def __init__(self, sample: Space) -> None:
        rows = np.arange(len(sample))
        each_pair_once = rows[:, np.newaxis] < rows
        squared = sample.squared_from(rows)[each_pair_once].clip(min=0)
        # Even copies are as far apart as their own axes lift them.
        lifts = (sample.own_axis[:, np.newaxis] + sample.own_axis)[each_pair_once]
        apart = squared - lifts
        pairs = np.sort(squared[apart > _COPY_SHARE * apart.sum() / max(len(apart), 1)])

        knots = {0.5: _FIGURES[0.5]} if len(pairs) else {}
        knots |= {s: figure for s, figure in _FIGURES.items() if s * len(pairs) >= _FEWEST_PAIRS}
        shares = sorted(knots)
        distances = np.sqrt([pairs[int(share * (len(pairs) - 1))] for share in shares])
        copy = min(np.sqrt(2 * sample.own_axis.mean()), 0.9 * distances.min(initial=np.inf))
        self._distances = np.array([copy, *distances])
        self._figures = np.array([_NEAR_COPY, *map(knots.get, shares)], float)

    def figures(self, distances: Floats) -> Floats:
        """The same shape as `distances`. A larger distance never has a higher figure."""
        figures = np.interp(distances, self._distances, self._figures, right=0).round(3)
        return np.where(distances == 0, 1, figures)
