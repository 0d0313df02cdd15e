"""The chords and key that the index stores, from the extractor's pitch spectrogram."""

from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.music.chords.model_file import shipped_model
from playlister.music.key import key_from_chords

# The network hears about a second either side, so judging more frames adds little but cost.
_JUDGED_PER_SECOND = 2


@dataclass(frozen=True)
class TrackHarmony:
    """`chords` has shape (frames,): an index into TRIADS, or len(TRIADS) for no chord."""

    chords: Ints
    key: str | None


def track_harmony(pitch: Floats, frame_rate: float) -> TrackHarmony:
    """Run the `hmm` method on every few frames of `pitch`, shape (frames, len(PITCHES))."""
    model, step = shipped_model(), max(1, round(frame_rate / _JUDGED_PER_SECOND))
    judged = model.decode(model.observe(pitch, frame_rate, step=step), frame_rate / step)
    nearest = (np.arange(len(pitch)) + step // 2) // step
    chords = judged.take(nearest, mode="clip")
    return TrackHarmony(chords, key_from_chords(chords, frame_rate))
