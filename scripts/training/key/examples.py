"""Passages of music as the key network hears them, with what the teachers make of each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from playlister.arrays import Floats
from playlister.audio.decode import load
from playlister.dsp.framing import frame_batches
from playlister.features.analysis import KEYS
from playlister.features.pitch import PitchSpectra
from playlister.music.chords.spectrogram import RATE as EXERCISE_RATE
from playlister.music.chords.track_harmony import Recognised, recognise
from playlister.music.key.from_chords import clarity_of, key_shares
from scripts.training.key.exercises import make_exercise

RATE = 22050  # the teacher's
_PASSAGE_SECONDS, _SHORTEST_SECONDS = 30, 10
_SHARPNESS = 2  # S-KEY leaves much of its probability on keys that are plainly wrong
# The surer the recogniser is of its triads, the more weight their key has.
_CLARITY, _CHORDS_WEIGHT = (0.55, 0.8), (0.1, 0.4)


@dataclass(frozen=True)
class Example:
    """Opinions have shape (24,), ordered as KEYS.

    Attributes:
        heard: The arguments of `describe_frames`.
        label: S-KEY's probabilities, or the known key of an exercise.
        by_chords: Each key's share of the time by `key_shares`. An exercise needs none.
    """

    heard: tuple[Floats, Floats, Floats]
    label: Floats
    by_chords: Floats | None = None

    @property
    def target(self) -> Floats:
        if self.by_chords is None:
            return self.label
        weight = np.interp(clarity_of(self.heard[2]), _CLARITY, _CHORDS_WEIGHT)
        sharpened = self.label**_SHARPNESS
        return (1 - weight) * sharpened / sharpened.sum() + weight * self.by_chords


def from_recording(path: Path, teacher: Callable[[Floats], Floats]) -> Iterator[Example]:
    """One for about each half minute."""
    samples = load(path, RATE)
    if (seconds := len(samples) / RATE) > _SHORTEST_SECONDS:
        for passage in np.array_split(samples, max(1, round(seconds / _PASSAGE_SECONDS))):
            heard, frame_rate = _hear(passage, RATE)
            yield Example(heard.key_input, teacher(passage), key_shares(heard.chords, frame_rate))


def from_exercise(number: int) -> Example:
    samples, key = make_exercise(number)
    return Example(_hear(samples, EXERCISE_RATE)[0].key_input, np.eye(len(KEYS))[key])


def _hear(samples: Floats, rate: int) -> tuple[Recognised, float]:
    """As the index does, and the frames a second."""
    spectra = PitchSpectra(rate)
    pitch = np.concatenate([*map(spectra, frame_batches([samples], spectra.size, spectra.size))])
    return recognise(pitch, rate / spectra.size), rate / spectra.size
