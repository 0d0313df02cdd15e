"""A transcribed note."""

from dataclasses import dataclass

import numpy as np

from playlister.features.analysis import PITCH_CLASSES

PITCHES = np.arange(21, 109)  # the piano's keys, A0 to C8, as MIDI numbers


@dataclass(frozen=True, order=True, slots=True)
class Note:
    """Times are in seconds. `pitch` and `velocity` are as in MIDI: 60 is C4, 127 the loudest."""

    onset: float
    offset: float
    pitch: int
    velocity: int


def pitch_name(pitch: int) -> str:
    """60 is C4."""
    return f"{PITCH_CLASSES[pitch % 12]}{pitch // 12 - 1}"
