"""The front end that every method shares: samples to magnitudes at three bins a semitone."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats
from playlister.audio.decode import stream
from playlister.dsp.cqt import cqt_batches
from playlister.dsp.filterbanks import bin_frequencies, midi_to_hz, triangular_bank
from playlister.dsp.spectrum import spectrogram_batches
from playlister.features.pitch import BINS_PER_SEMITONE, LOWEST_PITCH

RATE = 11025
HOP = 1024
FRAME_RATE = RATE / HOP
SEMITONES = 7 * 12  # C1 to B7
# The bins of the index's pitch spectrogram and one octave more, as MIDI pitches.
PITCHES = LOWEST_PITCH + (np.arange(SEMITONES * BINS_PER_SEMITONE) - 1) / BINS_PER_SEMITONE
SILENT = 1e-5  # -100 dBFS in a frame's strongest bin

_STFT_SIZE = 4096

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Spectrogram:
    """`magnitudes` has shape (frames, 252). Frame i is centred i / FRAME_RATE s after `start`."""

    magnitudes: Floats
    duration: float
    start: float = 0


def _cqt(blocks: Iterable[Floats]) -> Iterator[Floats]:
    return cqt_batches(blocks, RATE, HOP, midi_to_hz(PITCHES))


def _stft(blocks: Iterable[Floats]) -> Iterator[Floats]:
    edges = midi_to_hz(np.pad(PITCHES, 1, "reflect", reflect_type="odd"))
    bank = triangular_bank(bin_frequencies(_STFT_SIZE, RATE), edges) * np.float32(4 / _STFT_SIZE)
    return (batch @ bank for batch in spectrogram_batches(blocks, _STFT_SIZE, HOP))


TRANSFORMS: dict[str, Callable[[Iterable[Floats]], Iterator[Floats]]] = {
    "cqt": _cqt,
    "stft": _stft,
}
DEFAULT_TRANSFORM = "cqt"


def analyse_samples(blocks: Iterable[Floats], transform: str = DEFAULT_TRANSFORM) -> Spectrogram:
    """The spectrogram of blocks of mono samples at RATE. Only a block at a time is held."""
    samples = 0

    def counted() -> Iterator[Floats]:
        nonlocal samples
        for block in blocks:
            samples += len(block)
            yield block

    magnitudes = np.concatenate(list(TRANSFORMS[transform](counted())))
    return Spectrogram(magnitudes, samples / RATE)


def analyse_file(path: str | os.PathLike[str], transform: str = DEFAULT_TRANSFORM) -> Spectrogram:
    log.info("%s: computing the %s", path, transform.upper())
    return analyse_samples(stream(path, RATE), transform)
