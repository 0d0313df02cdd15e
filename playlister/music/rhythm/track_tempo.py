"""The tempo that the index stores, from the extractor's mel spectrogram."""

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.filterbanks import mel_edges
from playlister.music.rhythm.tempo import octave_weights, overall_tempo

_FRAME_RATE = 43  # faster frames are pooled down to about this
_LOWEST_FRAME_RATE = 10  # under three frames to a fast beat
_KNEE = 0.003  # of the mean power; compression is logarithmic above it
_LOWEST_KNEE = 1e-5
# Brings the curve to the size of the flux of `novelty.beat_cues`, as the prior expects.
_SCALE = 0.22


def track_tempo(mel_power: Floats, frame_rate: float) -> float | None:
    """The BPM of `mel_power`, shape (frames, bands), or None if it has no pulse."""
    pool = max(1, round(frame_rate / _FRAME_RATE))
    frames, bands = len(mel_power) // pool, mel_power.shape[1]
    if frame_rate < _LOWEST_FRAME_RATE or frames < 3:
        return None
    if pool > 1:
        mel_power = mel_power[: frames * pool].reshape(frames, pool, bands).mean(axis=1)
    levels = np.log(mel_power + np.float32(max(_KNEE * float(mel_power.mean()), _LOWEST_KNEE)))
    # A rise above both earlier frames, since partials that share a band make it flutter.
    rises = np.maximum(levels[2:] - np.maximum(levels[1:-1], levels[:-2]), 0)
    flux = _SCALE * (rises @ octave_weights(mel_edges(bands, 20, 11025)))
    return overall_tempo(flux, frame_rate / pool)
