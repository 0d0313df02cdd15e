"""Halve the sample rate, as nearly every track needs: from 44,100 Hz to 22,050.

The filter has the design of libswresample's default. As one matrix product it takes well under
half the time, which is a twentieth of a whole index.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from playlister.arrays import Floats

_ROW = 64  # input samples in a row; the filter is one longer, so it spans two rows
_CUTOFF = 0.97  # of the new Nyquist frequency
_KAISER_BETA = 9


def _filter_matrix() -> Floats:
    """What a row adds to its own outputs, and to those of the row before; shape (_ROW, _ROW)."""
    offsets = np.arange(_ROW + 1) - _ROW // 2
    taps = np.sinc(_CUTOFF / 2 * offsets) * np.kaiser(_ROW + 1, _KAISER_BETA)
    two_rows = np.zeros((2 * _ROW, _ROW // 2), np.float32)
    for output in range(_ROW // 2):
        two_rows[2 * output : 2 * output + len(taps), output] = taps / taps.sum()
    return np.hstack([two_rows[:_ROW], two_rows[_ROW:]])


_FILTER = _filter_matrix()


def halved(blocks: Iterable[Floats]) -> Iterator[Floats]:
    """Yield blocks in which output sample k is centred on input sample 2k."""
    pending: Floats = np.zeros(_ROW // 2, np.float32)
    for block in blocks:
        pending = np.concatenate([pending, block])
        if len(pending) >= 2 * _ROW:
            samples = _filtered(pending)
            pending = pending[2 * len(samples) :]
            yield samples
    owed = (len(pending) - _ROW // 2 + 1) // 2
    yield _filtered(np.pad(pending, (0, 2 * _ROW)))[:owed]


def _filtered(samples: Floats) -> Floats:
    products = samples[: len(samples) // _ROW * _ROW].reshape(-1, _ROW) @ _FILTER
    return np.ravel(products[:-1, : _ROW // 2] + products[1:, _ROW // 2 :])
