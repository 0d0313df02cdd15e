"""The key of notes that are already known, such as those of a transcription."""

import numpy as np

from playlister.arrays import Floats
from playlister.features.analysis import KEYS

# From the tonic up: 1 for a note of the scale, 1 more in the tonic triad, and a half more for
# the tonic itself. In minor, the two sevenths share one place.
_MAJOR = (2.5, 0, 1, 0, 2, 1, 0, 2, 0, 1, 0, 1)
_MINOR = (2.5, 0, 1, 2, 0, 1, 0, 2, 1, 0, 0.75, 0.25)


def key_from_profile(profile: Floats) -> str | None:
    """The key that best fits how long each pitch class is played, shape (12,) with C first.

    A flat profile, such as that of silence, has no key.
    """
    if np.ptp(profile) == 0:
        return None
    scales = np.array([np.roll(scale, tonic) for scale in (_MAJOR, _MINOR) for tonic in range(12)])
    centred = scales - scales.mean(axis=1, keepdims=True)
    return KEYS[int((centred @ profile / np.linalg.norm(centred, axis=1)).argmax())]
