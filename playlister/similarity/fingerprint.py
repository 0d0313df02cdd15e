"""Whether two descriptors come from one recording.

A measure's distances are relative to the library: among a few piano pieces the two nearest may
look identical. So this compares raw values against a fixed limit.
"""

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.features.descriptor import DIMENSIONS

# These barely move with the codec, and differ between two pieces on the same instrument.
_FAMILIES = ("level_modulation.", "mfcc_modulation.", "attack_and_decay.", "registers.")
# The mean absolute difference. docs/playlists.md gives the gap that it lies in.
_LIMIT = 0.045
_LIMIT_WITH_TITLE = 0.065
_SEARCH_AXES = 16
_SEARCH_RADIUS = 0.13  # a root mean square, which runs higher than the mean absolute
# An exact search in 16 dimensions is all but quadratic. This one is sure of the nearest half of
# the radius, where re-encodings lie, and finds nearly all of the rest.
_SEARCH_SLACK = 1
_SUSPECTS = 16


def of(descriptors: Floats) -> Floats:
    """Fingerprints, shape (n, size)."""
    return descriptors[:, _columns()]


def same_sound(fingerprint: Floats, others: Floats, same_title: Bools) -> Bools:
    """A shared title is evidence too, so it allows for a rougher encoding or another lead-in."""
    limits = np.where(same_title, _LIMIT_WITH_TITLE, _LIMIT)
    same: Bools = np.abs(others - fingerprint).mean(axis=1) < limits
    return same


def suspects(batches: Iterable[Floats]) -> Iterator[tuple[int, Ints]]:
    """Yield each row that may have copies, with the rows to check, without comparing all pairs."""
    from scipy.spatial import KDTree

    # A random projection keeps distances to within about a fifth.
    shape = (len(_columns()), _SEARCH_AXES)
    axes = np.random.default_rng(0).standard_normal(shape) / np.sqrt(np.prod(shape))
    points = np.vstack([batch @ axes for batch in batches])
    _, nearest = KDTree(points).query(
        points, _SUSPECTS, eps=_SEARCH_SLACK, distance_upper_bound=_SEARCH_RADIUS
    )
    for row in np.flatnonzero(nearest[:, 1] < len(points)).tolist():
        yield row, nearest[row][(nearest[row] < len(points)) & (nearest[row] != row)]


@cache
def _columns() -> Ints:

    return np.flatnonzero([name.startswith(_FAMILIES) for name in DIMENSIONS])
