"""The five moments of a series, in one pass and constant memory."""

import numpy as np

from playlister.arrays import Floats

MOMENTS = ("mean", "variance", "std", "skewness", "kurtosis")


class RunningMoments:
    """Moments of each column of the rows added so far.

    Powers are summed in float64 about the first batch's mean, which keeps the sums small
    enough that they do not cancel.
    """

    def __init__(self, columns: int) -> None:
        self._count = 0
        self._origin = np.zeros(columns)
        self._sums = np.zeros((4, columns))

    def add(self, rows: Floats) -> None:
        """Take in rows of shape (n, columns)."""
        if not self._count:
            self._origin = rows.mean(axis=0, dtype=np.float64)
        offsets = rows - self._origin
        squares = offsets * offsets
        self._sums += np.stack([offsets, squares, squares * offsets, squares * squares]).sum(axis=1)
        self._count += len(rows)

    def result(self) -> Floats:
        """Shape (columns, 5), ordered as MOMENTS. These are population moments.

        Kurtosis is m4 / std^4, so 3 for a Gaussian. A constant has skewness and kurtosis 0.
        """
        shift, raw2, raw3, raw4 = self._sums / max(self._count, 1)
        mean = self._origin + shift
        m2 = np.maximum(raw2 - shift**2, 0)
        m3 = raw3 - 3 * shift * raw2 + 2 * shift**3
        m4 = raw4 - 4 * shift * raw3 + 6 * shift**2 * raw2 - 3 * shift**4
        varies = m2 > (1e-7 * mean) ** 2 + 1e-60  # beyond the rounding of float32
        divisor = np.where(varies, m2, 1)
        shape = [varies * m3 / divisor**1.5, varies * m4 / divisor**2]
        return np.stack([mean, m2, np.sqrt(m2), *shape], axis=1)
