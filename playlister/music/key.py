"""The key of a piece: one of 12 major and 12 minor keys, named like "F# minor"."""

import numpy as np

from playlister.arrays import Floats
from playlister.features.analysis import PITCH_CLASSES

KEYS = tuple(f"{tonic} {mode}" for mode in ("major", "minor") for tonic in PITCH_CLASSES)

# From the tonic up: 1 for a note of the scale, 1 more in the tonic triad, and a half more for
# the tonic itself. In minor, the two sevenths share one place.
_NOTE_WEIGHTS = (
    (2.5, 0, 1, 0, 2, 1, 0, 2, 0, 1, 0, 1),
    (2.5, 0, 1, 2, 0, 1, 0, 2, 1, 0, 0.75, 0.25),
)


def key_from_profile(profile: Floats) -> str | None:
    """The key that best fits how much each pitch class sounds, shape (12,) with C first.

    A flat profile, such as that of silence, has no key.
    """
    return KEYS[int(_note_fit(profile).argmax())] if np.ptp(profile) > 0 else None


def _note_fit(profile: Floats) -> Floats:
    """The correlation of a profile with each of KEYS, shape (24,)."""
    templates = [np.roll(weights, tonic) for weights in _NOTE_WEIGHTS for tonic in range(12)]
    fit: Floats = np.corrcoef(profile, templates)[0, 1:]
    return fit
