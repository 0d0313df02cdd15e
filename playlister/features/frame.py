"""The ten frame features. Time-domain ones see the bare frame, spectral ones the windowed one."""

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.filterbanks import bin_frequencies
from playlister.features.settings import AnalysisSettings

FRAME_FEATURES = (
    "zero_crossing_rate",
    "autocorrelation",
    "rms",
    "peak_amplitude",
    "spectral_centroid",
    "spectral_spread",
    "spectral_smoothness",
    "spectral_asymmetry",
    "spectral_slope",
    "band_energy_ratio",
)

# Far below any audible magnitude. It keeps logarithms and quotients finite in silence.
MAGNITUDE_FLOOR = 1e-10


class FrameFeatures:
    """Computes FRAME_FEATURES for batches of frames. A silent frame gives zeros."""

    def __init__(self, settings: AnalysisSettings) -> None:
        hz = bin_frequencies(settings.frame_size, settings.sample_rate)
        centred = hz - hz.mean()
        ones = np.ones_like(hz)
        self._hz_and_ones = np.stack([hz, ones]).astype(np.float32)
        self._ones = ones.astype(np.float32)
        # Sums over frequency are matrix products, which is the fastest way to take them.
        below_split = hz < settings.split_frequency
        self._power_sums = np.stack([ones, hz, below_split], axis=1).astype(np.float32)
        self._slope = (centred / (centred @ centred)).astype(np.float32)

    def __call__(self, frames: Floats, magnitude: Floats, power: Floats, logs: Floats) -> Floats:
        """Shape (n, 10), from n frames, their magnitude spectra, its square and its logarithm."""
        size = frames.shape[1]
        negative = frames < 0
        crossings = (negative[:, 1:] != negative[:, :-1]).view(np.uint8).sum(1, dtype=np.uint16)
        energy, weighted_hz, low_energy = (power @ self._power_sums).T
        centroid = _ratio(weighted_hz, energy)
        spread, asymmetry = self._shape_about(centroid, magnitude)
        values = {
            "zero_crossing_rate": crossings / np.float32(size),
            "autocorrelation": np.vecdot(frames[:, 1:], frames[:, :-1]) / size,
            "rms": np.sqrt(np.vecdot(frames, frames) / size),
            "peak_amplitude": np.maximum(frames.max(axis=1), -frames.min(axis=1)),
            "spectral_centroid": centroid,
            "spectral_spread": spread,
            "spectral_smoothness": self._smoothness(logs),
            "spectral_asymmetry": asymmetry,
            "spectral_slope": magnitude @ self._slope,
            "band_energy_ratio": _ratio(low_energy, energy),
        }
        return np.stack([values[name] for name in FRAME_FEATURES], axis=1)

    def _shape_about(self, centroid: Floats, magnitude: Floats) -> tuple[Floats, Floats]:
        """The mean absolute deviation in Hz, and the third standardised moment."""
        total = magnitude @ self._ones
        # Each bin's frequency less the centroid, as a product, which is quicker than broadcasting.
        offsets = np.stack([np.ones_like(centroid), -centroid], axis=1) @ self._hz_and_ones
        weighted = offsets * magnitude
        squared = weighted * offsets
        spread = _ratio(np.abs(weighted, out=weighted) @ self._ones, total)
        second = _ratio(squared @ self._ones, total)
        third = _ratio(np.vecdot(squared, offsets), total)
        return spread, _ratio(third, second * np.sqrt(second))

    def _smoothness(self, logs: Floats) -> Floats:
        """The mean distance in dB of each bin from the mean of itself and its two neighbours."""
        # Differences along the flattened array are quicker; those that span two frames are cut.
        bends = np.empty_like(logs)
        slopes = np.diff(logs.ravel())
        np.subtract(slopes[1:], slopes[:-1], out=bends.ravel()[2:])
        decibels_per_neper = 20 / np.log(10)
        scale = np.float32(decibels_per_neper / 3 / (bends.shape[1] - 2))
        result: Floats = np.abs(bends, out=bends)[:, 2:] @ self._ones[2:] * scale
        return result


def _ratio(top: Floats, bottom: Floats) -> Floats:
    result: Floats = np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 1e-30)
    return result
