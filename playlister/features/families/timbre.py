"""Timbre: what the instruments and the production sound like."""

import numpy as np

from playlister.arrays import Floats
from playlister.features.families.common import (
    MOMENT_SCALES,
    changes,
    family,
    log_covariance,
    numbered,
    pairs,
    scaled_moments,
)
from playlister.features.frame import FRAME_FEATURES
from playlister.features.octaves import OCTAVE_NAMES
from playlister.features.passage import MFCCS, Passage

_SHAPE_NAMES = [f"{kind}_{name}" for kind in ("contrast", "peakiness") for name in OCTAVE_NAMES]
# Brings each frame feature's usual swing near 1, as a matrix logarithm is not scale-free.
_FEATURE_SCALES = {
    "autocorrelation": 0.5,
    "peak_amplitude": 3,
    "spectral_spread": 2,
    "spectral_smoothness": 8,
    "spectral_asymmetry": 2,
    "band_energy_ratio": 0.5,
}
_TEXTURE_SCALES = np.array(
    [_FEATURE_SCALES.get(name, 1) for name in FRAME_FEATURES]
    + [6] * len(OCTAVE_NAMES)
    + [3] * len(OCTAVE_NAMES),
    np.float32,
)


@family(MOMENT_SCALES, FRAME_FEATURES)
def frame_moments(passage: Passage) -> Floats:
    return scaled_moments(passage.features)


@family(MOMENT_SCALES, numbered("mfcc", 20))
def mfcc_moments(passage: Passage) -> Floats:
    return scaled_moments(passage.mfcc[:, :20])


@family(pairs(numbered("mfcc", MFCCS)))
def mfcc_covariance(passage: Passage) -> Floats:
    """Which parts of the spectrum move together: the best single sign of the same artist."""
    return log_covariance(passage.mfcc, 1e-3)


@family(pairs(numbered("mfcc", 14)))
def mfcc_change_covariance(passage: Passage) -> Floats:
    """The same for change over 50 ms, which tells attacks and vibrato apart."""
    return log_covariance(changes(passage.mfcc[:, :14], passage.frames_in(0.046)), 1e-3)


@family(MOMENT_SCALES[:2], _SHAPE_NAMES)
def octave_shape(passage: Passage) -> Floats:
    return scaled_moments(passage.octave_shape)[:2]


@family(pairs([*FRAME_FEATURES, *_SHAPE_NAMES]))
def texture_covariance(passage: Passage) -> Floats:
    """How brightness, loudness and noisiness move together."""
    texture = np.hstack([passage.features, passage.octave_shape])
    return log_covariance(texture * _TEXTURE_SCALES, 1e-4)
