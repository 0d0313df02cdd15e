"""Factorise a spectrogram with no templates, to see what a recording is made of."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from sklearn.decomposition import NMF
from sklearn.exceptions import ConvergenceWarning

from playlister.arrays import Floats
from playlister.audio.recording import Recording
from playlister.dsp.filterbanks import bin_frequencies
from playlister.dsp.nmf import fit_activations
from playlister.dsp.spectrum import spectrogram_batches
from playlister.dsp.thinning import EvenSample

RATE = 22050
_SIZE, _HOP = 2048, 1024
# The spectra are learnt from at most three minutes, in runs spread evenly over the recording.
_RUN_FRAMES, _RUNS = 8, 512
_SILENT = 1e-4  # -80 dBFS
_ITERATIONS = 50


@dataclass(frozen=True)
class Components:
    """`activations.T @ spectra` approximates the magnitude spectrogram, in which full scale is 1.

    Attributes:
        frequencies: Shape (bins,), in Hz.
        times: Shape (frames,), in seconds.
        spectra: Shape (components, bins). Each peaks at 1, and they are in order of that peak.
        activations: Shape (components, frames).
    """

    frequencies: Floats
    times: Floats
    spectra: Floats
    activations: Floats

    @property
    def peaks(self) -> Floats:
        """The frequency in Hz at which each component is strongest."""
        return np.asarray(self.frequencies[self.spectra.argmax(axis=1)])

    @property
    def shares(self) -> Floats:
        """Each component's share of the whole."""
        totals = self.spectra.sum(axis=1) * self.activations.sum(axis=1)
        return np.asarray(totals / totals.sum())


def analyse_components(recording: Recording, count: int) -> Components:
    found = find_components(recording.blocks(RATE), recording.blocks(RATE), count)
    return replace(found, times=found.times + recording.start)


def find_components(blocks: Iterable[Floats], again: Iterable[Floats], count: int) -> Components:
    """`count` components, or fewer if there is less to explain: silence has none.

    `blocks` and `again` give the same samples at RATE Hz; two passes save keeping them.
    """
    sample = EvenSample(_RUN_FRAMES, _RUNS)
    for batch in _spectra(blocks):
        for first in range(0, len(batch), _RUN_FRAMES):
            sample.add(batch[first : first + _RUN_FRAMES].copy())  # a view would keep the batch
    spectra = _learn(sample.rows(), count)
    activations = np.concatenate(
        [fit_activations(batch, spectra, iterations=_ITERATIONS) for batch in _spectra(again)]
    )
    times = np.arange(len(activations)) * _HOP / RATE
    return Components(bin_frequencies(_SIZE, RATE), times, spectra, activations.T)


def _spectra(blocks: Iterable[Floats]) -> Iterator[Floats]:
    return spectrogram_batches((block * (4 / _SIZE) for block in blocks), _SIZE, _HOP)


def _learn(frames: Floats, count: int) -> Floats:

    frames = frames.compress(frames.max(axis=1) > _SILENT, axis=0)
    if not len(frames):
        return frames
    model = NMF(
        min(count, len(frames)),
        init="nndsvda",
        solver="mu",
        beta_loss="kullback-leibler",
        random_state=0,
    )
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        spectra: Floats = model.fit(frames / frames.max()).components_
    spectra = spectra[spectra.any(axis=1)]
    spectra /= spectra.max(axis=1, keepdims=True)
    return spectra.take(np.argsort(spectra.argmax(axis=1), kind="stable"), axis=0)
