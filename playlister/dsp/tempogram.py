"""The periodicity of windows of a novelty curve. These need numpy alone."""

import numpy as np
from numpy.typing import NDArray

from playlister.arrays import Floats

_OVERSAMPLING = 4  # so that a period is not drawn towards a whole number of frames


def modulation_spectra(windows: Floats) -> NDArray[np.complex64]:
    """The spectrum along the last axis, padded against wrapping round, with a mean power of 1."""
    size = 1 << (2 * windows.shape[-1] - 1).bit_length()
    scales = size / (np.sqrt(np.vecdot(windows, windows)) + np.float32(1e-9))
    # numpy keeps to single precision only when it is asked to scale.
    spectra = np.fft.rfft(windows * scales[..., np.newaxis], size, norm="forward")
    return spectra.astype(np.complex64, copy=False)


def correlations(spectra: Floats, lags: Floats) -> Floats:
    """From power or cross spectra, shape (windows, *lags.shape). Lags are in frames."""
    series = np.fft.irfft(spectra, 2 * (spectra.shape[1] - 1) * _OVERSAMPLING)
    return _OVERSAMPLING * _interpolate(series, lags * _OVERSAMPLING)


def power_at(spectra: Floats, periods: Floats) -> Floats:
    """From power spectra, shape (windows, periods). Periods are in frames."""
    return _interpolate(spectra, 2 * (spectra.shape[1] - 1) / periods)


def _interpolate(rows: Floats, places: Floats) -> Floats:
    below = places.astype(int)
    share = places - below
    values: Floats = rows[:, below] * (1 - share) + rows[:, below + 1] * share
    return values
