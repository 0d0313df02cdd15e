"""Halve the sample rate, as nearly every track needs: from 44,100 Hz to 22,050.

The filter has the design of libswresample's default. As matrix products it takes about a
quarter of the time.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from playlister.arrays import Floats

_ROW = 64  # input samples in a row; the filter is one longer, so it spans two rows
_STACK = 64  # rows in one product; BLAS multiplies small matrices without first copying them
_CUTOFF = 0.97  # of the new Nyquist frequency
_KAISER_BETA = 9


def _filter_matrices() -> list[Floats]:
    """What two rows each add to the outputs between their middles; shapes (_ROW, _ROW / 2)."""
    offsets = np.arange(_ROW + 1) - _ROW // 2
    taps = np.sinc(_CUTOFF / 2 * offsets) * np.kaiser(_ROW + 1, _KAISER_BETA)
    two_rows = np.zeros((2 * _ROW, _ROW // 2), np.float32)
    for output in range(_ROW // 2):
        two_rows[2 * output : 2 * output + len(taps), output] = taps / taps.sum()
    return np.vsplit(two_rows, 2)


_AS_EARLIER, _AS_LATER = _filter_matrices()


def halved(blocks: Iterable[Floats]) -> Iterator[Floats]:
    """Yield blocks in which output sample k is centred on input sample 2k.

    Blocks are not copied if their lengths are multiples of 4,096.
    """
    carried: Floats = np.zeros(_ROW // 2, np.float32)  # from the last row so far
    pending: Floats = np.zeros(0, np.float32)
    early = _ROW // 4  # the outputs that lie before the first sample
    for block in blocks:
        pending = np.concatenate([pending, block]) if len(pending) else block
        if whole := len(pending) - len(pending) % (_STACK * _ROW):
            samples, carried = _filtered(pending[:whole], carried)
            yield samples[early:]
            pending, early = pending[whole:], 0
    padded = np.pad(pending, (0, _ROW + -(len(pending) + _ROW) % (_STACK * _ROW)))
    yield _filtered(padded, carried)[0][early : _ROW // 4 + (len(pending) + 1) // 2]


def _filtered(samples: Floats, carried: Floats) -> tuple[Floats, Floats]:
    rows = samples.reshape(-1, _STACK, _ROW)
    outputs, ahead = (rows @ _AS_LATER).ravel(), (rows @ _AS_EARLIER).ravel()
    outputs[: _ROW // 2] += carried
    outputs[_ROW // 2 :] += ahead[: -_ROW // 2]
    return outputs, ahead[-_ROW // 2 :]
