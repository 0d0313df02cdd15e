"""From spectra with three bins a semitone (flat, in tune, sharp) to semitones and pitch classes."""

import numpy as np

from playlister.arrays import Floats

_REACH = 1.25  # bins; a little over one, so that the width read changes little with the tuning


def estimate_tuning(spectra: Floats) -> float:
    """How sharp of concert pitch spectra of shape (frames, bins) are: -0.5 to 0.5 semitones.

    Partials on a semitone grid make the spectrum periodic, and this is the phase of that period.
    """
    total = np.sqrt(spectra).sum(axis=0).astype(np.float64)
    ripple = -np.diff(total, 2)  # without the spectrum's slope, which has a phase of its own
    return float(np.angle(ripple @ np.exp(2j * np.pi / 3 * np.arange(len(ripple)))) / (2 * np.pi))


def split_semitones(spectra: Floats) -> tuple[Floats, Floats]:
    """The magnitudes on each semitone and midway to its neighbours, both (frames, bins // 3).

    The semitones follow the spectra's own tuning. Noise and drums are as strong between them
    as on them, and notes are not.
    """
    on, between = _readers(spectra.shape[1], estimate_tuning(spectra))
    return spectra @ on, spectra @ between


def fold_octaves(semitones: Floats) -> Floats:
    """Sum whole octaves, shape (frames, 12 * octaves), to shape (frames, 12)."""
    chroma: Floats = semitones.reshape(len(semitones), -1, 12).sum(axis=1)
    return chroma


def chromagram(spectra: Floats) -> Floats:
    """What stands out on each pitch class, shape (frames, 12), from the lowest bin's class up."""
    return fold_octaves(clear_notes(spectra))


def clear_notes(spectra: Floats) -> Floats:
    """By how much each semitone stands above what lies between it and its neighbours."""
    on, between = _readers(spectra.shape[1], estimate_tuning(spectra))
    return (spectra @ (on - between)).clip(min=0)


def _readers(bins: int, tuning: float) -> tuple[Floats, Floats]:
    return _reader(bins, tuning), (_reader(bins, tuning - 0.5) + _reader(bins, tuning + 0.5)) / 2


def _reader(bins: int, offset: float) -> Floats:
    """A matrix, shape (bins, bins // 3), that reads `offset` semitones above each semitone."""
    centres = np.arange(1, bins, 3) + 3 * offset
    distances = np.abs(np.arange(bins)[:, np.newaxis] - centres)
    return np.asarray((1 - distances / _REACH).clip(min=0) / _REACH, np.float32)
