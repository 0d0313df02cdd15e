"""Explain a spectrogram as a sum of harmonic templates, one per pitch."""

from functools import cache

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.filterbanks import bin_frequencies, mel_bank, midi_to_hz
from playlister.dsp.nmf import fit_activations
from playlister.music.notes.note import PITCHES
from playlister.music.notes.spectra import BANDS, LONG_WINDOW, RATE, to_bands

_COMPRESSION = 0.6  # so that quiet partials count too
_PARTIALS = 20
_ROLL_OFF = 1.5  # partial n has amplitude 1 / n to this power
_NOISE_TEMPLATES = 12
_NOISE_FLOOR = 0.3  # without it, a hump would fit a chord of pure tones better than their pitches
_ITERATIONS = 12


def pitch_activations(bands: Floats) -> Floats:
    """Each pitch's amplitude, shape (frames, len(PITCHES)), from (frames, len(BANDS))."""
    weights = fit_activations(bands**_COMPRESSION, _templates(), iterations=_ITERATIONS)
    return weights[:, : len(PITCHES)] ** (1 / _COMPRESSION)


@cache
def _templates() -> Floats:
    """A row per pitch, then broad humps that soak up hammers, breath and hiss."""
    hz = bin_frequencies(LONG_WINDOW, RATE)
    combs = np.zeros((len(PITCHES), len(hz)))
    for partial in range(1, _PARTIALS + 1):
        offsets = (hz - partial * midi_to_hz(PITCHES.astype(float))[:, np.newaxis]) / hz[1]
        combs += _main_lobe(offsets) / partial**_ROLL_OFF
    harmonic = to_bands(combs) ** _COMPRESSION
    humps = mel_bank(hz, _NOISE_TEMPLATES, low=0, high=hz[-1]).T + _NOISE_FLOOR
    return np.vstack([harmonic, [np.interp(BANDS, hz, hump) for hump in humps]]).astype(np.float32)


def _main_lobe(offsets: Floats) -> Floats:
    """Roughly what a Hann window makes of a sine, at `offsets` bins from it."""
    return np.where(np.abs(offsets) < 2, np.cos(np.pi / 4 * offsets) ** 2, 0)
