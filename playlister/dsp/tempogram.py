"""The periodicity of windows of a novelty curve. These need numpy alone."""

import numpy as np

from playlister.arrays import Floats

_OVERSAMPLING = 4  # so that a period is not drawn towards a whole number of frames


def modulation_spectra(windows: Floats) -> Floats:
    """The power spectrum of each row, shape (windows, bins), padded against wrapping round."""
    spectra = np.fft.rfft(windows, 1 << (2 * windows.shape[1] - 1).bit_length())
    power: Floats = spectra.real**2 + spectra.imag**2
    return power


def autocorrelation(spectra: Floats, lags: Floats) -> Floats:
    """From modulation spectra, shape (windows, *lags.shape). Lags are in frames; lag 0 gives 1."""
    correlations = np.fft.irfft(spectra, 2 * (spectra.shape[1] - 1) * _OVERSAMPLING)
    return _interpolate(correlations, lags * _OVERSAMPLING) / (
        correlations[:, 0].reshape(-1, *[1] * lags.ndim) + 1e-20
    )


def power_at(spectra: Floats, periods: Floats) -> Floats:
    """From modulation spectra, shape (windows, periods). Periods are in frames."""
    return _interpolate(spectra, 2 * (spectra.shape[1] - 1) / periods)


def _interpolate(rows: Floats, places: Floats) -> Floats:
    below = places.astype(int)
    share = places - below
    values: Floats = rows[:, below] * (1 - share) + rows[:, below + 1] * share
    return values
