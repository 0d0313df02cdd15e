"""Tempo from a novelty curve. The index uses this, so it needs numpy alone."""

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.sliding import sliding_mean, windows_at
from playlister.dsp.tempogram import at_lags, autocorrelations

TEMPI = np.geomspace(40, 240, 360)
_WINDOW_SECONDS = 8
_MULTIPLES = np.arange(1, 5)[:, np.newaxis]


def overall_tempo(novelty: Floats, frame_rate: float) -> float | None:
    """The BPM that best explains a whole curve, or None if it has no pulse."""
    seconds = len(novelty) / frame_rate
    if seconds < 2 or frame_rate < 10:
        return None
    accents = np.maximum(novelty - sliding_mean(novelty, round(frame_rate / 2)), 0)
    accents -= sliding_mean(accents, round(frame_rate))
    if accents.std() < 0.01:
        return None
    size = round(_WINDOW_SECONDS * frame_rate)
    correlation = autocorrelations(windows_at(accents, size, size // 2), size).sum(0, keepdims=True)
    comb = at_lags(correlation / correlation[0, 0], _MULTIPLES * 60 * frame_rate / TEMPI)[0].mean(0)
    best = np.argmax(comb * np.exp(-0.5 * np.log2(TEMPI / 110) ** 2))
    return float(TEMPI[best]) if comb[best] * np.sqrt(seconds) > 0.4 else None
