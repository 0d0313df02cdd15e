"""The full measure: a map from descriptors and styles to a sphere, fitted to the library itself.

Each of the two is placed on a sphere of its own, and the squared distances are added. Fitted as one
more family, style would cost the descriptor its ear for an artist.
"""

import io
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.features.analysis import Descriptions
from playlister.features.style.network import STYLE_SIZE
from playlister.similarity.measures import STYLE
from playlister.similarity.space import Space
from playlister.similarity.weights import dimension_weights, shares
from playlister.similarity.whitening import fit_projection, robust_scale, standardise, unit

# Raised whenever the same descriptors would give different points, to drop cached ones.
METHOD_VERSION = 1
# The map is fitted to at most this many tracks, so that nothing is quadratic in the library.
SAMPLE_SIZE = 2048

STYLE_AXES = 32
# Of the styles of the popular music that the network learnt from: what a broad library has.
_BROAD_VARIANCE = 150
_HUB_NEIGHBOURS = 20
# A dimension fades out as the share of tracks that lack it goes from the first to the second.
_LACKING_SHARES = 0.05, 0.12
# Points are rounded to 16 bits, which halves the cache and makes them the same on every run.
_POINT_STEP = 2**-14
_OWN_AXIS_STEP = 2**-13
_GRID = 2**11  # products of unit vectors on this grid are whole numbers that float32 holds exactly


@dataclass(frozen=True)
class FullModel:
    """The fitted map. A model stored before there was style takes the defaults.

    Attributes:
        centre: Shape (dimensions,). With `scale`, it standardises a descriptor.
        projection: Shape (dimensions, axes).
        style_axes: Shape (STYLE_SIZE, axes), from `style_centre`.
        style_share: Style's part in a squared distance.
        anchors: Shape (sample, all axes). The sample's points, against which crowding is judged.
        sparsest: The isolation of the most isolated anchor.
    """

    centre: Floats
    scale: Floats
    projection: Floats
    style_centre: Floats | float = 0
    style_axes: Floats = field(default_factory=lambda: np.zeros((STYLE_SIZE, 0)))
    style_share: Floats | float = 0
    anchors: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    sparsest: Floats | float = 0

    def project(self, tracks: Descriptions) -> Ints:
        """Packed points for `unpack`, shape (n, all axes + 1)."""
        points = self.on_sphere(tracks)
        # A track in a crowd is near everything. Lifting it out along an axis of its own evens
        # out how often tracks are recommended, and the distance stays Euclidean.
        own_axis = (self.sparsest - _isolation(points, self.anchors)).clip(min=0) / 2
        # A style that is not known yet lies on that axis too, as far from any other as chance is.
        own_axis += self.style_share * ~tracks.have_style
        packed = np.column_stack([points / _POINT_STEP, own_axis / _OWN_AXIS_STEP])
        return np.rint(packed).astype("<i2")

    def space_of(self, tracks: Descriptions) -> Space:
        return unpack([(0, self.project(tracks))], len(tracks.styles))

    def on_sphere(self, tracks: Descriptions) -> Floats:
        used = np.flatnonzero(self.projection.any(axis=1))
        values = standardise(tracks.descriptors[:, used], self.centre[used], self.scale[used])
        styles = np.nan_to_num(tracks.styles.astype(np.float64) - self.style_centre)
        return np.hstack(
            [
                np.sqrt(1 - self.style_share) * unit(values @ self.projection[used]),
                np.sqrt(self.style_share) * unit(styles @ self.style_axes),
            ]
        )

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        np.savez_compressed(buffer, **vars(self))
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        return cls(**np.load(io.BytesIO(data), allow_pickle=False))


def fit(tracks: Descriptions, variations: Floats, weights: Mapping[str, float]) -> FullModel:
    """Fit to a sample of tracks, with a weight for each aspect that is to count."""
    style_centre, style_axes, share = _fit_style(tracks, weights)
    centre, scale = robust_scale(tracks.descriptors.astype(np.float64))
    values = standardise(tracks.descriptors, centre, scale)
    within = standardise(variations, 0, scale)
    factors = dimension_weights(weights) * _trust(tracks.descriptors)
    projection = _projection(values, within, factors, share)
    model = FullModel(centre, scale, projection, style_centre, style_axes, share)
    anchors = model.on_sphere(tracks).astype(np.float16)
    sparsest = _isolation(anchors, anchors).max()
    return replace(model, anchors=anchors, sparsest=sparsest)


def unpack(parts: Iterable[tuple[int, Ints]], count: int) -> Space:
    """A space of `count` rows, from results of `FullModel.project`, each with its first row.

    They are taken one at a time, so a large library's are never all in memory twice.
    """
    values = np.empty((0, 0), np.float32)
    for first, part in parts:
        if not values.size:
            # Column by column, since BLAS then finds distances in two thirds of the time.
            values = np.empty((count, part.shape[1]), np.float32, order="F")
        np.multiply(part, np.float32(_POINT_STEP), out=values[first : first + len(part)])
    return Space(values[:, :-1], values[:, -1] * np.float32(_OWN_AXIS_STEP / _POINT_STEP))


def _trust(descriptors: Floats) -> Floats:
    """From 1 to 0 for each dimension. One that many tracks lack would set those tracks apart."""
    trust: Floats = np.interp(np.isnan(descriptors).mean(axis=0), _LACKING_SHARES, (1, 0))
    return trust


def _projection(values: Floats, within: Floats, factors: Floats, style_share: float) -> Floats:
    used = np.flatnonzero(factors)
    if not len(used):
        return np.zeros((len(factors), 0), np.float16)
    weighted = (rows[:, used] * factors[used] for rows in (values, within))
    axes = fit_projection(*weighted, style_share=style_share) * factors[used, np.newaxis]
    # Rounded now to what is stored, so that a fresh model and a cached one agree exactly.
    projection = np.zeros((len(factors), axes.shape[1]), np.float16)
    projection[used] = axes / (np.abs(axes).max() or 1)
    return projection


def _fit_style(tracks: Descriptions, weights: Mapping[str, float]) -> tuple[Floats, Floats, float]:
    """The library's mean style, its principal axes, and style's share of a squared distance."""
    if not weights.get(STYLE):
        return np.zeros(STYLE_SIZE), np.zeros((STYLE_SIZE, 0)), 0
    styles = tracks.styles[tracks.have_style].astype(np.float64)
    centre = styles.sum(axis=0) / max(len(styles), 1)
    covariance = (styles - centre).T @ (styles - centre) / max(len(styles), 1)
    # In a library of one kind of music, what is left of style is largely noise: it counts for less.
    breadth = np.clip(np.trace(covariance) / _BROAD_VARIANCE, 1e-6, 1)
    share = shares({**weights, STYLE: weights[STYLE] * breadth**0.5})[STYLE]
    return centre, np.linalg.eigh(covariance)[1][:, -STYLE_AXES:], share


def _isolation(points: Floats, anchors: Floats) -> Floats:
    """Mean squared distance to the nearest anchors, less the very nearest, which may be itself."""
    count = min(_HUB_NEIGHBOURS, len(anchors) - 1)
    if count < 1:
        return np.zeros(len(points))
    first, second = (np.rint(rows.astype(np.float32) * _GRID) for rows in (points, -anchors))
    products = first @ second.T
    products.partition(count, axis=1)
    nearest = products[:, : count + 1].astype(np.float64) / _GRID**2
    result: Floats = 2 + 2 * (nearest.sum(axis=1) - nearest.min(axis=1)) / count
    return result
