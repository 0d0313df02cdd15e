"""What sections are told apart by: harmony and timbre, twice a second, and the silences."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import binary_opening

from playlister.arrays import Bools, Floats
from playlister.dsp.filterbanks import bin_frequencies, dct_basis, mel_bank
from playlister.dsp.framing import frame_batches
from playlister.dsp.sliding import sliding_mean
from playlister.dsp.spectrum import magnitudes
from playlister.dsp.windows import make_window
from playlister.features.pitch import PitchSpectra, fold_to_chroma

RATE = 22050
_HOP = RATE // 8
_POOL = 4
FRAME_RATE = RATE / _HOP / _POOL

_MEL_BANDS = 40
_MFCCS = 20
_CONTEXT = round(240 * FRAME_RATE)  # timbre is judged against a song's length either side
_SILENT_RMS = 1e-4  # -80 dBFS
_SILENT_SHARE = 0.005  # 46 dB below the loud passages
_MIN_SILENCE = round(2 * FRAME_RATE)
# Differences smaller than these are noise, and are not scaled up to the size of music.
_CHROMA_NOISE = 0.5
_MFCC_NOISE = 0.3


@dataclass(frozen=True)
class SectionFeatures:
    """Frame i is centred on i / FRAME_RATE seconds.

    Attributes:
        chroma: Shape (frames, 12). Rows have about unit length, or less where no pitch stands out.
        mfcc: Shape (frames, 20), standardised, and scaled likewise.
        silent: Shape (frames,), true throughout silences of two seconds or more.
        duration: Seconds.
    """

    chroma: Floats
    mfcc: Floats
    silent: Bools
    duration: float

    @property
    def both(self) -> Floats:
        """Rows whose distance is the mean of the chroma's and the MFCCs'."""
        return np.hstack([self.chroma, self.mfcc]) * np.float32(np.sqrt(0.5))

    def take(self, frames: Bools | slice) -> "SectionFeatures":
        """Only these frames, end to end."""
        silent = self.silent[frames]
        seconds = len(silent) / FRAME_RATE
        return SectionFeatures(self.chroma[frames], self.mfcc[frames], silent, seconds)


def section_features(blocks: Iterable[Floats]) -> SectionFeatures:
    """The features of blocks of mono samples at RATE Hz."""
    pitch, mel, rms, samples = _spectra(blocks)
    silent = _silences(rms[::_POOL])
    chroma = _pooled(fold_to_chroma(np.log1p(pitch / (2 * pitch.mean() + 1e-9))))
    mfcc = _pooled(np.log(mel + 0.01 * mel.mean() + 1e-9) @ dct_basis(_MEL_BANDS, _MFCCS))
    chroma -= chroma.mean(axis=1, keepdims=True)
    mfcc[~silent] -= sliding_mean(mfcc[~silent], _CONTEXT)
    mfcc[~silent] /= np.sqrt(sliding_mean(mfcc[~silent] ** 2, _CONTEXT) + _MFCC_NOISE**2)
    chroma[silent] = mfcc[silent] = 0
    return SectionFeatures(_unit(chroma, _CHROMA_NOISE), _unit(mfcc, 1), silent, samples / RATE)


def _spectra(blocks: Iterable[Floats]) -> tuple[Floats, Floats, Floats, int]:
    """Pitch spectra, mel magnitudes and RMS, one row a hop, and the number of samples."""
    pitch = PitchSpectra(RATE)
    window = make_window("hann", pitch.size)
    bank = mel_bank(bin_frequencies(pitch.size, RATE), _MEL_BANDS, high=RATE / 2)
    lengths = []

    def counted(block: Floats) -> Floats:
        lengths.append(len(block))
        return block

    rows = [
        (pitch(frames), np.sqrt(magnitudes(frames, window) ** 2 @ bank), frames.std(axis=1))
        for frames in frame_batches(map(counted, blocks), pitch.size, _HOP, centred=True)
    ]
    pitches, mel, rms = map(np.concatenate, zip(*rows, strict=True))
    return pitches, mel, rms, sum(lengths)


def _silences(rms: Floats) -> Bools:
    audible = rms[rms > _SILENT_RMS]
    if not len(audible):
        return np.ones(len(rms), bool)
    quiet = rms < _SILENT_SHARE * np.percentile(audible, 90)
    silent: Bools = binary_opening(quiet, np.ones(_MIN_SILENCE))
    return silent


def _pooled(rows: Floats) -> Floats:
    return sliding_mean(rows, _POOL // 2)[::_POOL].astype(np.float32)


def _unit(rows: Floats, noise: float) -> Floats:
    scaled: Floats = rows / np.sqrt((rows**2).sum(axis=1, keepdims=True) + noise**2)
    return scaled
