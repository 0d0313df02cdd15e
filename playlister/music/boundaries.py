"""Where sections begin. A method scores every frame, and then picks boundaries from the scores."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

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
from playlister.music.morphology import merge_close, repeat_edges
from playlister.music.section_features import FRAME_RATE, SectionFeatures
from playlister.music.section_settings import BoundarySettings

_SHORT_CLIP = 15  # seconds
# Matrices cover at most this many frames, which keeps time and memory linear.
_WINDOW = round(480 * FRAME_RATE)

_SEQUENCE_REACH = round(2 * FRAME_RATE)
_NEIGHBOURS = 0.03
_MIN_LAG = round(4 * FRAME_RATE)
_STRUCTURE_WIDTH = 3 * FRAME_RATE
_TIMBRE_WIDTH = 4 * FRAME_RATE
_BACKGROUND_REACH = round(15 * FRAME_RATE)
_TIMBRE_WEIGHT, _EDGE_WEIGHT, _ECHO_WEIGHT = 0.4, 0.5, 1.5  # beside 1 for repetition
_MIN_CHANGE = 0.02

_USUAL_LENGTH = 20 * FRAME_RATE
_LENGTH_COST = 1.2  # per squared log of a section's ratio to the usual length
_BOUNDARY_COST = 0.8  # in standard deviations of the novelty

_Score = Callable[[SectionFeatures, BoundarySettings], Floats]


def combined_novelty(features: SectionFeatures, settings: BoundarySettings) -> Floats:
    """Changes of repetition and of timbre and the edges of repeats, in standard deviations."""
    distances = smooth_diagonals(self_distances(features.both), _SEQUENCE_REACH)
    repeats = recurrence(distances, share=_NEIGHBOURS, min_lag=_MIN_LAG)
    edges = gaussian_filter1d(repeat_edges(features, settings), FRAME_RATE)
    novelty = (
        _standardised(structure_novelty(np.sign(repeats), _STRUCTURE_WIDTH))
        + _TIMBRE_WEIGHT * _standardised(checkerboard_novelty(features.mfcc, _TIMBRE_WIDTH))
        + _EDGE_WEIGHT * _standardised(edges)
    )
    # What is a boundary in one verse is a boundary in the others.
    weights = repeats.sum(axis=1)
    novelty += _ECHO_WEIGHT * (repeats @ novelty) / (weights + 0.3 * weights.mean() + 1e-9)
    # Standardising would make boundaries of the slightest wavering in a drone or in noise.
    change = sliding_max(checkerboard_novelty(features.both, FRAME_RATE), _SEQUENCE_REACH)
    return np.where(change > _MIN_CHANGE, novelty / (novelty.std() + 1e-9), 0)


def best_division(novelty: Floats, min_gap: float) -> Floats:
    """The peaks that gather the most novelty while leaving sections of likely lengths."""
    places = np.r_[0, pick_peaks(novelty, reach=1, threshold=0), len(novelty)]
    gains = np.r_[0, novelty[places[1:-1]] - _BOUNDARY_COST, 0]
    scores, previous = np.zeros(len(places)), np.zeros(len(places), int)
    for end in range(1, len(places)):
        lengths = np.maximum(places[end] - places[:end], 1)
        costs = _LENGTH_COST * np.log(lengths / _USUAL_LENGTH) ** 2
        costs[slice(None) if end == len(places) - 1 else 0] /= 2  # intros and codas vary more
        options = np.where(lengths < min_gap, -np.inf, scores[:end] - costs)
        previous[end], scores[end] = options.argmax(), options.max() + gains[end]
    chosen = [previous[-1]]
    while chosen[-1]:
        chosen.append(previous[chosen[-1]])
    return np.array(places[chosen[-2::-1]], float)


class Method(NamedTuple):
    """`score` gives a value a frame. `pick` takes those and the least gap, and gives frames."""

    score: _Score
    pick: Callable[[Floats, float], Floats]


METHODS = {
    "combined": Method(combined_novelty, best_division),
    "morphology": Method(repeat_edges, merge_close),
}


def find_boundaries(features: SectionFeatures, method: str, settings: BoundarySettings) -> Floats:
    """The times in seconds between sections, with the edges of silences but not the two ends."""
    sounding = ~features.silent
    if features.duration < _SHORT_CLIP or not sounding.any():
        return np.zeros(0)
    score, pick = METHODS[method]
    scores = np.zeros(len(sounding))
    scores[sounding] = _in_windows(score, features.take(sounding), settings)

    edges = 1 + np.flatnonzero(np.diff(sounding))
    found = [edges - 0.5]
    gap = settings.min_gap * FRAME_RATE
    for start, stop in pairwise([0, *edges, len(sounding)]):
        if sounding[start] and stop - start >= _SHORT_CLIP * FRAME_RATE:
            inner = pick(scores[start:stop], gap)
            found.append(start + inner[(inner >= gap) & (inner <= stop - start - 1 - gap)])
    return np.sort(np.concatenate(found)) / FRAME_RATE


def _in_windows(score: _Score, features: SectionFeatures, settings: BoundarySettings) -> Floats:
    """Score each frame in the middle half of a window, or in the first or last window."""
    frames, step = len(features.silent), _WINDOW // 2
    if frames <= _WINDOW:
        return score(features, settings)
    parts = []
    for start in range(0, frames, step):
        first = min(max(start - step // 2, 0), frames - _WINDOW)
        scores = score(features.take(slice(first, first + _WINDOW)), settings)
        parts.append(scores[start - first :][:step])
    return np.concatenate(parts)


def _standardised(novelty: Floats) -> Floats:
    peaks: Floats = novelty - median_filter(novelty, 2 * _BACKGROUND_REACH + 1)
    return peaks / float(peaks.std() + 1e-9)
