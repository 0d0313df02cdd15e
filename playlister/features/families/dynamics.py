"""Dynamics: how far and how suddenly the loudness changes."""

import numpy as np

from playlister.arrays import Floats
from playlister.features.families.common import changes, family, numbered
from playlister.features.frame import FRAME_FEATURES
from playlister.features.passage import Passage

_BANDS = 10
_CHANGE_PERCENTILES = (2, 10, 30, 50, 70, 90, 98)
_SPAN_SECONDS = (0.02, 0.37, 1.5)


@family(numbered("band", _BANDS), [f"p{percentile}" for percentile in _CHANGE_PERCENTILES])
def attack_and_decay(passage: Passage) -> Floats:
    """The spread of each band's rises and falls over 70 ms: struck notes rise fast, fall slowly."""
    steps = changes(passage.band_levels(_BANDS), passage.frames_in(0.07))
    return np.arcsinh(3 * _percentiles(steps.T, _CHANGE_PERCENTILES))


@family([f"over_{seconds}s" for seconds in _SPAN_SECONDS], ["range", "quartile_range", "lean"])
def loudness_range(passage: Passage) -> Floats:
    """How widely the loudness ranges, heard over a frame, a beat and a bar."""
    power = np.exp(2 * passage.features[:, FRAME_FEATURES.index("rms")])
    rows = []
    for seconds in _SPAN_SECONDS:
        span = min(passage.frames_in(seconds), len(power))
        level = np.log(power[: len(power) // span * span].reshape(-1, span).mean(axis=1)) / 2
        lowest, low, median, high, highest = _percentiles(level, (5, 25, 50, 75, 95))
        rows.append(
            [np.log(highest - lowest + 0.01), np.log(high - low + 0.01), median - level.mean()]
        )
    return np.array(rows)


def _percentiles(values: Floats, percentiles: tuple[int, ...]) -> Floats:
    """Along the last axis. One vectorised sort is quicker than `np.percentile`."""
    ranks = np.rint(np.array(percentiles) / 100 * (values.shape[-1] - 1)).astype(int)
    return np.sort(np.ascontiguousarray(values))[..., ranks]
