"""The full measure: a linear map from descriptors to a sphere, fitted to the library itself.

It needs no labels. docs/similarity.md gives what each step adds.
"""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.similarity.space import Space

# Raised whenever the same descriptors would give different points, to drop cached ones.
METHOD_VERSION = 1
# The map is fitted to at most this many tracks, so that nothing is quadratic in the library.
SAMPLE_SIZE = 2048
AXES = 128

_CLIP = 4  # standard deviations
_HUB_NEIGHBOURS = 20
_KIN = 3  # how many nearest tracks are taken to be of the same kind
_MIN_TRACKS_FOR_KIN = 50
# Points are rounded to 16 bits, which halves the cache and makes them the same on every run.
_POINT_STEP = 2**-14
_OWN_AXIS_STEP = 2**-13


@dataclass(frozen=True)
class FullModel:
    """The fitted map.

    Attributes:
        centre: Shape (dimensions,). With `scale`, it standardises a descriptor.
        projection: Shape (dimensions, AXES).
        anchors: Shape (sample, AXES). The sample's points, against which crowding is judged.
        sparsest: The isolation of the most isolated anchor.
    """

    centre: Floats
    scale: Floats
    projection: Floats
    anchors: Floats
    sparsest: Floats

    def project(self, descriptors: Floats) -> Ints:
        """Packed points for `unpack`, shape (n, AXES + 1), from shape (n, dimensions)."""
        points = _unit(_standardise(descriptors, self.centre, self.scale) @ self.projection)
        # A track in a crowd is near everything. Lifting it out along an axis of its own evens
        # out how often tracks are recommended, and the distance stays Euclidean.
        own_axis = (self.sparsest - _isolation(points, self.anchors)).clip(min=0) / 2
        packed = np.column_stack([points / _POINT_STEP, own_axis / _OWN_AXIS_STEP])
        return np.rint(packed).astype("<i2")

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        np.savez(buffer, **vars(self))
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        return cls(**np.load(io.BytesIO(data), allow_pickle=False))


def fit(descriptors: Floats, variations: Floats, weights: Floats) -> FullModel:
    """Fit to a sample, shape (n, dimensions), with a weight for each dimension."""
    centre, scale = _robust_scale(descriptors.astype(np.float64))
    used = weights > 0
    values = (_standardise(descriptors, centre, scale) * weights)[:, used]
    within = (_standardise(variations, 0, scale) * weights)[:, used]

    basis = _span(np.vstack([values, within]))
    projection = basis @ _discount_variation(within @ basis, values.shape[1])
    projection = projection @ _main_axes(_unit(values @ projection))
    projection = projection @ _discount_kin(_unit(values @ projection))

    # Rounded now to what is stored, so that a fresh model and a cached one agree exactly.
    projection *= weights[used, np.newaxis]
    padded = np.zeros((len(weights), AXES), np.float16)
    padded[used, : projection.shape[1]] = projection / (np.abs(projection).max() or 1)
    anchors = _unit(_standardise(descriptors, centre, scale) @ padded).astype(np.float16)
    sparsest = _isolation(anchors.astype(np.float64), anchors).max()
    return FullModel(centre, scale, padded, anchors, np.asarray(sparsest))


def dimension_weights(aspect_weights: Mapping[str, float]) -> Floats:
    """Each family counts as its weight says, however many dimensions it has."""
    from playlister.features.descriptor import FAMILIES  # a query finds the model cached

    return np.concatenate(
        [
            np.full(size, aspect_weights.get(member.aspect, 0) * member.weight / np.sqrt(size))
            for member in FAMILIES.values()
            for size in [len(member.family.dimensions)]
        ]
    )


def unpack(parts: Sequence[Ints]) -> Space:
    """One space from the results of `FullModel.project`, end to end."""
    # Column by column, since BLAS then finds distances to one point in two thirds of the time.
    points = np.empty((sum(map(len, parts)), AXES), np.float32, order="F")
    first = 0
    for part in parts:
        np.multiply(part[:, :AXES], np.float32(_POINT_STEP), out=points[first : first + len(part)])
        first += len(part)
    own_axis = np.concatenate([part[:, AXES] for part in parts]) * np.float32(_OWN_AXIS_STEP)
    return Space(points, own_axis)


def _robust_scale(descriptors: Floats) -> tuple[Floats, Floats]:
    """The mean and deviation with the extremes reined in, so that one freak moves neither."""
    count = len(descriptors)
    trim = max(1, count // 100) if count >= 8 else 0
    ordered = np.sort(descriptors, axis=0)
    tamed = ordered.clip(ordered[trim], ordered[count - 1 - trim])
    # The floor is about the precision of a stored descriptor.
    return tamed.mean(axis=0), tamed.std(axis=0) + 2e-3


def _standardise(values: Floats, centre: Floats | float, scale: Floats) -> Floats:
    result: Floats = ((values - centre) / scale).clip(-_CLIP, _CLIP)
    return result


def _span(rows: Floats) -> Floats:
    """An orthonormal basis that holds the rows. A small library needs few axes, and fits fast."""
    return np.linalg.qr(rows.T)[0] if len(rows) < rows.shape[1] / 2 else np.eye(rows.shape[1])


def _discount_variation(within: Floats, dimensions: int) -> Floats:
    """What changes inside one song should count for little between songs."""
    return _whitening(within, shrinkage=2 * within.shape[1] / dimensions)


def _main_axes(points: Floats) -> Floats:
    """The principal axes, each stretched by the root of its deviation.

    The strong axes carry style and the weak ones mostly the accidents of a recording.
    """
    variances, axes = np.linalg.eigh(points.T @ points)
    result: Floats = (axes * variances.clip(min=0) ** 0.25)[:, ::-1][:, :AXES]
    return result


def _discount_kin(points: Floats) -> Floats:
    """A track's nearest few are mostly of its kind, so how it differs from them matters less."""
    if len(points) < _MIN_TRACKS_FOR_KIN:
        return np.eye(points.shape[1])
    kin = np.argsort(-points @ points.T, axis=1, kind="stable")[:, 1 : _KIN + 1]
    return _whitening(
        (points[:, np.newaxis] - points[kin]).reshape(-1, points.shape[1]), shrinkage=1
    )


def _whitening(nuisance: Floats, *, shrinkage: float) -> Floats:
    """A matrix that shrinks the directions in which these rows vary.

    `shrinkage` times their mean variance is added in every direction, since they are a small
    sample of a large space.
    """
    covariance = nuisance.T @ nuisance / len(nuisance)
    ridge = shrinkage * np.trace(covariance) / len(covariance) + 1e-12
    return np.linalg.inv(np.linalg.cholesky(covariance / ridge + np.eye(len(covariance)))).T


def _isolation(points: Floats, anchors: Floats) -> Floats:
    """Mean squared distance to the nearest anchors, less the very nearest, which may be itself."""
    count = min(_HUB_NEIGHBOURS, len(anchors) - 1)
    if count < 1:
        return np.zeros(len(points))
    nearest = np.partition(points @ -anchors.T, count, axis=1)[:, : count + 1]
    result: Floats = 2 + 2 * (nearest.sum(axis=1) - nearest.min(axis=1)) / count
    return result


def _unit(rows: Floats) -> Floats:
    result: Floats = rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-30)
    return result
