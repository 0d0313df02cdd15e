"""What the library keeps of a track's sound: raw statistics, before any normalising."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from playlister.arrays import Bools, Floats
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
        descriptor: Shape (dimensions,), the feature families end to end. It has NaN for what
            an encoder has spoilt.
        variation: Shape (dimensions,), how the descriptor changes within the track.
        style: Shape (STYLE_SIZE,), from the style network.
        excerpted: Whether only excerpts were heard.
        key_confidence: From 0 to 1.
        words: What it sounds like, the best fit first. There are none if none fits.
        genres: Shape (GENRES_SIZE,), from the network's second head.
    """

    duration: float
    moments: Floats
    chords: Floats
    descriptor: Floats
    variation: Floats
    style: Floats
    key: str | None
    tempo: float | None
    silent: bool
    excerpted: bool
    key_confidence: float | None = None
    words: tuple[str, ...] = ()
    genres: Floats | None = None


class Descriptions(NamedTuple):
    """What the full measure compares, for n tracks.

    Attributes:
        descriptors: Shape (n, dimensions).
        styles: Shape (n, STYLE_SIZE). NaN for a track that was analysed before there was style.
    """

    descriptors: Floats
    styles: Floats

    @classmethod
    def of(cls, analyses: Sequence[Analysis]) -> Self:
        return cls(
            np.array([a.descriptor for a in analyses]), np.array([a.style for a in analyses])
        )

    @property
    def have_style(self) -> Bools:
        """Shape (n,)."""
        return ~np.isnan(self.styles[:, 0])
