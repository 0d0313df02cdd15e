"""The style network in numpy. `scripts/training/style` trains it; the docs describe it.

It hears patches of three seconds. Filters slide along frequency and keep their greatest response,
three convolutions follow these through time, and their means and maxima feed one hidden layer.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from playlister.arrays import Floats
from playlister.features.style.bands import BANDS

WEIGHTS_FILE = Path(__file__).with_name("network.npz")
STYLE_SIZE = 48
PATCH_FRAMES = 128
FRAMES_PER_STEP = 2
CONVOLUTIONS = 3


class Sliding(NamedTuple):
    """Filters of `frames` by `bands` that move up the spectrum, `stride` bands at a time.

    Training does `together` positions in one product, since BLAS is slow on a narrow matrix.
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


def pool(patches: Floats) -> Floats:
    """What both heads read, shape (n, 768), from levels of shape (n, PATCH_FRAMES, BANDS)."""
    weights = stored_weights()
    slid = [_slide(patches, number) for number in range(len(SLIDING))]
    maps = [np.concatenate(slid, axis=2) * weights["front"][0] + weights["front"][1]]
    for number in range(CONVOLUTIONS):
        padded = np.pad(maps[-1], ((0, 0), (1, 1), (0, 0)))
        around = np.concatenate([padded[:, :-2], padded[:, 1:-1], padded[:, 2:]], axis=2)
        values = np.maximum(affine(around, weights[f"convolution{number}"]), 0)
        maps.append(values + maps[-1] if number else values)
    return np.hstack([m.mean(axis=1) for m in maps] + [m.max(axis=1) for m in maps])


def embed(pooled: Floats) -> Floats:
    """Shape (n, STYLE_SIZE), from the result of `pool`."""
    weights = stored_weights()
    return affine(np.maximum(affine(pooled, weights["hidden"]), 0), weights["style"])


@cache
def stored_weights() -> dict[str, Floats]:
    """A layer's last row holds its biases."""
    with np.load(WEIGHTS_FILE) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}


def _slide(patches: Floats, number: int) -> Floats:
    """The greatest responses of the filters of SLIDING[number], shape (n, steps, filters)."""
    shape = SLIDING[number]
    padded = np.pad(patches, ((0, 0), shape.padding, (0, 0)))
    is_wide = shape.stride == 1 and shape.bands < BANDS
    return np.stack([(_by_fourier if is_wide else _directly)(patch, number) for patch in padded])


def _directly(patch: Floats, number: int) -> Floats:
    """For filters whose positions do not overlap. `patch` is padded."""
    shape = SLIDING[number]
    by_position = patch.reshape(len(patch), -1, shape.bands).swapaxes(0, 1)
    runs = by_position.reshape(len(by_position), -1)
    windows = sliding_window_view(runs, shape.frames * shape.bands, axis=1)
    windows = windows[:, :: FRAMES_PER_STEP * shape.bands]
    responses = windows.reshape(-1, windows.shape[2]) @ _frame_by_frame(number)
    result: Floats = responses.reshape(len(runs), -1, shape.filters).max(axis=0)
    return result


def _by_fourier(patch: Floats, number: int) -> Floats:
    """Sliding along the bands is a product of Fourier transforms, which is about half the work."""
    forward, kernels, back = _fourier_matrices(number)
    windows = sliding_window_view(forward @ patch.T, SLIDING[number].frames, axis=1)
    spectra = windows[:, ::FRAMES_PER_STEP].swapaxes(1, 2).reshape(*kernels.shape[::2], -1)
    responses = back @ (kernels @ spectra).reshape(len(forward), -1)
    result: Floats = responses.max(axis=0).reshape(SLIDING[number].filters, -1).T
    return result


def _filters(number: int) -> Floats:
    """Shape (bands, frames, filters)."""
    shape = SLIDING[number]
    return stored_weights()[f"sliding{number}"].reshape(shape.bands, shape.frames, shape.filters)


@cache
def _frame_by_frame(number: int) -> Floats:
    return _filters(number).swapaxes(0, 1).reshape(-1, SLIDING[number].filters)


@cache
def _fourier_matrices(number: int) -> tuple[Floats, ...]:
    """The transform, the filters at each frequency, and the inverse at each position.

    All are real: a complex number is two neighbouring values.
    """
    forward = np.fft.rfft(np.eye(BANDS)).view(float).T
    back = np.fft.irfft(np.eye(len(forward)).view(complex)).T[: BANDS - SLIDING[number].bands + 1]
    spectra = np.fft.rfft(_filters(number), BANDS, axis=0).conj().swapaxes(1, 2)
    kernels = np.block([[spectra.real, -spectra.imag], [spectra.imag, spectra.real]])
    return tuple(np.ascontiguousarray(values, np.float32) for values in (forward, kernels, back))


def affine(values: Floats, layer: Floats) -> Floats:
    """Along the last axis. The layer's last row holds its biases."""
    rows: Floats = values.reshape(-1, values.shape[-1]) @ layer[:-1] + layer[-1]
    return rows.reshape(*values.shape[:-1], -1)
