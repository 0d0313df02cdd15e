"""The two directions in which points differ most."""

import numpy as np

from playlister.arrays import Floats


def on_main_axes(offsets: Floats, sample: Floats) -> Floats:
    """Positions of shape (n, 2), for `offsets` from the centre of a centred `sample`."""
    sample = sample.astype(np.float64)
    axes = np.linalg.eigh(sample.T @ sample)[1][:, :-3:-1]
    # Rounding decides which way an eigenvector points, so the sample's skew decides instead.
    skew = ((sample @ axes) ** 3).sum(axis=0)
    return np.asarray(offsets @ (axes * np.where(skew < 0, -1, 1)))
