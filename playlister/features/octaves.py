"""How tonal each octave of a frame is: a few peaks, or noise."""

from itertools import pairwise

import numpy as np

from playlister.arrays import Floats
from playlister.features.frame import MAGNITUDE_FLOOR

OCTAVE_EDGES = (20, 150, 300, 600, 1200, 2400, 4800, 10000)  # Hz
OCTAVE_NAMES = tuple(f"{low}hz" for low in OCTAVE_EDGES[:-1])
_MASKED = 1e-3


class OctaveShape:
    def __init__(self, frequencies: Floats) -> None:
        edges = np.searchsorted(frequencies, OCTAVE_EDGES).clip(max=len(frequencies) - 1).tolist()
        # With short frames or a low rate an octave may hold no bin; it then borrows one.
        self._bands = [slice(low, max(high, low + 1)) for low, high in pairwise(edges)]
        self._means = np.zeros((len(frequencies), len(self._bands)), np.float32)
        for column, band in enumerate(self._bands):
            self._means[band, column] = 1 / (band.stop - band.start)

    def __call__(self, magnitude: Floats, logs: Floats) -> tuple[Floats, Floats]:
        """Contrast, log(peak / mean), and peakiness, log(mean / geometric mean); each (n, 7)."""
        floor = np.float32(MAGNITUDE_FLOOR)
        means = magnitude @ self._means + floor
        starts = [band.start for band in self._bands]
        peaks = np.maximum.reduceat(magnitude[:, : self._bands[-1].stop], starts, axis=1) + floor
        # An octave far under the frame's peak holds only the codec's noise, so it fades to 0.
        audible = peaks / (peaks + _MASKED * peaks.max(axis=1, keepdims=True))
        return audible * np.log(peaks / means), audible * (np.log(means) - logs @ self._means)
