"""Self-similarity matrices, and the novelty curves that are read from them."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from playlister.arrays import Floats


def self_distances(features: Floats) -> Floats:
    """Half the squared distance between rows, shape (n, n): for unit rows, the cosine distance."""
    half_norms = (features**2).sum(axis=1) / 2
    distances: Floats = half_norms[:, np.newaxis] + half_norms - features @ features.T
    return distances.clip(min=0)


def smooth_diagonals(matrix: Floats, reach: int) -> Floats:
    """Average along the diagonals, so that sequences are compared instead of single frames."""
    size = len(matrix)
    padded = np.pad(matrix, reach, constant_values=matrix.mean())
    total = np.zeros_like(matrix)
    for shift in range(2 * reach + 1):
        total += padded[shift : shift + size, shift : shift + size]
    return total / (2 * reach + 1)


def recurrence(distances: Floats, *, share: float, min_lag: int) -> Floats:
    """By how much two frames are within each other's nearest `share`; 0 where they are not."""
    steps = np.arange(len(distances))
    apart = np.where(np.abs(steps[:, np.newaxis] - steps) < min_lag, distances.max(), distances)
    limits = np.quantile(apart, share, axis=1)
    margins: Floats = np.minimum(limits[:, np.newaxis], limits) - apart
    return margins.clip(min=0)


def checkerboard_novelty(features: Floats, width: float) -> Floats:
    """The distance from the mean of the frames before each one to the mean of those after.

    Foote's (2000) kernel on the diagonal of `features @ features.T` factors into the square of
    this, so the matrix is never built. `width` is the kernel's standard deviation in frames.
    """
    slopes = gaussian_filter1d(features, width, axis=0, order=1)
    novelty: Floats = np.linalg.norm(slopes, axis=1) * width * np.sqrt(2 * np.pi)
    return novelty


def structure_novelty(repeats: Floats, width: float) -> Floats:
    """How much the lags at which the music recurs change at each frame (Serrà et al. 2014)."""
    steps = np.arange(len(repeats))
    by_lag = repeats[steps[:, np.newaxis], (steps[:, np.newaxis] + steps) % len(steps)]
    return checkerboard_novelty(gaussian_filter1d(by_lag, 1, axis=1), width)
