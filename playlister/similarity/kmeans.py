"""k-means. Importing scikit-learn's would take longer than all the rest of `mixes`."""

import numpy as np
from numpy.random import Generator

from playlister.arrays import Floats

_STARTS = 4
_MOST_STEPS = 30


def find_centres(points: Floats, count: int) -> Floats:
    """Shape (at most `count`, dimensions): the best of a few runs, the same ones every time."""
    random = np.random.default_rng(0)
    runs = [_settled(points, _spread_out(points, count, random)) for _ in range(_STARTS)]
    return min(runs, key=lambda centres: squared_to(points, centres).min(axis=0).sum())


def squared_to(points: Floats, centres: Floats) -> Floats:
    """Squared distances, shape (centres, points)."""
    lengths = np.einsum("ij,ij->i", points, points)
    result: Floats = _farness(points, centres) + lengths
    return result


def _spread_out(points: Floats, count: int, random: Generator) -> Floats:
    """k-means++: a point is drawn the more often, the farther it is from those drawn so far."""
    chosen = [int(random.integers(len(points)))]
    nearest = np.full(len(points), np.inf)
    while len(chosen) < count:
        offsets = points - points[chosen[-1]]
        nearest = np.minimum(nearest, np.einsum("ij,ij->i", offsets, offsets))
        if not nearest.any():
            break
        chosen.append(int(random.choice(len(points), p=nearest / nearest.sum())))
    return points[chosen]


def _settled(points: Floats, centres: Floats) -> Floats:
    for _ in range(_MOST_STEPS):
        labels = _farness(points, centres).argmin(axis=0)
        members = (labels == np.unique(labels)[:, np.newaxis]).astype(points.dtype)
        before, centres = centres, members @ points / members.sum(axis=1, keepdims=True)
        if np.array_equal(before, centres):
            break
    return centres


def _farness(points: Floats, centres: Floats) -> Floats:
    """`squared_to`, less each point's own squared length, which no choice of centre changes."""
    result: Floats = (-2 * centres) @ points.T + np.vecdot(centres, centres)[:, np.newaxis]
    return result
