"""Greedy chaining."""

from collections.abc import Iterator

import numpy as np

from playlister.similarity.space import Space


def chain(space: Space, seed: int) -> Iterator[int]:
    """Yield the seed's row, then each time the nearest unplayed row to the last."""
    played = np.zeros(len(space), bool)
    row = seed
    while not played[row]:
        yield row
        played[row] = True
        row = int(np.where(played, np.inf, space.squared_from(row)).argmin())
