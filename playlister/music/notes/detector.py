"""Tell notes from stray activations, with a small perceptron that `scripts/training` fits.

The factorisation alone cannot tell a quiet note from the overtone of a loud one. The difference
lies in how each starts and fades beside the other, which is easier to learn than to write down.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from scipy.special import expit

from playlister.arrays import Floats
from playlister.music.notes.evidence import Evidence


@dataclass(frozen=True)
class Odds:
    """Scores in [0, 1] that a note `starts` and that one `sounds`, shape (frames, pitches)."""

    starts: Floats
    sounds: Floats
    amplitudes: Floats


def detect(evidence: Evidence, *, mono: bool) -> Odds:
    """Judge each candidate cell; the rest get 0. Told of a single line, it can be bolder."""
    *hidden, last = _layers("monophonic" if mono else "polyphonic")
    chances = np.zeros((*evidence.candidates.shape, 2), np.float32)
    for column, candidates in enumerate(evidence.candidates.T):
        frames = np.flatnonzero(candidates)
        values = evidence.describe(frames, column)
        for layer in hidden:
            values = np.maximum(values @ layer[:-1] + layer[-1], 0)
        chances[frames, column] = expit(values @ last[:-1] + last[-1])
    return Odds(starts=chances[..., 0], sounds=chances[..., 1], amplitudes=evidence.activations)


def weights_file(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.npz")


@cache
def _layers(name: str) -> list[Floats]:
    """Each has shape (inputs + 1, outputs): the weights, then a row of biases."""
    with np.load(weights_file(name)) as stored:
        return [stored[layer].astype(np.float32) for layer in stored.files]
