"""Morphological segmentation: a repeat is a diagonal stripe in a self-similarity matrix."""

import numpy as np
from scipy import ndimage

from playlister.arrays import Floats
from playlister.dsp.self_similarity import self_distances, smooth_diagonals
from playlister.music.sections.features import FRAME_RATE, SectionFeatures
from playlister.music.sections.settings import BoundarySettings

SEQUENCE_REACH = round(2 * FRAME_RATE)  # frames are compared with this much either side
MIN_LAG = round(4 * FRAME_RATE)  # closer frames are alike without being repeats
_SHORTEST, _LONGEST = 12 * FRAME_RATE, 240 * FRAME_RATE


def repeat_edges(features: SectionFeatures, settings: BoundarySettings) -> Floats:
    """Shape (frames,): votes for each frame from the repeats that start or end there.

    The MFCC and the chroma matrix each find some that the other misses. Long repeats count more.
    """
    votes = np.zeros(len(features.chroma) + 1)
    for rows in (features.mfcc, features.chroma):
        for first, second in _stripes(self_distances(rows), settings):
            length = first.stop - first.start
            if _SHORTEST <= length <= _LONGEST:
                np.add.at(votes, [first.start, first.stop, second.start, second.stop], length**0.5)
    return votes[:-1]


def merge_close(votes: Floats, min_gap: float) -> Floats:
    """The frames with votes, the closest two replaced by their mean until `min_gap` parts all."""
    places = np.flatnonzero(votes).astype(float)
    weights = votes[votes > 0]
    while len(places) > 1 and (gaps := np.diff(places)).min() < min_gap:
        first = int(gaps.argmin())
        pair = slice(first, first + 2)
        places[first] = np.average(places[pair], weights=weights[pair])
        weights[first] = weights[pair].sum()
        places, weights = np.delete(places, first + 1), np.delete(weights, first + 1)
    return places


def _stripes(distances: Floats, settings: BoundarySettings) -> list[tuple[slice, slice]]:
    """The frames of the two passages that each connected component pairs."""
    above = np.triu(np.ones(distances.shape, bool), MIN_LAG)
    if not above.any():
        return []
    smooth = smooth_diagonals(distances, SEQUENCE_REACH)
    # Normalising by rank lets one threshold suit both matrices and any recording.
    alike = above & (smooth < np.quantile(smooth[above], settings.threshold))
    element = np.eye(max(1, round(settings.element_size * FRAME_RATE)), dtype=bool)
    alike = ndimage.binary_opening(ndimage.binary_closing(alike, element), element)
    alike = ndimage.binary_closing(ndimage.binary_fill_holes(alike), element)
    components, _ = ndimage.label(alike, np.ones((3, 3)))
    return list(ndimage.find_objects(components))
