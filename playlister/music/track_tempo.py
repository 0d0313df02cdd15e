"""The tempo that the index stores, from the extractor's mel spectrogram."""

import numpy as np

from playlister.arrays import Floats
from playlister.music.tempo import overall_tempo


def track_tempo(mel_power: Floats, frame_rate: float) -> float | None:
    """The BPM of `mel_power`, shape (frames, bands), or None if it has no pulse."""
    levels = np.log(mel_power + np.float32(1e-3 * mel_power.mean() + 1e-4)) / 2
    return overall_tempo(np.maximum(np.diff(levels, axis=0), 0).mean(axis=1), frame_rate)
