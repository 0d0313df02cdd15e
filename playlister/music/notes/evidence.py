"""What the detector is shown of one pitch at one moment.

Everything known about a passage goes into one table, a row per frame. A cell (frame, pitch) is
described by taps into that table, placed relative to the cell, so all pitches look alike.
"""

import math
from functools import cache

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from playlister.arrays import Bools, Floats, Ints
from playlister.dsp.filterbanks import midi_to_hz
from playlister.music.notes.note import PITCHES
from playlister.music.notes.spectra import BANDS, FRAME_RATE
from playlister.music.notes.templates import pitch_activations

_RANGE = 500  # levels are logarithmic down to 54 dB under the loudest partial nearby
_LEVEL_FRAMES = round(2 * FRAME_RATE)
# A cell is worth judging if its activation has these shares of the level and of its best rival.
_AUDIBLE, _SALIENT = 0.002, 0.012
_CANDIDATE_FRAMES = 7

# Taps, as (offsets in frames, places).
_OWN = (-20, -14, -10, -8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8, 10, 14, 20), (0,)
_NEIGHBOURS = (-12, -6, -3, 0, 3, 6, 12), (-2, -1, 1, 2)  # vibrato and glides stray into these
_RELATIVES = (-5, 1, 6), (-36, -31, -28, -24, -19, -12, -7, -5, 5, 7, 12, 19, 24)  # share partials
_PARTIALS = (-10, -5, -2, 0, 2, 5, 10), (1, 2, 3, 4, 5, 6, 7, 8)
_GAPS = (-4, 4), (1 / 3, 1 / 2, 2 / 3, 0.94, 1.06, 4 / 3, 3 / 2, 1.94, 2.06, 5 / 2, 2.94, 3.06)
_ATTACKS = (-4, -2, -1, 0, 1, 2, 4), (1, 1.5, 2, 3, 4, 5, 6)
_OVERALL = (-4, -2, -1, 0, 1, 2, 4), (0, 1, 2)
_REACH = max(_OWN[0])


class Evidence:
    """One passage, from its long- and short-window bands, each of shape (frames, len(BANDS)).

    Attributes:
        activations: Shape (frames, len(PITCHES)), each pitch's amplitude.
        candidates: The same shape: where the factorisation leaves room for a note.
    """

    def __init__(self, long: Floats, short: Floats, *, floor: float) -> None:
        """Levels are taken relative to the loudest partial nearby, or to `floor` if higher."""
        loudest = maximum_filter1d(long.max(axis=1), _LEVEL_FRAMES).clip(min=floor)
        level = uniform_filter1d(loudest, _LEVEL_FRAMES)[:, np.newaxis]
        long, short = long / level, short / level
        activations = pitch_activations(long)
        self.activations: Floats = activations * level

        nearby = maximum_filter1d(activations, _CANDIDATE_FRAMES, axis=0)
        rival = nearby.max(axis=1, keepdims=True)
        self.candidates: Bools = nearby > np.maximum(_AUDIBLE, _SALIENT * rival)

        activations, long, short = map(_compressed, (activations, long, short))
        rise = np.diff(short, axis=0, prepend=short[:1]).clip(min=0)
        overall = [10 * rise.mean(axis=1), short.mean(axis=1), activations.max(axis=1)]
        table = np.column_stack([activations, long, short, *overall])
        # The extra column of zeros is what taps beyond the range of pitches or bands read.
        self._table = np.pad(table, ((_REACH, _REACH), (0, 1)))

    def describe(self, frames: Ints, column: int) -> Floats:
        """Shape (len(frames), features): the cells of pitch PITCHES[column] at `frames`."""
        offsets, columns = _taps(column)
        width = self._table.shape[1]
        cells: Floats = self._table.take(
            (frames[:, np.newaxis] + _REACH) * width + (offsets * width + columns)
        )
        cells[:, -1] = column / len(PITCHES)
        return cells


def _compressed(levels: Floats) -> Floats:
    """From relative amplitudes to about [0, 1]."""
    return np.asarray(np.log(1 + _RANGE * levels) / math.log(_RANGE))


@cache
def _taps(column: int) -> tuple[Ints, Ints]:
    """Each tap's offset in frames and its column in the table. The last is for the pitch."""
    long, short, overall = (len(PITCHES) + len(BANDS) * block for block in range(3))
    nothing = overall + len(_OVERALL[1])

    def pitch(interval: int) -> int:
        return int(column + interval if 0 <= column + interval < len(PITCHES) else nothing)

    def band(first: int, multiple: float) -> int:
        hz = multiple * midi_to_hz(PITCHES[column])
        return int(first + np.abs(BANDS - hz).argmin() if hz < BANDS[-1] else nothing)

    groups = [
        *((offsets, map(pitch, steps)) for offsets, steps in (_OWN, _NEIGHBOURS, _RELATIVES)),
        *((offsets, [band(long, n) for n in ratios]) for offsets, ratios in (_PARTIALS, _GAPS)),
        (_ATTACKS[0], [band(short, n) for n in _ATTACKS[1]]),
        (_OVERALL[0], [overall + index for index in _OVERALL[1]]),
        ((0,), [nothing]),
    ]
    taps = [(offset, place) for offsets, places in groups for place in places for offset in offsets]
    offsets, columns = np.array(taps).T
    return offsets, columns
