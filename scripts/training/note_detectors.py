"""Fit the note detectors that the package ships, on random pieces and nothing else.

Usage: python -m scripts.training.note_detectors SOUNDFONT... (needs fluidsynth, and 5 GB of memory)
"""

import argparse
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import Generator
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import StandardScaler

from playlister.arrays import Bools, Floats
from playlister.music.notes.detector import weights_file
from playlister.music.notes.note import PITCHES, Note
from playlister.music.notes.passages import passages
from playlister.music.notes.spectra import FRAME_RATE
from scripts.training.practice_pieces import (
    Part,
    ensemble,
    keyboard,
    record,
    render,
    rustle,
    solo,
    synthesise,
)

START_SECONDS = 1.5 / FRAME_RATE  # cells this near an onset count as its start
START_EMPHASIS = 5  # starts are rare, so they are this many times as likely to be kept
SCHEDULE = ((3e-3, 5), (1e-3, 5), (3e-4, 2), (5e-5, 1))  # learning rates, and epochs at each


@dataclass(frozen=True)
class Course:
    """What one detector learns from. `synthesised` and `kept` are shares of pieces and cells."""

    styles: tuple[Callable[[Generator], list[Part]], ...]
    pieces: int
    synthesised: float
    kept: float
    layers: tuple[int, ...]


COURSES = {
    "polyphonic": Course(
        (keyboard, keyboard, ensemble, ensemble, solo), 2000, 0.15, 0.1, (192, 64)
    ),
    "monophonic": Course((solo,), 1400, 0.5, 0.2, (128, 48)),
}


def perform(rng: Generator, course: Course, soundfonts: list[Path]) -> tuple[Floats, list[Note]]:
    if rng.random() < 0.02:
        return record(rng, rustle(rng)), []
    parts = course.styles[rng.integers(len(course.styles))](rng)
    if rng.random() < course.synthesised:
        samples = synthesise(rng, parts)
    else:
        samples = render(rng, parts, soundfonts[rng.integers(len(soundfonts))])
    if rng.random() < 0.1:
        samples = samples + _rms(samples) * rng.uniform(0, 0.5) * rustle(rng)
    return record(rng, samples), [note for part in parts for note in part.notes]


def examples(
    rng: Generator, samples: Floats, notes: list[Note], kept: float
) -> tuple[Floats, Bools]:
    """Some candidate cells, shape (cells, features), and whether a note starts and sounds there."""
    (passage,) = passages([samples])
    evidence = passage.evidence
    times = (passage.first + np.arange(len(evidence.candidates))) / FRAME_RATE
    truth = np.zeros((len(PITCHES), len(times), 2), bool)
    for note in notes:
        starts, sounds = truth[note.pitch - PITCHES[0]].T
        starts |= np.abs(times - note.onset) < START_SECONDS
        sounds |= (note.onset <= times) & (times < note.offset)
    chances = kept * np.where(truth[..., 0], START_EMPHASIS, 1)
    chosen = evidence.candidates.T & (rng.random(chances.shape) < chances)
    cells = [evidence.describe(np.flatnonzero(row), column) for column, row in enumerate(chosen)]
    return np.concatenate(cells, dtype=np.float16), truth[chosen]


def fit(cells: Floats, truth: Bools, sizes: tuple[int, ...]) -> list[Floats]:
    """The layers of a perceptron, each with its biases as a last row. `cells` is overwritten."""
    scaler = StandardScaler(copy=False).fit(cells[::20])
    cells = scaler.transform(cells)
    network = MLPClassifier(sizes, alpha=1e-3, batch_size=1024, warm_start=True, random_state=0)
    for rate, epochs in SCHEDULE:
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            network.set_params(learning_rate_init=rate, max_iter=epochs).fit(cells, truth)
        print(f"  loss {network.loss_:.4f}", flush=True)
    layers = [np.vstack(layer) for layer in zip(network.coefs_, network.intercepts_, strict=True)]
    layers[0][:-1] /= scaler.scale_[:, np.newaxis]
    layers[0][-1] -= scaler.mean_ @ layers[0][:-1]
    return layers


def _rms(samples: Floats) -> float:
    return float(np.sqrt(np.mean(samples**2)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("soundfonts", nargs="+", type=Path, help="General MIDI .sf2 files")
    parser.add_argument("--only", choices=COURSES, help="train one detector")
    arguments = parser.parse_args()
    for number, (name, course) in enumerate(COURSES.items(), 1):
        if arguments.only not in (None, name):
            continue
        cells, truth = [], []
        for piece in range(course.pieces):
            rng = np.random.default_rng([piece, number])  # a stream that no test piece is from
            some = examples(rng, *perform(rng, course, arguments.soundfonts), course.kept)
            cells.append(some[0])
            truth.append(some[1])
        print(f"{name}: {sum(map(len, truth))} cells", flush=True)
        layers = fit(np.concatenate(cells, dtype=np.float32), np.concatenate(truth), course.layers)
        np.savez(weights_file(name), *(layer.astype(np.float16) for layer in layers))


if __name__ == "__main__":
    main()
