"""Smoothing over time, with spans in seconds whatever the frame rate."""

import numpy as np

from playlister.arrays import Floats, Ints


class MovingMean:
    """Means of rows over any span of time, each in constant time."""

    def __init__(self, rows: Floats, frame_rate: float) -> None:
        self._sums = np.zeros((len(rows) + 1, rows.shape[1]))
        self._sums[1:] = rows
        self._sums.cumsum(axis=0, out=self._sums)
        self._frame_rate = frame_rate

    def __call__(self, frames: Ints, start: float, end: float) -> Floats:
        """For each of `frames`, the mean from `start` to `end` seconds after it, inclusive.

        A span is cut at the ends, to no less than the outermost row.
        """
        first, last = (
            (frames + round(seconds * self._frame_rate)).clip(0, len(self._sums) - 2)
            for seconds in (start, end)
        )
        sums = (self._sums[last + 1] - self._sums[first]).astype(np.float32)
        means: Floats = sums / (last + 1 - first).astype(np.float32)[:, np.newaxis]
        return means
