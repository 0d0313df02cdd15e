"""Onset novelty: curves that rise where a new sound begins. Frame i is at i / FRAME_RATE s."""

from collections.abc import Iterable

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.filterbanks import bin_frequencies, mel_bank
from playlister.dsp.spectrum import spectrogram_batches

RATE = 22050
_SIZE = 1024
_HOP = 220
FRAME_RATE = RATE / _HOP


def flux(blocks: Iterable[Floats]) -> Floats:
    """The rise of the log spectrum, shape (frames,)."""
    bank = mel_bank(bin_frequencies(_SIZE, RATE), 80, high=RATE / 2)
    bands = np.concatenate([batch @ bank for batch in spectrogram_batches(blocks, _SIZE, _HOP)])
    levels = np.log1p(bands / (0.1 * bands.mean() + 1e-2))
    before = np.pad(levels, ((2, 0), (0, 0)))[:-2]
    curve: Floats = np.maximum(levels - before, 0).mean(axis=1)
    return curve
