"""Where sections begin. A method scores every frame, and then picks boundaries from the scores."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.peak_picking import pick_peaks
from playlister.music.sections.features import FRAME_RATE, SectionFeatures
from playlister.music.sections.morphology import merge_close, repeat_edges
from playlister.music.sections.novelty import combined_novelty
from playlister.music.sections.settings import BoundarySettings

_SHORT_CLIP = 15  # seconds
# Matrices cover at most this many frames, which keeps time and memory linear.
_WINDOW = round(480 * FRAME_RATE)

_USUAL_LENGTH = 20 * FRAME_RATE
_LENGTH_COST = 1.2  # per squared log of a section's ratio to the usual length
_BOUNDARY_COST = 0.8  # in standard deviations of the novelty

_Score = Callable[[SectionFeatures, BoundarySettings], Floats]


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
