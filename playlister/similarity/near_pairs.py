"""Find the pairs of points that lie very near each other, without comparing all pairs.

An exact search in many dimensions is all but quadratic. Here a tree halves the points along one
random direction after another, and only those in one leaf are compared. Two points that are much
nearer than most are seldom parted, and hardly ever by every tree.
"""

import numpy as np

from playlister.arrays import Floats, Ints

_TREES = 8
_LEAF = 48  # points at most
_LEAVES_AT_ONCE = 512


def near_pairs(points: Floats, radius: float) -> Ints:
    """Shape (pairs, 2): row numbers, the lower first, each pair once."""
    random = np.random.default_rng(0)
    centred = np.asarray(points - points.mean(axis=0), np.float32)
    found = []
    for _ in range(_TREES if len(points) > _LEAF else 1):
        leaves = _leaves(centred, random)
        for first in range(0, len(leaves), _LEAVES_AT_ONCE):
            low, high = _within(centred, leaves[first : first + _LEAVES_AT_ONCE], radius)
            found.append(low * len(points) + high)
    return np.column_stack(np.divmod(np.unique(np.concatenate(found)), len(points)))


def _leaves(points: Floats, random: "np.random.Generator") -> Ints:
    """Shape (leaves, size). A few rows come twice, so that all leaves are the same size."""
    depth = (max(len(points) - 1, 0) // _LEAF).bit_length()
    size = -(-len(points) // 2**depth)
    rows = np.resize(random.permutation(len(points)), (1, size * 2**depth))
    for _ in range(depth):
        heights = points @ random.standard_normal(points.shape[1], np.float32)
        half = rows.shape[1] // 2
        order = np.argpartition(heights[rows], half, axis=1)
        rows = np.take_along_axis(rows, order, axis=1).reshape(-1, half)
    return rows


def _within(points: Floats, leaves: Ints, radius: float) -> tuple[Ints, Ints]:
    members = points[leaves]
    # |a - b|² < r² just when a·b exceeds the sum of these for a and b.
    bars = (np.einsum("lij,lij->li", members, members) - radius**2 / 2) / 2
    products = members @ np.ascontiguousarray(members.mT)
    products -= bars[:, :, np.newaxis]
    near = np.flatnonzero(products > bars[:, np.newaxis, :])
    leaf, one, other = np.unravel_index(near, products.shape)
    low, high = leaves[leaf, one], leaves[leaf, other]
    return low[low < high], high[low < high]
