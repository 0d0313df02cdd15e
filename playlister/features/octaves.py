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
        self._means = np.zeros((len(frequencies), len(OCTAVE_NAMES)), np.float32)
        for column, (low, high) in enumerate(pairwise(edges)):
            high = max(high, low + 1)
            self._means[low:high, column] = 1 / (high - low)

    def __call__(self, magnitude: Floats, power: Floats, logs: Floats) -> tuple[Floats, Floats]:
        """Contrast, log(RMS / mean), and peakiness, log(mean / geometric mean); each (n, 7)."""
        floor = np.float32(MAGNITUDE_FLOOR)
        means = magnitude @ self._means + floor
        rms = np.sqrt(power @ self._means) + floor
        # An octave far under the frame's loudest holds only the codec's noise, so it fades to 0.
        audible = rms / (rms + _MASKED * rms.max(axis=1, keepdims=True))
        return audible * np.log(rms / means), audible * (np.log(means) - logs @ self._means)
