"""The tempo that the index stores, from the extractor's mel spectrogram."""

import numpy as np

from playlister.arrays import Floats
from playlister.music.rhythm.groove import find_music, register_flux
from playlister.music.rhythm.tempo import MIN_SECONDS, Periodicity, overall_tempo, periodicity

_FRAME_RATE = 43  # faster frames are pooled down to about this
_LOWEST_FRAME_RATE = 10  # under three frames to a fast beat


def track_tempo(mel_power: Floats, frame_rate: float) -> float | None:
    """The BPM of `mel_power`, shape (frames, bands), or None if it has no pulse."""
    heard = track_periodicity(mel_power, frame_rate)
    return overall_tempo(heard) if heard else None


def track_periodicity(mel_power: Floats, frame_rate: float) -> Periodicity | None:
    """None if there is too little to go by. Neither gain nor silence changes the result."""
    if frame_rate < _LOWEST_FRAME_RATE or len(mel_power) < MIN_SECONDS * frame_rate:
        return None
    if (pool := round(frame_rate / _FRAME_RATE)) > 1:
        whole = mel_power[: len(mel_power) // pool * pool]
        mel_power, frame_rate = (
            whole.reshape(-1, pool, whole.shape[1]).mean(axis=1),
            frame_rate / pool,
        )
    music = find_music(mel_power, frame_rate)
    first, last = np.flatnonzero(music)[[0, -1]]
    if last - first < MIN_SECONDS * frame_rate:
        return None
    mel_power, music = mel_power[first : last + 1], music[first : last + 1]
    fluxes = register_flux(mel_power, music)
    return periodicity(fluxes, frame_rate, activity=float(fluxes[0, music].mean()))
