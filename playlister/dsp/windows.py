"""Analysis windows. All are symmetric: sample n of N lies at n / (N - 1)."""

from collections.abc import Callable, Sequence

import numpy as np

from playlister.arrays import Floats

# Each takes the sample numbers n and the length N.
WINDOWS: dict[str, Callable[[Floats, int], Floats]] = {
    "hann": lambda n, size: 0.5 - 0.5 * np.cos(2 * np.pi * n / (size - 1)),
    "hamming": lambda n, size: 0.54 - 0.46 * np.cos(2 * np.pi * n / (size - 1)),
    "bartlett": lambda n, size: 1 - np.abs((2 * n - (size - 1)) / size),
    "welch": lambda n, size: 1 - ((2 * n - (size - 1)) / (size - 1)) ** 2,
    "sine": lambda n, size: np.sin(np.pi * n / (size - 1)),
    "rectangular": lambda n, size: np.ones(size),
}


def make_window(shape: str | Sequence[float], size: int) -> Floats:
    """A float32 window of `size` samples, by name or interpolated from a list of points."""
    n = np.arange(size, dtype=np.float64)
    if isinstance(shape, str):
        return WINDOWS[shape](n, size).astype(np.float32)
    return np.interp(n, np.linspace(0, size - 1, len(shape)), shape).astype(np.float32)
