"""The chords and key that the index stores, from the extractor's pitch spectrogram."""

from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.features.passage import sounding
from playlister.music.chords.labels import NO_CHORD
from playlister.music.chords.model_file import shipped_model
from playlister.music.key import Key, find_key

# The network hears about a second either side, so judging more frames adds little but cost.
_JUDGED_PER_SECOND = 2
# It also judges a frame against the track, which this share of silence is enough to sway.
_MUCH_SILENCE = 0.1
_INAUDIBLE = 1e-3  # 60 dB under the loudest frame


@dataclass(frozen=True)
class TrackHarmony:
    """`chords` has shape (frames,): an index into TRIADS, or len(TRIADS) for no chord."""

    chords: Ints
    found: Key | None

    @property
    def key(self) -> str | None:
        return str(self.found) if self.found else None

    @property
    def key_confidence(self) -> float | None:
        return self.found.confidence if self.found else None


def track_harmony(pitch: Floats, frame_rate: float) -> TrackHarmony:
    """Run the `hmm` method on every few frames of `pitch`, shape (frames, len(PITCHES))."""
    model, step = shipped_model(), max(1, round(frame_rate / _JUDGED_PER_SECOND))
    observations = model.observe(pitch, frame_rate, step=step)
    nearest = ((np.arange(len(pitch)) + step // 2) // step).clip(max=len(observations) - 1)
    chords = model.decode(observations, frame_rate / step)[nearest]

    level = np.sqrt(np.vecdot(pitch, pitch))
    audible = level >= _INAUDIBLE * level.max()
    if audible.mean() < 1 - _MUCH_SILENCE:
        return TrackHarmony(chords, track_harmony(pitch[audible], frame_rate).found)
    heard = sounding(level)
    clarity = np.mean(observations[nearest[heard], :NO_CHORD].max(axis=1) ** 2)
    return TrackHarmony(chords, find_key(pitch[heard], chords[heard], float(clarity), frame_rate))
