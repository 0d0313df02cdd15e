"""The classic measure: moments and chord histogram, each scaled to [-1, 1] over the library."""

import numpy as np

from playlister.arrays import Floats
from playlister.similarity.space import Space


def classic_space(values: Floats, members: int) -> Space:
    """`values` has shape (n, 74). Its first `members` rows are the library, which sets the scale.

    A dimension that is the same for the whole library counts for nothing.
    """
    low, high = values[:members].min(axis=0), values[:members].max(axis=0)
    scale = np.divide(2, high - low, out=np.zeros_like(low), where=high - low > 1e-30)
    return Space((values - (high + low) / 2) * scale)
