"""Statistics over a window that slides along a series. These need numpy alone."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from playlister.arrays import Floats, Ints


class MovingMean:
    """Means of a series' rows over any span, each in constant time."""

    def __init__(self, series: Floats, dtype: type[np.floating[Any]] = np.float64) -> None:
        self._sums = np.zeros((len(series) + 1, *series.shape[1:]))
        self._sums[1:] = series
        self._sums.cumsum(axis=0, out=self._sums)
        self._dtype = dtype

    def __call__(self, steps: Ints, start: int, end: int) -> Floats:
        """For each of `steps`, the mean from `start` to `end` steps after it, inclusive.

        A span is cut at the ends, to no less than the outermost row.
        """
        first, last = ((steps + offset).clip(0, len(self._sums) - 2) for offset in (start, end))
        sums = (self._sums[last + 1] - self._sums[first]).astype(self._dtype, copy=False)
        means: Floats = (sums.T / (last + 1 - first).astype(self._dtype)).T
        return means


def sliding_mean(series: Floats, reach: int) -> Floats:
    """The mean of the rows within `reach` steps of each; near an end, of those that exist."""
    count, width = len(series), 2 * reach + 1
    sums = np.zeros((count + width, *series.shape[1:]))
    sums[reach + 1 :][:count] = series
    sums.cumsum(axis=0, out=sums)
    means: Floats = ((sums[width:] - sums[:count]).T / _window_sizes(count, reach)).T
    return means


@lru_cache(maxsize=3)
def _window_sizes(count: int, reach: int) -> Floats:
    steps = np.arange(count, dtype=float)
    sizes: Floats = np.minimum(steps, reach) + np.minimum(steps[::-1], reach) + 1
    return sizes


def windows_at(series: Floats, size: int, hop: int) -> Floats:
    """A view, shape (windows, size), with window i centred on step i * hop. Ends are zeros."""
    return sliding_window_view(np.pad(series, (size // 2, size - size // 2 - 1)), size)[::hop]
