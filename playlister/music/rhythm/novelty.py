"""Onset novelty: curves that rise where a new sound begins.

The functions take blocks of mono samples at RATE Hz and give curves of shape (frames,), with
frame i at i / FRAME_RATE seconds. Spectra are compressed against the loudest moment nearby, so
the curves do not depend on the recording's gain, and only half a minute of them is ever held.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
import scipy.fft
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from playlister.arrays import Floats
from playlister.dsp.filterbanks import bin_frequencies, mel_bank, triangular_bank
from playlister.dsp.framing import Framer, frame_batches
from playlister.dsp.spectrum import magnitudes
from playlister.dsp.windows import make_window
from playlister.features.settings import MEL_BANDS, AnalysisSettings
from playlister.music.rhythm.groove import octave_weights

RATE = 22050
_SIZE = 2048
HOP = 220
FRAME_RATE = RATE / HOP

_BATCH = 1024  # frames: ten seconds
_KNEE = 0.1  # compression is logarithmic above this share of the loudest frame's mean
_LOWEST_KNEE = 3e-6  # keeps dither from being raised to the level of music
_EDGE = _SIZE // 2 // HOP + 2  # frames that see an end of the recording
_BASS_HZ = 150
_CHORD_REACH = round(0.15 * FRAME_RATE)

_HZ = bin_frequencies(_SIZE, RATE)
# Three bands a semitone, or one an FFT bin where those are wider.
_BAND_EDGES = np.unique(np.round(30 * 2 ** np.arange(0, 8.5, 1 / 36) / _HZ[1])) * _HZ[1]

_Spectra = NDArray[np.complex64]
_Value = TypeVar("_Value", bound=np.inexact[Any])


def flux(blocks: Iterable[Floats]) -> Floats:
    """The mean rise of the log spectrum."""
    return _join(rises.mean(axis=1) for _, rises in _levels_and_rises(_bands(blocks)))


def energy(blocks: Iterable[Floats]) -> Floats:
    """The rise of the log level. It hears only notes that are louder than what went before."""
    totals = (np.linalg.norm(batch, axis=1, keepdims=True) for batch in _spectra(blocks))
    return _join(rises[:, 0] for _, rises in _levels_and_rises(totals))


def phase(blocks: Iterable[Floats]) -> Floats:
    """How far the phase of the bins that grow strays from a steady advance, weighted by level."""
    return _join(
        np.abs(heard * np.angle(heard * expected.conj())).mean(axis=1)
        for heard, expected in _predictions(blocks)
    )


def complex_domain(blocks: Iterable[Floats]) -> Floats:
    """How far the bins that grow lie from a steady level and a steady advance of phase."""
    return _join(np.abs(heard - expected).mean(axis=1) for heard, expected in _predictions(blocks))


class BeatCues(NamedTuple):
    """Curves of shape (frames,).

    Attributes:
        flux: Every octave weighs the same. The few bass bands then count for a third, so that the
            bass and the bass drum outweigh the guitars and cymbals that play off the beat.
        attacks: The same with half the bass, which swells too slowly to say just where a beat is.
        chord_change: The squared distance between the chroma before and after: 2 or so at a new
            chord, and near 0 for drums.
    """

    flux: Floats
    attacks: Floats
    chord_change: Floats


def beat_cues(blocks: Iterable[Floats]) -> BeatCues:
    hz = _BAND_EDGES[1:-1, np.newaxis]
    classes = (np.round(12 * np.log2(hz / 440)) % 12 == np.arange(12)) & (hz > 100) & (hz < 2000)
    to_chroma = (classes / classes.sum(axis=0)).astype(np.float32)
    even = octave_weights(_BAND_EDGES)[:, np.newaxis]
    weights = np.hstack([even, np.where(hz < _BASS_HZ, even / 2, even)])
    fluxes, chromas = [], []
    for levels, rises in _levels_and_rises(_bands(blocks)):
        fluxes.append(rises @ weights)
        chromas.append(levels @ to_chroma)
    chroma = uniform_filter1d(np.concatenate(chromas), 2 * _CHORD_REACH, axis=0)
    chroma = np.pad(chroma, [(_CHORD_REACH, _CHORD_REACH), (0, 0)], "edge")
    change = chroma[2 * _CHORD_REACH :] - chroma[: -2 * _CHORD_REACH]
    flux, attacks = _join(fluxes).T
    return BeatCues(flux, attacks, 12 * change.var(axis=1))


class MelTap:
    """Takes the index's mel spectrogram of the blocks that pass through it."""

    _SETTINGS = AnalysisSettings(sample_rate=RATE)
    frame_rate = _SETTINGS.frame_rate

    def __init__(self) -> None:
        self._batches: list[Floats] = [np.zeros((0, MEL_BANDS), np.float32)]

    def __call__(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        size = self._SETTINGS.frame_size
        framer, window = Framer(size, self._SETTINGS.hop_size), make_window("hann", size)
        bank = mel_bank(bin_frequencies(size, RATE), MEL_BANDS, high=RATE / 2)
        for block in blocks:
            self._batches += [
                magnitudes(frames, window) ** 2 @ bank for frames in framer.push(block)
            ]
            yield block

    def power(self) -> Floats:
        """Shape (frames, MEL_BANDS)."""
        return np.concatenate(self._batches)


def _spectra(blocks: Iterable[Floats]) -> Iterator[_Spectra]:
    """Batches of spectra, scaled so that a full-scale sine gives 1."""
    window = make_window("hann", _SIZE) * np.float32(4 / _SIZE)
    for frames in frame_batches(blocks, _SIZE, HOP, centred=True, batch=_BATCH):
        yield scipy.fft.rfft(frames * window, overwrite_x=True)


def _bands(blocks: Iterable[Floats]) -> Iterator[Floats]:
    bank = triangular_bank(_HZ, _BAND_EDGES)
    bank /= np.sqrt(bank.sum(axis=0))
    return (np.abs(batch) @ bank for batch in _spectra(blocks))


def _levels_and_rises(batches: Iterable[Floats]) -> Iterator[tuple[Floats, Floats]]:
    """Each band's log level, and how much it rises from the frame before to the frame after."""
    for index, (bands, knee) in enumerate(_in_context(batches)):
        levels = np.log1p(bands / knee)
        before = levels[:-2].copy()
        # A partial that vibrato moves to the next band is not new.
        np.maximum(before[:, 1:], levels[:-2, :-1], out=before[:, 1:])
        np.maximum(before[:, :-1], levels[:-2, 1:], out=before[:, :-1])
        if index == 0:  # nor is the background noise with which a recording starts
            before[:_EDGE] = np.maximum(before[:_EDGE], np.percentile(before, 25, axis=0))
        yield levels[1:-1], np.maximum(levels[2:] - before, 0)


def _predictions(blocks: Iterable[Floats]) -> Iterator[tuple[_Spectra, _Spectra]]:
    """Compressed spectra, and what the two frames before each would lead one to expect.

    Bins that fade are zero in both, or the ends of notes would count as much as their starts.
    """
    for spectra, knee in _in_context(_spectra(blocks)):
        sizes = np.abs(spectra)
        turns = spectra / (sizes + np.float32(1e-20))
        compressed = turns * np.log1p(sizes / knee)
        expected = compressed[1:-1] * turns[1:-1] * turns[:-2].conj()
        growing = sizes[2:] > sizes[1:-1]
        yield compressed[2:] * growing, expected * growing


def _in_context(batches: Iterable[NDArray[_Value]]) -> Iterator[tuple[NDArray[_Value], float]]:
    """Yield each batch with a row more on each side, and the knee that suits its surroundings."""
    measured = ((rows, float(np.abs(rows).mean(axis=1).max())) for rows in batches)
    last_row, last_level = None, 0.0
    for current, following in pairwise(chain(measured, [None])):
        assert current is not None
        rows, level = current
        next_rows, next_level = following or (rows[-1:], 0.0)
        before = np.zeros_like(rows[:1]) if last_row is None else last_row
        knee = max(_KNEE * max(last_level, level, next_level), _LOWEST_KNEE)
        yield np.concatenate([before, rows, next_rows[:1]]), knee
        last_row, last_level = rows[-1:], level


def _join(parts: Iterable[Floats]) -> Floats:
    curve = np.concatenate(list(parts))
    curve[-_EDGE:] = 0  # the click of a recording that is cut off is no onset
    return curve
