"""Find how far up the spectrum a file can be trusted."""

import numpy as np

from playlister.dsp.filterbanks import mel_edges
from playlister.features.extractor import Frames
from playlister.features.passage import sounding
from playlister.features.settings import MEL_BANDS

_STEP_HZ = 86
_LOWEST_HZ, _HIGHEST_HZ = 2500, 10200  # above this the resampler's own filter begins
# The steps that are compared: those just below an edge, and those some way above it.
_BELOW, _ABOVE = range(-6, 0), range(4, 16)
_CLIFF_DB = 22  # instruments and microphones fade more gently than this
_EMPTY, _FILLED = 1e-9, 1e-6  # of a frame's power
_OFTEN = 0.05  # of the frames


def cutoff(frames: Frames) -> float:
    """The frequency in Hz above which an encoder or a filter took the sound away; or infinity.

    It lies halfway down the steepest fall after which the mean spectrum stays low.
    """
    hz = np.arange(0, frames.nyquist, _STEP_HZ)
    level = np.interp(hz, np.linspace(0, frames.nyquist, len(frames.spectrum)), frames.spectrum)
    edges = np.flatnonzero((hz > _LOWEST_HZ) & (hz < _HIGHEST_HZ))[:, np.newaxis]
    if not len(edges):
        return np.inf
    # Medians, since a note may stand out below an edge, and a resampler's echo above it.
    below, above = (np.median(level.take(edges + n, mode="clip"), axis=1) for n in (_BELOW, _ABOVE))
    best = int(np.argmax(below - above))
    if below[best] - above[best] < _CLIFF_DB:
        return np.inf
    start = edges[best, 0] + _BELOW.start // 2
    return float(hz[start + np.argmax(level[start:] < (below[best] + above[best]) / 2)])


def has_holes(frames: Frames) -> bool:
    """Whether high bands come and go, as they do where an encoder such as WMA is short of bits."""
    total = frames.mel_power @ np.ones(MEL_BANDS, np.float32)
    heard = sounding(np.sqrt(total))
    starts = mel_edges(MEL_BANDS, 20, frames.nyquist)[:-2]
    # Even a good encoder drops the top octave now and then, which a high sample rate would show.
    high = slice(*starts.searchsorted([_LOWEST_HZ, _HIGHEST_HZ]))
    shares = frames.mel_power[heard, high] / (total[heard, np.newaxis] + np.float32(1e-30))
    empty, filled = (shares < _EMPTY).mean(axis=0), (shares > _FILLED).mean(axis=0)
    return bool((np.minimum(empty, filled) > _OFTEN).any())
