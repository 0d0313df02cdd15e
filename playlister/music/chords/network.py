"""A small network that says how much each frame sounds like each chord.

It knows one thing: given the spectrum around a frame, shifted so that a candidate root lies at a
fixed place, whether that root carries a major triad, a minor triad or no chord. The same weights
judge all 12 roots, so no key is favoured. Model files depend on every number in this module.
"""

from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.dsp.chroma import split_semitones
from playlister.dsp.hmm import softmax
from playlister.dsp.sliding import MovingMean
from playlister.music.chords.labels import LABELS, NO_CHORD
from playlister.music.chords.spectrogram import SEMITONES, SILENT

# Seconds from a frame. Near spans place a change, wider ones gather an arpeggio, and the widest
# hints at the key.
_SPANS = ((-0.3, -0.1), (0.1, 0.3), (-0.9, -0.4), (0.4, 0.9), (-9.3, 9.3))
CHANNELS = 2 + len(_SPANS)
INPUTS = SEMITONES * CHANNELS
OUTPUTS = 3  # major, minor, no chord

_BATCH = 1024

_DISTANCES = np.abs(np.subtract.outer(np.arange(SEMITONES), np.arange(SEMITONES)))
_HANN = np.cos(np.pi / 2 * (_DISTANCES / 9).clip(max=1)) ** 2
_NEIGHBOURHOOD = (_HANN / _HANN.sum(axis=0)).astype(np.float32)


class NetworkInput:
    """Describes the frames of `spectra`, shape (frames, bins), three bins a semitone from C1.

    `whitened` and `compressed` have shape (frames, SEMITONES). The key network hears them too.
    """

    def __init__(self, spectra: Floats, frame_rate: float) -> None:
        missing = (0, 0), (0, SEMITONES - spectra.shape[1] // 3)
        on, between = (np.pad(part, missing) for part in split_semitones(spectra))
        level = on.max(axis=1, keepdims=True)
        loud = np.sort(level, axis=None)[len(level) * 19 // 20] + SILENT
        # Whitening hides the instrument and the mix; the floors keep it from raising near-silence.
        surroundings = np.sqrt((on * on) @ _NEIGHBOURHOOD) + 0.05 * level + 0.003 * loud
        self.whitened = np.log1p(np.maximum(2 * on - between, 0) / surroundings)
        self.compressed = np.sqrt(on / (level + 0.02 * loud))
        self._mean = MovingMean(self.whitened, np.float32)
        self._spans = [[round(seconds * frame_rate) for seconds in span] for span in _SPANS]
        self.silent = level[:, 0] < max(SILENT, 0.001 * loud)

    def at(self, frames: Ints) -> Floats:
        """Shape (len(frames), 11 + SEMITONES, CHANNELS), with room below C1 for `root_views`."""
        channels = [self.whitened[frames], self.compressed[frames]]
        channels += [self._mean(frames, *span) for span in self._spans]
        described = np.zeros((len(frames), 11 + SEMITONES, CHANNELS), np.float32)
        np.stack(channels, axis=2, out=described[:, 11:])
        return described


def root_views(described: Floats) -> Floats:
    """What each root from C to B sees, shape (12, frames, INPUTS). Nothing is copied."""
    rows = described.reshape(len(described), -1)
    windows = np.lib.stride_tricks.sliding_window_view(rows, INPUTS, axis=1)
    return windows[:, ::CHANNELS].transpose(1, 0, 2)


@dataclass(frozen=True)
class Network:
    """Dense layers with rectifiers between them. `weights[n]` has shape (inputs, outputs)."""

    weights: tuple[Floats, ...]
    biases: tuple[Floats, ...]

    def activations(self, described: Floats) -> list[Floats]:
        """The input and each layer's output, all of shape (12, frames, units)."""
        layers = [root_views(described)]
        for weights, biases in zip(self.weights, self.biases, strict=True):
            output = layers[-1] @ weights
            output += biases
            if len(layers) < len(self.weights):
                np.maximum(output, 0, out=output)
            layers.append(output)
        return layers

    def probabilities(self, heard: NetworkInput, *, step: int = 1) -> Floats:
        """The probability of each of LABELS at every `step`th frame, shape (frames, 25)."""
        frames = np.arange(0, len(heard.silent), step)
        batches = np.split(frames, range(_BATCH, len(frames), _BATCH))
        result = np.concatenate(
            [label_probabilities(self.activations(heard.at(batch))[-1]) for batch in batches]
        )
        result[heard.silent[frames]] = np.arange(len(LABELS)) == NO_CHORD
        return result


def label_probabilities(outputs: Floats) -> Floats:
    """From the last layer, shape (12, frames, OUTPUTS), to shape (frames, 25)."""
    major, minor, no_chord = outputs.T
    return softmax(np.hstack([major, minor, no_chord.mean(axis=1, keepdims=True)]))
