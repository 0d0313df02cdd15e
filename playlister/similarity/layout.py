"""Lay points out on a plane so that neighbours stay together, however many there are.

t-SNE places a sample, the landmarks. Every other point goes among its nearest landmarks.
"""

import numpy as np
from sklearn.manifold import TSNE
from threadpoolctl import threadpool_limits

from playlister.arrays import Floats, Ints
from playlister.similarity.main_axes import on_main_axes

_LANDMARKS = 1500
_NEIGHBOURS = 8
_BATCH = 2048
_REACH, _STEP = 0.3, 0.04  # in standard deviations of the landmarks' places
_NUDGE = 0.003  # likewise: far more than rounding, and too little to part neighbours


def lay_out(points: Floats, sample: Ints) -> Floats:
    """Positions of shape (n, 2), stretched to fill a square from 0 to 1.

    Args:
        points: Shape (n, dimensions).
        sample: Rows of which any first few are an even sample.
    """
    rows = sample[:_LANDMARKS]
    landmarks = points[rows]
    anchors = _embed(landmarks)
    places = np.empty((len(points), 2), np.float32)
    if len(rows) < len(points):
        for first in range(0, len(points), _BATCH):
            batch = slice(first, first + _BATCH)
            places[batch] = _among(points[batch], landmarks, anchors)
    places[rows] = anchors
    low, high = places.min(axis=0), places.max(axis=0)
    return np.asarray((places - (low + high) / 2) / np.maximum(high - low, 1e-3) + 0.5)


def _embed(points: Floats) -> Floats:
    # t-SNE has nothing to arrange in so few.
    if len(np.unique(points, axis=0)) < 4:
        turns = 2 * np.pi * np.arange(len(points)) / len(points)
        return np.column_stack([np.cos(turns), np.sin(turns)])
    perplexity = min(30, (len(points) - 1) / 3)
    tsne = TSNE(perplexity=perplexity, max_iter=500, init=_start(points), random_state=0)
    # Its threads spin while they wait for each other, which takes many times longer on busy cores.
    with threadpool_limits(1, "openmp"):
        places = tsne.fit_transform(points)
    # t-SNE draws copies, and the tracks of a tiny library, all the way onto each other.
    return np.asarray(places + _NUDGE * places.std() * _scatter(len(points)))


def _start(points: Floats) -> Floats:
    """The two main axes, at the small scale that t-SNE starts from, with no two points on one."""
    offsets = points - points.mean(axis=0, dtype=np.float64)
    places = on_main_axes(offsets, offsets)
    return np.asarray(1e-4 * (places / places.std() + _NUDGE * _scatter(len(points))), np.float32)


def _scatter(count: int) -> Floats:
    return np.random.default_rng(0).standard_normal((count, 2))


def _among(points: Floats, landmarks: Floats, anchors: Floats) -> Floats:
    """A weighted mean of the nearest landmarks' places, and a step aside."""
    squared = np.vecdot(landmarks, landmarks) - 2 * points @ landmarks.T  # less a constant a row
    near = np.argpartition(squared, _NEIGHBOURS, axis=1)[:, :_NEIGHBOURS]
    excess = np.take_along_axis(squared, near, axis=1)
    excess -= excess.min(axis=1, keepdims=True)
    weights = np.exp(-excess / (excess.mean(axis=1, keepdims=True) + 1e-12))

    # One that lies far across the map would drag the point into the empty space between.
    nearest, spread = squared.argmin(axis=1), anchors.std()
    apart = np.linalg.norm(anchors[near] - anchors[nearest, np.newaxis], axis=2)
    weights *= np.exp(-((apart / (_REACH * spread)) ** 2))
    means = np.einsum("nk,nkd->nd", weights / weights.sum(axis=1, keepdims=True), anchors[near])

    # Means pile up. Points that leave their landmark the same way step the same way.
    ways = points - landmarks[nearest]
    ways /= np.linalg.norm(ways, axis=1, keepdims=True) + 1e-12
    steps = ways @ np.random.default_rng(0).standard_normal((points.shape[1], 2))
    return np.asarray(means + _STEP * spread * steps)
