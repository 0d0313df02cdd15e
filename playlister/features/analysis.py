"""What the library keeps of a track's sound: raw statistics, before any normalising."""

from dataclasses import dataclass

from playlister.arrays import Floats
from playlister.dsp.moments import MOMENTS
from playlister.features.frame import FRAME_FEATURES

PITCH_CLASSES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
TRIADS = tuple(f"{root}:{quality}" for quality in ("maj", "min") for root in PITCH_CLASSES)
KEYS = tuple(f"{tonic} {mode}" for mode in ("major", "minor") for tonic in PITCH_CLASSES)
MOMENT_NAMES = tuple(f"{feature}_{moment}" for feature in FRAME_FEATURES for moment in MOMENTS)


@dataclass(frozen=True)
class Analysis:
    """One track's statistics.

    Attributes:
        duration: Seconds.
        moments: Shape (50,), ordered as MOMENT_NAMES.
        chords: Shape (24,), the share of sounding time in each of TRIADS.
        descriptor: Shape (dimensions,), the feature families end to end.
        variation: Shape (dimensions,), how the descriptor changes within the track.
        excerpted: Whether only excerpts were heard.
        key_confidence: From 0 to 1.
        words: What it sounds like, the best fit first.
    """

    duration: float
    moments: Floats
    chords: Floats
    descriptor: Floats
    variation: Floats
    key: str | None
    tempo: float | None
    silent: bool
    excerpted: bool
    key_confidence: float | None = None
    words: tuple[str, ...] = ()
