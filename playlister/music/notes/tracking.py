"""From each frame's odds to where notes are struck and how long they are held."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from playlister.arrays import Bools, Floats, Ints
from playlister.dsp.hmm import sticky_viterbi
from playlister.music.notes.detector import Odds

_START, _HOLD = 0.7, 0.4  # the scores at which a note is struck, and held
_PEAK_FRAMES = 9  # a pitch can be struck again after 80 ms
_SWELL, _SWELL_FRAMES = 0.9, 20  # to sound so surely for so long is to be a note, struck or not
_LEAD_FRAMES = 6  # how far a start may lie from where its note is first held

# For a single line.
_REPEAT = 0.6  # the score at which a held note is struck again
_CHANGE = 3e-4  # the probability of moving to a given other pitch, per frame
_DOUBT = 0.02  # added to scores, so that no single frame rules a pitch out
_START_WEIGHT, _LOUDNESS_WEIGHT, _REST_WEIGHT = 2.0, 0.3, 0.25


@dataclass(frozen=True)
class Roll:
    """A note runs from `struck` until its pitch is not `held`. Shapes are (frames, pitches)."""

    struck: Bools
    held: Bools


def any_notes(odds: Odds) -> Roll:
    """Each pitch by itself."""
    starts = uniform_filter1d(odds.starts, 3, axis=0)
    struck = _peaks(starts, _START)
    held = uniform_filter1d(odds.sounds, 5, axis=0) > _HOLD
    # A note that swells from nothing has no clear start, but is plainly there.
    for column, pitch_held in enumerate(held.T):
        for first, end in _runs(pitch_held):
            if (odds.sounds[first:end, column] > _SWELL).sum() >= _SWELL_FRAMES:
                onset = _likeliest_start(starts[:, column], first)
                struck[onset, column] |= not struck[
                    max(onset - _SWELL_FRAMES, 0) : end, column
                ].any()
    return Roll(struck, held)


def one_line(odds: Odds) -> Roll:
    """One pitch at a time: the likeliest path, split where a note is repeated."""
    starts = uniform_filter1d(odds.starts, 3, axis=0)
    repeats = _peaks(starts, _REPEAT)
    path = _melody_path(odds)
    struck, held = np.zeros((2, *starts.shape), bool)
    for first, end in _runs(path + 1):
        column = path[first]
        onset = _likeliest_start(starts[:, column], first)
        struck[onset, column] = held[onset:end, column] = True
        later = slice(onset + _LEAD_FRAMES, end - 2)
        struck[later, column] = repeats[later, column]
    return Roll(struck, held)


def _melody_path(odds: Odds) -> Ints:
    """Each frame's pitch column, or -1 for a rest."""
    loudness = odds.amplitudes / (odds.amplitudes.max(axis=1, keepdims=True) + 1e-9)
    pitches = np.log(odds.sounds + _DOUBT) + _LOUDNESS_WEIGHT * np.log(loudness + _DOUBT)
    rest = np.log(_REST_WEIGHT * (1 - odds.sounds.max(axis=1)) + _DOUBT)
    fits = np.column_stack([rest, pitches + _START_WEIGHT * odds.starts])
    return sticky_viterbi(fits, _CHANGE) - 1


def _peaks(starts: Floats, threshold: float) -> Bools:
    highest = starts == maximum_filter1d(starts, _PEAK_FRAMES, axis=0)
    peaks: Bools = highest & (starts > threshold)
    peaks[1:] &= ~peaks[:-1]  # a flat top is one peak
    return peaks


def _likeliest_start(starts: Floats, near: int) -> int:
    first = max(near - _LEAD_FRAMES, 0)
    return first + int(starts[first : near + _LEAD_FRAMES // 2].argmax())


def _runs(values: Bools | Ints) -> Iterator[tuple[int, int]]:
    """Yield the first index and the end of each run of one value, other than 0."""
    edges = np.flatnonzero(np.diff(values, prepend=0, append=0)).tolist()
    return ((first, end) for first, end in pairwise(edges) if values[first])
