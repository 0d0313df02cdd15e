"""Matrices that sum a spectrum into bands: `spectra @ bank`."""

import numpy as np

from playlister.arrays import Floats


def bin_frequencies(size: int, rate: float) -> Floats:
    """The frequency in Hz of each bin of a real FFT of `size` samples."""
    return np.fft.rfftfreq(size, 1 / rate)


def midi_to_hz(pitch: Floats) -> Floats:
    return 440 * 2 ** ((pitch - 69) / 12)


def triangular_bank(frequencies: Floats, edges: Floats) -> Floats:
    """Triangles of height 1 on each inner edge, shape (bins, len(edges) - 2). All in Hz.

    A band narrower than the bins is widened to them, and so interpolates instead of being empty.
    """
    spacing = frequencies[1] - frequencies[0]
    centres = edges[1:-1]
    below = np.maximum(centres - edges[:-2], spacing)
    above = np.maximum(edges[2:] - centres, spacing)
    offsets = frequencies[:, np.newaxis] - centres
    return np.asarray((1 - np.maximum(-offsets / below, offsets / above)).clip(min=0), np.float32)


def mel_edges(bands: int, low: float, high: float) -> Floats:
    """`bands` + 2 frequencies in Hz, evenly spaced on the HTK mel scale."""
    return 700 * np.expm1(np.linspace(np.log1p(low / 700), np.log1p(high / 700), bands + 2))


def slaney_edges(bands: int, high: float) -> Floats:
    """`bands` + 2 frequencies from 0 Hz on Slaney's mel scale, which is linear up to 1 kHz."""
    growth = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(high / 1000) / growth, bands + 2)
    edges: Floats = np.where(mels < 15, mels * 1000 / 15, 1000 * np.exp(growth * (mels - 15)))
    return edges


def mel_bank(frequencies: Floats, bands: int, *, low: float = 20, high: float) -> Floats:
    """Mel triangles between `low` and `high` Hz, shape (bins, bands)."""
    return triangular_bank(frequencies, mel_edges(bands, low, high))


def dct_basis(inputs: int, outputs: int) -> Floats:
    """The orthonormal DCT-II as a matrix, shape (inputs, outputs): log-mel levels to MFCCs."""
    angles = np.pi / inputs * np.outer(np.arange(inputs) + 0.5, np.arange(outputs))
    basis = np.sqrt(2 / inputs) * np.cos(angles)
    basis[:, 0] /= np.sqrt(2)
    return np.asarray(basis, np.float32)


class Banded:
    """A bank applied in a few blocks that skip its zeros: `Banded(bank)(x)` is `x @ bank`."""

    def __init__(self, bank: Floats, *, block: int) -> None:
        self._blocks = []
        for first in range(0, bank.shape[1], block):
            columns = bank[:, first : first + block]
            used = np.flatnonzero(columns.any(axis=1))
            rows = slice(used[0], used[-1] + 1) if len(used) else slice(0)
            self._blocks.append((rows, np.ascontiguousarray(columns[rows])))

    def __call__(self, spectra: Floats) -> Floats:
        return np.hstack([spectra[:, rows] @ weights for rows, weights in self._blocks])
