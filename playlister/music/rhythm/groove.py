"""Which of several related tempi is the beat, from how the registers answer one another.

A bass drum and a snare take turns on the beats, a hi-hat halves them, and all repeat after four. So
the correlations within and between four registers, from a quarter of a beat to four beats apart,
say how much a tempo sounds like the beat. `groove.tsv` weighs them; `scripts/training/groove_model`
makes it. Nothing here knows how fast the music is: that is the prior's part.
"""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from playlister.arrays import Bools, Floats
from playlister.dsp.filterbanks import mel_edges
from playlister.dsp.tempogram import correlations
from playlister.features.passage import sounding
from playlister.features.settings import MEL_BANDS

WEIGHTS_FILE = Path(__file__).with_name("groove.tsv")
# Each register's mel bands: up to about 150 Hz, 600 Hz and 2.7 kHz, and the rest.
REGISTERS = {"low": (0, 2), "bass": (2, 8), "middle": (8, 22), "high": (22, MEL_BANDS)}
PAIRS = np.triu_indices(len(REGISTERS))
BEATS_APART = np.array([1 / 4, 1 / 3, 1 / 2, 2 / 3, 3 / 4, 1, 3 / 2, 2, 3, 4])

_LONGEST_REST = 2  # seconds
_KNEE = 0.003  # of the mean power; compression is logarithmic above it
_LOWEST_KNEE = 1e-7
# Brings the curves to the size of the flux of `novelty.beat_cues`, as the prior expects.
_SCALE = 0.22
_MEAN = np.full(MEL_BANDS, 1 / MEL_BANDS, np.float32)
_LEAST_OVERLAP = 0.3  # a lag that a window hardly holds is not scaled up beyond this


def octave_weights(edges: Floats) -> Floats:
    """For triangular bands on `edges`, weights that sum to 1 and treat every octave alike."""
    widths = np.log(edges[2:] / edges[:-2])
    return np.asarray(widths / widths.sum(), np.float32)


def find_music(mel_power: Floats, frame_rate: float) -> Bools:
    """Which frames are not silence. A short rest is a part of the music."""
    heard = np.flatnonzero(sounding(np.sqrt(mel_power @ _MEAN)))
    gaps, music = np.diff(heard), np.zeros(len(mel_power), bool)
    music[heard[0] : heard[-1]] = np.repeat(gaps < _LONGEST_REST * frame_rate, gaps)
    music[heard] = True
    return music


def register_flux(mel_power: Floats, music: Bools) -> Floats:
    """The spectral flux of all bands and then of each register, shape (5, frames)."""
    mean_power = float((mel_power @ _MEAN)[music].mean())
    levels = mel_power + np.float32(max(_KNEE * mean_power, _LOWEST_KNEE))
    np.log(levels, out=levels)
    # A rise above both earlier frames, since partials that share a band make it flutter.
    before = np.maximum(levels[1:-1], levels[:-2])
    rises = np.maximum(levels[2:], before, out=levels[2:])
    rises -= before
    return np.pad((rises @ _mixing()).T, ((0, 0), (2, 0)))


def pair_spectra(spectra: NDArray[np.complex64]) -> Floats:
    """From shape (4, windows, bins) to the sum of each pair's cross spectra, shape (10, bins)."""
    parts = spectra.view(np.float32)  # real and imaginary, in turn
    sums = np.array(
        [np.einsum("wb,wb->b", parts[i], parts[j]) for i, j in zip(*PAIRS, strict=True)]
    )
    result: Floats = sums[:, ::2] + sums[:, 1::2]
    return result


def patterns(pairs: Floats, periods: Floats, taper: Floats) -> Floats:
    """The correlations that the weights apply to, shape (periods, pairs, BEATS_APART).

    `pairs` are cross spectra, shape (10, bins), of windows that had this `taper`. `periods` are
    in frames.
    """
    lags = periods[:, np.newaxis] * BEATS_APART
    return np.swapaxes(correlations(pairs, lags) / _overlap(taper, lags), 0, 1)


def beat_likeness(pairs: Floats, periods: Floats, taper: Floats) -> Floats:
    """The weighted sum of `patterns`, as log odds of shape (windows, periods).

    `pairs` has shape (10, windows, bins). They are weighed first, which saves most of the work.
    """
    mixed = np.tensordot(_weights().T, pairs, 1)
    lags = BEATS_APART[:, np.newaxis] * periods
    terms = np.stack(list(map(correlations, mixed, lags)), axis=1)
    total: Floats = (terms / _overlap(taper, lags)).sum(axis=1)
    return total


def _overlap(taper: Floats, lags: Floats) -> Floats:
    """The share of a window that is left at each lag. Uncorrected, it would favour fast tempi."""
    shares = np.correlate(taper, taper, "full")[len(taper) - 1 :] / (taper @ taper)
    return np.interp(lags, np.arange(len(taper)), shares).clip(min=_LEAST_OVERLAP)


@cache
def _mixing() -> Floats:
    """Shape (MEL_BANDS, 5)."""
    weights, bands = octave_weights(mel_edges(MEL_BANDS, 20, 11025)), np.arange(MEL_BANDS)
    spans = [(0, MEL_BANDS), *REGISTERS.values()]
    rows = np.array([weights * ((low <= bands) & (bands < high)) for low, high in spans])
    result: Floats = np.float32(_SCALE) * np.ascontiguousarray(rows.T) / rows.sum(axis=1)
    return result


@cache
def _weights() -> Floats:
    """Shape (pairs, BEATS_APART)."""
    return np.loadtxt(WEIGHTS_FILE, np.float32, usecols=range(1, len(BEATS_APART) + 1))
