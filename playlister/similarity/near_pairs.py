"""Find the pairs of points that lie very near each other, without comparing all pairs.

An exact search in many dimensions is all but quadratic. Here a tree halves the points along one
random direction after another, and only those in one leaf are compared. Two points that are much
nearer than most are seldom parted, and hardly ever by every tree.
"""

from collections.abc import Callable

import numpy as np

from playlister.arrays import Bools, Floats, Ints

_TREES = 8
_LEAF = 48  # points at most
_BRANCH_DEPTH = 9  # the last levels are done one branch at a time, which fits the CPU's cache


def near_pairs(
    points: Floats, radius: float, wanted: Callable[[Ints, Ints], Bools] | None = None
) -> Ints:
    """Shape (pairs, 2): row numbers, the lower first, each pair once.

    Args:
        wanted: Which of some pairs to keep. Near pairs multiply as points crowd, so it is cheaper
            to sift them here than afterwards.
    """
    random = np.random.default_rng(0)
    centred = np.asarray(points - points.mean(axis=0), np.float32)
    depth = (max(len(points) - 1, 0) // _LEAF).bit_length()
    size = -(-len(points) // 2**depth)
    found = []
    for _ in range(_TREES if depth else 1):
        # A few rows come twice, so that all leaves are the same size.
        spare = random.choice(len(points), size * 2**depth - len(points), replace=False)
        rows = np.concatenate([np.arange(len(points)), spare])
        axes = random.standard_normal((depth, points.shape[1]), np.float32)
        for branch in _split(centred, rows, axes[:-_BRANCH_DEPTH]):
            members = centred.take(branch, axis=0)
            leaves = _split(members, np.arange(len(branch)), axes[-_BRANCH_DEPTH:])
            low, high = np.sort(branch[_within(members, leaves, radius)], axis=0)
            kept = (low != high) & (wanted(low, high) if wanted else True)
            found.append(low[kept] * len(points) + high[kept])
    return np.column_stack(np.divmod(np.unique(np.concatenate(found)), len(points)))


def _split(points: Floats, rows: Ints, axes: Floats) -> Ints:
    """Halve the rows along each axis in turn. Shape (2 ** len(axes), size)."""
    rows = rows[np.newaxis]
    for heights in axes @ points.T:
        half = rows.shape[1] // 2
        order = np.argpartition(heights.take(rows), half, axis=1)
        order += np.arange(0, rows.size, 2 * half)[:, np.newaxis]
        rows = rows.take(order).reshape(-1, half)
    return rows


def _within(points: Floats, leaves: Ints, radius: float) -> Ints:
    """Shape (2, pairs): the rows that share a leaf and are near."""
    members = points.take(leaves, axis=0)
    # |a - b|² < r² just when a·b exceeds the sum of these for a and b.
    bars = (np.einsum("lij,lij->li", members, members) - radius**2 / 2) / 2
    products = members @ np.ascontiguousarray(members.mT)
    products -= bars[:, :, np.newaxis]
    near = np.flatnonzero(products > bars[:, np.newaxis, :])
    leaf, one, other = np.unravel_index(near, products.shape)
    return np.array([leaves[leaf, one], leaves[leaf, other]])[:, one < other]
