"""The local periodicity of a novelty curve, from windows of it. These need numpy alone."""

import numpy as np

from playlister.arrays import Floats


def autocorrelations(windows: Floats, lags: int) -> Floats:
    """The autocorrelation of each row less its mean, shape (windows, lags), not normalised."""
    size = 1 << (windows.shape[1] + lags - 1).bit_length()
    spectra = np.fft.rfft(windows - windows.mean(axis=1, keepdims=True), size)
    return np.fft.irfft(spectra.real**2 + spectra.imag**2, size)[:, :lags]


def at_lags(correlations: Floats, lags: Floats) -> Floats:
    """Interpolate rows of `correlations` at fractional `lags`, to shape (rows, *lags.shape)."""
    below = np.minimum(lags.astype(int), correlations.shape[1] - 2)
    share = np.minimum(lags - below, 1)
    values: Floats = correlations[:, below] * (1 - share) + correlations[:, below + 1] * share
    return values
