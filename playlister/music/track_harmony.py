"""The chords and key that the index stores, from the extractor's pitch spectrogram."""

from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.features.analysis import TRIADS
from playlister.features.pitch import fold_to_chroma

_QUIET = 0.01  # 40 dB below the loudest frame


@dataclass(frozen=True)
class TrackHarmony:
    """`chords` has shape (frames,): an index into TRIADS, or len(TRIADS) for no chord."""

    chords: Ints
    key: str | None


def track_harmony(pitch: Floats, frame_rate: float) -> TrackHarmony:
    """Label each frame of `pitch`, shape (frames, len(PITCHES)), with the nearest binary triad."""
    chroma = fold_to_chroma(pitch)
    templates = np.zeros((len(TRIADS), 12))
    for index in range(len(TRIADS)):
        third = 4 if index < 12 else 3
        templates[index, (index + np.array([0, third, 7])) % 12] = 1
    level = chroma.sum(axis=1)
    nearest = (chroma @ templates.T).argmax(axis=1)
    return TrackHarmony(np.where(level > _QUIET * level.max(), nearest, len(TRIADS)), None)
