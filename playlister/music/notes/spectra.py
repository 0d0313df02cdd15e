"""The spectrograms that notes are found in, with bands that follow the recording's tuning."""

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.filterbanks import bin_frequencies, triangular_bank
from playlister.dsp.spectrum import spectrogram_batches

RATE = 16000
HOP = 256
FRAME_RATE = RATE / HOP
LONG_WINDOW = 2048  # 128 ms parts neighbouring partials
SHORT_WINDOW = 640  # 40 ms shows when they begin

# In Hz: a third of a semitone apart, but below 392 Hz no closer than the long window's bins.
_EDGES = np.concatenate([np.linspace(16, 392, 50)[:-1], 392 * 2 ** (np.arange(155) / 36)])
BANDS = _EDGES[1:-1]

_HALF_VIBRATO = 5  # frames
_STEADY = 0.15  # semitones
_CONCERT_PITCH_VOTE = 0.01  # decides when next to nothing is steady


def spectrogram(samples: Floats, size: int) -> Floats:
    """Shape (frames, size // 2 + 1). A full-scale sine peaks at about 1."""
    return np.concatenate(list(spectrogram_batches([samples * (4 / size)], size, HOP)))


def to_bands(spectra: Floats, tuning: float = 0) -> Floats:
    """Shape (frames, len(BANDS)), as if music that is `tuning` semitones sharp were in tune."""
    hz = bin_frequencies(2 * (spectra.shape[1] - 1), RATE)
    bank = triangular_bank(hz, _EDGES * 2 ** (tuning / 12))
    return np.sqrt(np.square(spectra) @ bank)


def tuning_votes(spectra: Floats) -> complex:
    """The sum over steady partials of a vector whose angle is their place in the semitone.

    Votes from several passages add up; their angle over 2 pi is the tuning in semitones.
    """
    # A vibrato lingers at its extremes, but only at its centre is it the same half a cycle later.
    pitches, levels = _partials(spectra[:-_HALF_VIBRATO:2])
    later, later_levels = _partials(spectra[_HALF_VIBRATO::2])
    weights = np.minimum(levels, later_levels)
    steady = (weights > 0) & (np.abs(pitches - later) < _STEADY)
    votes = weights[steady] @ np.exp(2j * np.pi * pitches[steady])
    return complex(votes + _CONCERT_PITCH_VOTE * levels.sum())


def _partials(spectra: Floats) -> tuple[Floats, Floats]:
    """For each bin: its partial's pitch in semitones from A4, and its level if it is a peak."""
    spacing = RATE / LONG_WINDOW
    # Lower peaks are placed too coarsely, and higher ones are mostly untempered overtones.
    low, high = round(100 / spacing), round(2200 / spacing)
    below, level, above = (spectra[:, low + step : high + step] for step in (-1, 0, 1))
    # Under a Hann window, three magnitudes give a steady sine's frequency exactly.
    bins = np.arange(low, high) + 2 * (above - below) / (below + 2 * level + above + 1e-12)
    return 12 * np.log2(bins * spacing / 440), level * ((level > below) & (level > above))
