"""The pitch spectrogram from which the index takes chroma, chords and key."""

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.filterbanks import Banded, bin_frequencies, midi_to_hz, triangular_bank
from playlister.dsp.spectrum import magnitudes
from playlister.dsp.windows import make_window

BINS_PER_SEMITONE = 3
LOWEST_PITCH = 24  # C1, as a MIDI number
OCTAVES = 6
# Each semitone has a flat, an in-tune and a sharp bin, in that order.
PITCHES = LOWEST_PITCH + (np.arange(OCTAVES * 12 * BINS_PER_SEMITONE) - 1) / BINS_PER_SEMITONE

_WINDOW_SECONDS = 0.37  # long enough to part the semitones of a bass line


class PitchSpectra:
    """Magnitudes at PITCHES, from frames of `size` samples. A full-scale sine gives about 1."""

    def __init__(self, rate: int) -> None:
        self.size = 1 << round(np.log2(_WINDOW_SECONDS * rate))
        self.hop = self.size // 2
        self.frame_rate = rate / self.hop
        step = 1 / BINS_PER_SEMITONE
        edges = midi_to_hz(np.concatenate([[PITCHES[0] - step], PITCHES, [PITCHES[-1] + step]]))
        hz = bin_frequencies(self.size, rate)
        bank = triangular_bank(hz[hz < edges[-1]], edges) * np.float32(4 / self.size)
        self._bins, self._bank = len(bank), Banded(bank, block=12 * BINS_PER_SEMITONE)
        self._window = make_window("hann", self.size)

    def __call__(self, frames: Floats) -> Floats:
        """Shape (frames, len(PITCHES))."""
        return self._bank(magnitudes(frames, self._window, bins=self._bins))


def fold_to_chroma(spectra: Floats) -> Floats:
    """Sum pitch spectra over octaves and tunings, to shape (frames, 12) with C first."""
    chroma: Floats = spectra.reshape(-1, OCTAVES, 12, BINS_PER_SEMITONE).sum(axis=(1, 3))
    return chroma
