"""Fit the linear map from descriptors to the axes on which they are compared.

It needs no labels. docs/how-it-works/similarity.md gives what each step adds.
"""

import numpy as np

from playlister.arrays import Floats

AXES = 128

_CLIP = 4  # standard deviations
_KIN = 3  # how many nearest tracks are taken to be of the same kind
_MIN_TRACKS_FOR_KIN = 50


def fit_projection(values: Floats, within: Floats, *, style_share: float) -> Floats:
    """Shape (dimensions, at most AXES), from standardised descriptors and their variations."""
    rows = np.vstack([values, within])
    if len(rows) < rows.shape[1] / 2:  # a small library needs few axes, and so fits fast
        basis = np.linalg.qr(rows.T)[0]
        projection = basis @ _discount_variation(within @ basis, values.shape[1])
    else:
        projection = _discount_variation(within, values.shape[1])
    projection = projection @ _main_axes(unit(values @ projection), 1 - style_share)
    result: Floats = projection @ _discount_kin(unit(values @ projection))
    return result


def robust_scale(descriptors: Floats) -> tuple[Floats, Floats]:
    """The mean and deviation with the extremes reined in, so that one freak moves neither.

    NaNs are passed over. A dimension that no track has gets an infinite deviation.
    """
    ordered = np.sort(descriptors, axis=0)  # which puts NaNs last
    known = ~np.isnan(ordered)
    count = known.sum(axis=0)
    trim = np.where(count >= 8, (count // 100).clip(min=1), 0)
    tamed = ordered.clip(*np.take_along_axis(ordered, np.stack([trim, count - 1 - trim]), axis=0))
    mean = tamed.sum(axis=0, where=known) / count.clip(min=1)
    variance = np.square(tamed - mean).sum(axis=0, where=known) / count.clip(min=1)
    # The floor is about the precision of a stored descriptor.
    return mean, np.where(count, np.sqrt(variance) + 2e-3, np.inf)


def standardise(values: Floats, centre: Floats | float, scale: Floats) -> Floats:
    """What is not known is taken to be average."""
    result: Floats = ((values - centre) / scale).clip(-_CLIP, _CLIP)
    result[np.isnan(result)] = 0
    return result


def unit(rows: Floats) -> Floats:
    result: Floats = rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-30)
    return result


def _discount_variation(within: Floats, dimensions: int) -> Floats:
    """What changes inside one song should count for little between songs."""
    return _whitening(within, shrinkage=2 * within.shape[1] / dimensions)


def _main_axes(points: Floats, stretch: float) -> Floats:
    """The principal axes. A full `stretch` scales each by the root of its deviation.

    The strong axes carry style and the weak ones the recording. So the more the network says of
    style, the less of the stretch is needed.
    """
    variances, axes = np.linalg.eigh(points.T @ points)
    result: Floats = (axes * variances.clip(min=0) ** (stretch / 4))[:, ::-1][:, :AXES]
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
