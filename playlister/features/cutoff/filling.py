"""Predict, frame by frame, the values that a cut-off spoils from those that it leaves alone.

A passage is taken as one table, whose columns are its features, mel levels and octave shapes.
"""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from playlister.arrays import Bools, Floats
from playlister.dsp.filterbanks import mel_edges
from playlister.features.families.common import column_means
from playlister.features.frame import FRAME_FEATURES
from playlister.features.octaves import OCTAVE_EDGES
from playlister.features.passage import Passage
from playlister.features.settings import MEL_BANDS, AnalysisSettings

_MEL_EDGES = mel_edges(MEL_BANDS, 20, AnalysisSettings.sample_rate / 2)
_MEL_COLUMNS = slice(len(FRAME_FEATURES), len(FRAME_FEATURES) + MEL_BANDS)
_FLOOR = np.float32(1e-7)
_NOISE_FRAMES, _NOISE_TAPS = 2048, 5


class Filler(NamedTuple):
    """The model for one limit in Hz, with k clues and m spoilt columns.

    Attributes:
        between: Shape (k + 1, m), from the clues' means to the columns' means, biases last.
        within: Shape (k, m), the same for each frame's offset from those means.
        scatter: Shape (m, m), which gives noise the covariance of what `within` cannot predict.
    """

    limit: float
    between: Floats
    within: Floats
    scatter: Floats

    def __call__(self, passage: Passage) -> Passage:
        values, given = table(passage), clues(passage, self.limit)
        mean = column_means(given)
        # Without noise, these columns would follow the others more closely than in any recording.
        noise = _noise()[:, : len(self.scatter)] @ self.scatter
        values[:, ~intact(self.limit)] = (
            (mean @ self.between[:-1] + self.between[-1])
            + (given - mean) @ self.within
            + noise[np.arange(len(values)) % _NOISE_FRAMES]
        )
        return replace(
            passage,
            features=values[:, : _MEL_COLUMNS.start],
            mel_power=np.exp(values[:, _MEL_COLUMNS].clip(max=20)),
            octave_shape=values[:, _MEL_COLUMNS.stop :],
        )


def table(passage: Passage) -> Floats:
    """Shape (frames, 64)."""
    return np.hstack([passage.features, np.log(passage.mel_power + _FLOOR), passage.octave_shape])


def intact(limit: float) -> Bools:
    """Which columns of `table` hardly depend on what lies above `limit` Hz."""
    octaves = np.array(OCTAVE_EDGES[1:]) <= limit
    features = np.isin(FRAME_FEATURES, ("rms", "peak_amplitude"))
    return np.concatenate([features, _MEL_EDGES[2:] <= limit, octaves, octaves])


def clues(passage: Passage, limit: float) -> Floats:
    """The intact columns, and sums over their bands such as the spoilt features are made of."""
    known = intact(limit)
    power = passage.mel_power[:, known[_MEL_COLUMNS]] + _FLOOR
    khz = _MEL_EDGES[1:-1][known[_MEL_COLUMNS]] / 1000
    weights = np.stack([khz**0, khz, khz**2, khz > 2, khz**6], axis=1, dtype=np.float32)
    sums = power @ weights, np.sqrt(power) @ weights[:, :3]
    return np.hstack([table(passage)[:, known], *map(np.log, sums)])


@cache
def _noise() -> Floats:
    """Of variance 1, and as smooth in time as what it stands in for."""
    # The legacy generator, whose numbers never change, since descriptors are stored.
    white = np.random.RandomState(0).standard_normal((_NOISE_FRAMES, 64))
    taps = 0.6 ** np.arange(_NOISE_TAPS)
    smooth = sum(tap * np.roll(white, lag, axis=0) for lag, tap in enumerate(taps))
    return np.asarray(smooth / np.linalg.norm(taps), np.float32)
