"""Statistics over a window that slides along a series. These need numpy alone."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from playlister.arrays import Floats


def sliding_mean(series: Floats, reach: int) -> Floats:
    """The mean of the rows within `reach` steps of each; near an end, of those that exist."""
    sums = np.zeros((len(series) + 1, *series.shape[1:]))
    np.cumsum(series, axis=0, dtype=np.float64, out=sums[1:])
    steps = np.arange(len(series))
    first, last = np.maximum(steps - reach, 0), np.minimum(steps + reach + 1, len(series))
    means: Floats = ((sums[last] - sums[first]).T / (last - first)).T
    return means


def windows_at(series: Floats, size: int, hop: int) -> Floats:
    """A view, shape (windows, size), with window i centred on step i * hop. Ends are zeros."""
    return sliding_window_view(np.pad(series, (size // 2, size - size // 2 - 1)), size)[::hop]
