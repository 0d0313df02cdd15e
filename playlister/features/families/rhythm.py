"""Rhythm: how fast the sound moves, and how regularly."""

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.spectrum import autocorrelations
from playlister.features.families.common import (
    centred_windows,
    changes,
    family,
    modulation_spectrum,
    numbered,
)
from playlister.features.passage import Passage

_BANDS = 5
_WINDOW_SECONDS = 5.94  # 256 frames by default
# The shortest and longest period, in seconds, of each metrical level.
_PERIODS = {
    "tatum": (0.09, 0.28),
    "beat": (0.28, 0.7),
    "slow_beat": (0.7, 1.63),
    "bar": (1.63, 4.6),
}


@family(numbered("band", _BANDS), numbered("rate", 15))
def level_modulation(passage: Passage) -> Floats:
    """How strongly each band's level swings, at rates from 0.2 to 15 Hz."""
    length = passage.frames_in(_WINDOW_SECONDS)
    return modulation_spectrum(passage.band_levels(_BANDS), length, length // 2, 15)


@family(numbered("mfcc", 12), numbered("rate", 5))
def mfcc_modulation(passage: Passage) -> Floats:
    """Likewise for the shape of the spectrum: the pace of notes and syllables."""
    length = passage.frames_in(_WINDOW_SECONDS / 2)
    return modulation_spectrum(passage.mfcc[:, :12], length, length, 5)


@family([*_PERIODS, "local_peak", "log_depth", "lag1", "lag2"], numbered("band", _BANDS))
def pulse_clarity(passage: Passage) -> Floats:
    """How well each band's onsets repeat at each metrical level, whatever the exact tempo."""
    levels = passage.band_levels(_BANDS)
    onsets = changes(levels, passage.frames_in(0.046)).clip(min=0)
    length = passage.frames_in(_WINDOW_SECONDS)
    local = autocorrelations(centred_windows(onsets, length, length // 2))
    local = local[..., : passage.frames_in(4.6) + 1]
    local /= local[..., :1] + 1e-6
    overall = local.mean(axis=0)

    lags = [
        slice(passage.frames_in(low), passage.frames_in(high) + 1)
        for low, high in _PERIODS.values()
    ]
    beyond_attack = passage.frames_in(0.19)
    return np.stack(
        [
            *(overall[:, level].max(axis=1) for level in lags),
            local[..., beyond_attack:].max(axis=2).mean(axis=0),
            np.log(overall[:, beyond_attack:].std(axis=1) + 1e-3),
            overall[:, 1],
            overall[:, 2],
        ]
    )
