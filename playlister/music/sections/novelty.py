"""The default evidence for boundaries: repetition, timbre and morphology together."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from playlister.arrays import Floats
from playlister.dsp.peak_picking import pick_peaks, sliding_max
from playlister.dsp.self_similarity import (
    checkerboard_novelty,
    recurrence,
    self_distances,
    smooth_diagonals,
    structure_novelty,
)
from playlister.music.sections.features import FRAME_RATE, SectionFeatures
from playlister.music.sections.morphology import MIN_LAG, SEQUENCE_REACH, repeat_edges
from playlister.music.sections.settings import BoundarySettings

_NEIGHBOURS = 0.03  # the share of the frames that each is taken to recur in
_TIMBRE_WEIGHT, _EDGE_WEIGHT, _ECHO_WEIGHT = 0.4, 0.5, 1.5  # beside 1 for repetition

_STARK_CONTRAST, _STARK_WEIGHT = 1.0, 10  # under 1% of pop songs' frames are this stark
_STILL_CONTRAST = 0.17  # steady noise stays below
_MIN_CHANGE = 0.1  # a held chord stays below

# Spans in frames.
_WIDTH = 3 * FRAME_RATE
_TIMBRE_WIDTH = 4 * FRAME_RATE
_SHARPENING_WIDTH = 0.75 * FRAME_RATE
_BACKGROUND_REACH = round(15 * FRAME_RATE)
_STILL_REACH = round(8 * FRAME_RATE)


def combined_novelty(features: SectionFeatures, settings: BoundarySettings) -> Floats:
    """Shape (frames,): a spike at each likely boundary, its height in standard deviations."""
    novelty = _relative_novelty(features, settings)
    # Standardising makes much of a drone's wavering, and little of plain changes that are many.
    contrast = checkerboard_novelty(features.both, _WIDTH) ** 2
    edge = round(2 * _WIDTH)  # nearer an end, even a loop shows contrast
    contrast[:edge] = contrast[-edge:] = 0
    novelty += _STARK_WEIGHT * np.maximum(contrast - _STARK_CONTRAST, 0)
    novelty[sliding_max(contrast, _STILL_REACH) < _STILL_CONTRAST] = 0
    change = checkerboard_novelty(features.both, 1)
    return _sharpened(novelty, change) * (change > _MIN_CHANGE)


def _relative_novelty(features: SectionFeatures, settings: BoundarySettings) -> Floats:
    distances = smooth_diagonals(self_distances(features.both), SEQUENCE_REACH)
    repeats = recurrence(distances, share=_NEIGHBOURS, min_lag=MIN_LAG)
    edges = gaussian_filter1d(repeat_edges(features, settings), FRAME_RATE)
    novelty = (
        _standardised(structure_novelty(np.sign(repeats), _WIDTH))
        + _TIMBRE_WEIGHT * _standardised(checkerboard_novelty(features.mfcc, _TIMBRE_WIDTH))
        + _EDGE_WEIGHT * _standardised(edges)
    )
    # What is a boundary in one verse is a boundary in the others.
    weights = repeats.sum(axis=1)
    novelty += _ECHO_WEIGHT * (repeats @ novelty) / (weights + 0.3 * weights.mean() + 1e-9)
    return np.asarray(novelty / (novelty.std() + 1e-9))


def _sharpened(novelty: Floats, change: Floats) -> Floats:
    """Only the peaks, each moved to the most abrupt `change` close by, such as a new chord."""
    peaks = pick_peaks(novelty, reach=1, threshold=0)
    distances = (np.arange(len(change)) - peaks[:, np.newaxis]) / _SHARPENING_WIDTH
    spikes = np.zeros(len(novelty))
    np.maximum.at(spikes, (change * np.exp(-(distances**2) / 2)).argmax(axis=1), novelty[peaks])
    return spikes


def _standardised(novelty: Floats) -> Floats:
    peaks: Floats = novelty - median_filter(novelty, 2 * _BACKGROUND_REACH + 1)
    return peaks / float(peaks.std() + 1e-9)
