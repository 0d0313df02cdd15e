"""Find the peaks of a curve."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from playlister.arrays import Floats, Ints


def sliding_max(curve: Floats, reach: int) -> Floats:
    """The largest value within `reach` steps of each."""
    maxima: Floats = maximum_filter1d(curve, 2 * reach + 1, mode="nearest")
    return maxima


def pick_peaks(curve: Floats, *, reach: int, threshold: Floats | float) -> Ints:
    """The steps that exceed `threshold` and top everything within `reach`. Of ties, the first."""
    peaks = np.flatnonzero((curve > threshold) & (curve == sliding_max(curve, reach)))
    return peaks[np.diff(peaks, prepend=-reach - 1) > reach]
