"""The tempo that the index stores, from the extractor's mel spectrogram."""

from collections.abc import Sequence

import numpy as np

from playlister.arrays import Floats
from playlister.music.rhythm.groove import find_music, register_flux
from playlister.music.rhythm.periodicity import Windows
from playlister.music.rhythm.tempo import MIN_SECONDS, Pulse, overall_tempo

_FRAME_RATE = 43  # faster frames are pooled down to about this
_LOWEST_FRAME_RATE = 10  # under three frames to a fast beat
_SHORTEST_RUN = 5  # seconds; the shorter excerpts of a short track follow each other with no gap


def track_tempo(mel_power: Floats, frame_rate: float, joins: Sequence[int] = ()) -> float | None:
    """The BPM of `mel_power`, shape (frames, bands), or None if it has no pulse.

    `joins` are the frames before which time jumps. Neither gain nor silence changes the result.
    """
    pulse = track_pulse(mel_power, frame_rate, joins)
    return overall_tempo(pulse) if pulse else None


def track_pulse(mel_power: Floats, frame_rate: float, joins: Sequence[int] = ()) -> Pulse | None:
    """None if there is too little to go by."""
    if frame_rate < _LOWEST_FRAME_RATE or len(mel_power) < MIN_SECONDS * frame_rate:
        return None
    if (pool := max(1, round(frame_rate / _FRAME_RATE))) > 1:
        whole = mel_power[: len(mel_power) // pool * pool]
        mel_power, frame_rate = (
            whole.reshape(-1, pool, whole.shape[1]).mean(axis=1),
            frame_rate / pool,
        )
    music = find_music(mel_power, frame_rate)
    first, last = np.flatnonzero(music)[[0, -1]]
    if last - first < MIN_SECONDS * frame_rate:
        return None
    kept = slice(first, last + 1)
    fluxes = register_flux(mel_power[kept], music[kept])

    starts = np.array([0, *joins]) // pool - first
    run = int(np.median(np.diff(starts))) if joins else 0
    if run >= _SHORTEST_RUN * frame_rate:
        starts = starts[(starts > -run) & (starts < fluxes.shape[1])]
        windows = Windows.on_runs(starts, run, frame_rate)
    else:
        windows = Windows.sliding(fluxes.shape[1], frame_rate, seconds_apart=4)
    return Pulse.of(fluxes, windows, activity=float(fluxes[0, music[kept]].mean()))
