"""A transcribed note."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

PITCHES = np.arange(21, 109)  # the piano's keys, A0 to C8, as MIDI numbers


@dataclass(frozen=True, order=True, slots=True)
class Note:
    """Times are in seconds. `pitch` and `velocity` are as in MIDI: 60 is C4, 127 the loudest."""

    onset: float
    offset: float
    pitch: int
    velocity: int

    def later(self, seconds: float) -> Self:
        return replace(self, onset=self.onset + seconds, offset=self.offset + seconds)
