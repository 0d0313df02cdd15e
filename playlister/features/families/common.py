"""What a family is, and the statistics that several of them take."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations_with_replacement, product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from playlister.arrays import Floats
from playlister.dsp.filterbanks import triangular_bank
from playlister.dsp.spectrum import magnitudes
from playlister.features.passage import Passage

# The five moments as the full measure takes them: variance and deviation are one number on a
# log scale, and the two of shape are tamed so that a single click cannot dominate.
MOMENT_SCALES = ("mean", "log_std", "asinh_skewness", "log_kurtosis")


@dataclass(frozen=True)
class Family:
    """Numbers that describe one thing about a passage, with a name for each."""

    dimensions: tuple[str, ...]
    describe: Callable[[Passage], Floats]


def family(*names: Iterable[str]) -> Callable[[Callable[[Passage], Floats]], Family]:
    """Declare a family. Its dimensions are every combination of the names, the last fastest."""
    return lambda describe: Family(tuple(map("_".join, product(*names))), describe)


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(count)]


def pairs(names: Sequence[str]) -> list[str]:
    """The names of a symmetric matrix's upper triangle."""
    return [f"{first}*{second}" for first, second in combinations_with_replacement(names, 2)]


def scaled_moments(rows: Floats) -> Floats:
    """Shape (4, columns), ordered as MOMENT_SCALES."""
    mean = column_means(rows)
    offsets = rows - mean
    squares = offsets * offsets
    variance = column_means(squares) + 1e-8
    skewness = column_means(squares * offsets) / variance**1.5
    kurtosis = column_means(squares * squares) / variance**2
    return np.stack([mean, np.log(variance) / 2, np.arcsinh(skewness), np.log(kurtosis + 1e-3)])


def column_means(rows: Floats) -> Floats:
    """Several times faster than `mean(axis=0)` on a tall, narrow array."""
    return np.full(len(rows), 1 / len(rows), rows.dtype) @ rows


def log_covariance(rows: Floats, floor: float) -> Floats:
    """The upper triangle of the covariance's matrix logarithm.

    Covariances lie on a cone, where Euclidean distance means little. The logarithm flattens it,
    so that twice the variance is as far away as half of it, in any direction.
    """
    offsets = rows - column_means(rows)
    variances, axes = np.linalg.eigh((offsets.T @ offsets).astype(np.float64) / len(rows))
    logarithm: Floats = (axes * np.log(variances.clip(min=0) + floor)) @ axes.T
    return logarithm[_upper_triangle(len(logarithm))]


def changes(rows: Floats, lag: int) -> Floats:
    """Each row less the one `lag` before it; one row of zeros if there are too few."""
    return rows[lag:] - rows[:-lag] if len(rows) > lag else np.zeros_like(rows[:1])


def centred_windows(rows: Floats, length: int, hop: int) -> Floats:
    """Stretches of each column less their own mean, shape (windows, columns, length)."""
    if len(rows) < length:
        rows = np.pad(rows, ((0, length - len(rows)), (0, 0)), mode="wrap")
    windows = sliding_window_view(np.ascontiguousarray(rows.T), length, axis=1)[:, ::hop]
    centred: Floats = windows - windows.mean(axis=2, keepdims=True)
    return centred.swapaxes(0, 1)


def modulation_spectrum(rows: Floats, length: int, hop: int, bands: int) -> Floats:
    """How much each column swings at each rate, on log scales; shape (columns, bands)."""
    taper = np.hanning(length).astype(np.float32)
    spectrum = magnitudes(centred_windows(rows, length, hop), taper).mean(axis=0)
    result: Floats = np.log(spectrum @ _log_bands(spectrum.shape[1], bands) + 1e-3)
    return result


_upper_triangle = lru_cache(np.triu_indices)


@lru_cache
def _log_bands(bins: int, bands: int) -> Floats:
    bank = triangular_bank(np.arange(bins, dtype=float), np.geomspace(1, bins - 1, bands + 2))
    result: Floats = bank / bank.sum(axis=0)
    return result
