"""The style network in numpy. `scripts/training/style` trains it; docs/style.md describes it.

It hears patches of three seconds. Filters slide along frequency and keep their greatest response,
three convolutions follow these through time, and their means and maxima feed one hidden layer.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from playlister.arrays import Floats

WEIGHTS_FILE = Path(__file__).with_name("network.npz")
STYLE_SIZE = 48
PATCH_FRAMES = 128
FRAMES_PER_STEP = 2
CONVOLUTIONS = 3


class Sliding(NamedTuple):
    """Filters of `frames` by `bands` that move up the spectrum, `stride` bands at a time.

    One matrix product serves `together` positions, since BLAS is slow on a narrow matrix.
    """

    frames: int
    bands: int
    stride: int
    filters: int
    together: int

    @property
    def padding(self) -> tuple[int, int]:
        """The frames to add before and after a patch, which centre a filter on its step."""
        spare = self.frames - FRAMES_PER_STEP
        return spare - spare // 2, spare // 2

    @property
    def shifts(self) -> range:
        """Where each of the positions that go together starts, in a band-by-band row of frames."""
        step = self.stride * self.frames
        return range(0, self.together * step, step)


SLIDING = (
    Sliding(frames=5, bands=37, stride=1, filters=24, together=6),  # timbre, at any pitch
    Sliding(frames=5, bands=67, stride=1, filters=16, together=6),
    Sliding(frames=24, bands=2, stride=2, filters=24, together=1),  # rhythm, in any band
    Sliding(frames=2, bands=96, stride=1, filters=32, together=1),  # the spectrum as it stands
)


def embed(patches: Floats) -> Floats:
    """Shape (n, STYLE_SIZE), from levels of shape (n, PATCH_FRAMES, BANDS)."""
    weights = stored_weights()
    slid = [_slide(patches, shape, weights[f"sliding{n}"]) for n, shape in enumerate(SLIDING)]
    maps = [np.concatenate(slid, axis=2) * weights["front"][0] + weights["front"][1]]
    for number in range(CONVOLUTIONS):
        padded = np.pad(maps[-1], ((0, 0), (1, 1), (0, 0)))
        around = np.concatenate([padded[:, :-2], padded[:, 1:-1], padded[:, 2:]], axis=2)
        values = np.maximum(_affine(around, weights[f"convolution{number}"]), 0)
        maps.append(values + maps[-1] if number else values)
    pooled = np.hstack([m.mean(axis=1) for m in maps] + [m.max(axis=1) for m in maps])
    return _affine(np.maximum(_affine(pooled, weights["hidden"]), 0), weights["style"])


@cache
def stored_weights() -> dict[str, Floats]:
    """A layer's last row holds its biases."""
    with np.load(WEIGHTS_FILE) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}


def _slide(patches: Floats, shape: Sliding, filters: Floats) -> Floats:
    """Shape (n, steps, filters). `filters` has shape (bands * frames, filters)."""
    padded = np.pad(patches, ((0, 0), shape.padding, (0, 0)))
    stacked = sliding_window_view(padded, shape.frames, axis=1)[:, ::FRAMES_PER_STEP]
    rows = stacked.reshape(-1, stacked.shape[2] * shape.frames)
    spare = shape.shifts[-1]
    matrix = np.hstack([np.pad(filters, ((n, spare - n), (0, 0))) for n in shape.shifts])
    greatest = np.full((len(rows), matrix.shape[1]), -np.inf, np.float32)
    for first in range(0, rows.shape[1] - len(matrix) + 1, shape.shifts.stop):
        np.maximum(greatest, rows[:, first : first + len(matrix)] @ matrix, out=greatest)
    result: Floats = greatest.reshape(len(patches), -1, shape.together, shape.filters).max(axis=2)
    return result


def _affine(values: Floats, layer: Floats) -> Floats:
    rows: Floats = values.reshape(-1, values.shape[-1]) @ layer[:-1] + layer[-1]
    return rows.reshape(*values.shape[:-1], -1)
