"""Reproduce the chord model inside the package, from songs that this script composes.

Usage: python -m scripts.training.chord_model FluidR3_GM.sf2 TimGM6mb.sf2

It needs `fluidsynth` and General MIDI soundfonts, and hears no recording and no real song.
"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.random import Generator

from playlister.arrays import Floats, Ints
from playlister.features.pitch import PITCHES
from playlister.music.chords.labels import (
    LABELS,
    NO_CHORD,
    UNKNOWN,
    UNKNOWN_LABEL,
    Segment,
    to_frames,
)
from playlister.music.chords.model import ChordModel
from playlister.music.chords.model_file import SHIPPED_MODEL, save_model
from playlister.music.chords.network import (
    INPUTS,
    OUTPUTS,
    Network,
    NetworkInput,
    label_probabilities,
)
from playlister.music.chords.spectrogram import FRAME_RATE, TRANSFORMS, analyse_samples
from playlister.music.chords.training import LabelledSong, fit
from scripts.training.chord_songs import SECONDS, compose
from scripts.training.chord_studio import record

SONGS = 1200
EPOCHS = 12
HIDDEN = (64, 32)
BATCH = 64
LEARNING_RATE = 0.003
WEIGHT_DECAY = 0.3
DROPOUT = 0.15
DIN_SHARE, DIN_DECIBELS = 0.5, (-10, 5)
RINGING_SECONDS = 1.2  # after a chord is let go, neither it nor N is wrong


@dataclass(frozen=True)
class Take:
    """A song's spectrogram by each transform, shape (transforms, frames, bins), and its labels."""

    spectra: Floats
    chords: Ints


def make_take(number: int, soundfonts: Sequence[Path]) -> Take:
    rng = np.random.default_rng(number)
    song = compose(rng)
    samples = record(song, soundfonts[number % len(soundfonts)], rng)
    spectra = np.stack([analyse_samples([samples], name).magnitudes for name in TRANSFORMS])
    segments = [
        Segment(0, SECONDS + 1, "N"),
        *(Segment(chord.end, chord.end + RINGING_SECONDS, UNKNOWN_LABEL) for chord in song.chords),
        *(Segment(chord.start, chord.end, chord.label) for chord in song.chords),
    ]
    return Take(spectra, to_frames(segments, spectra.shape[1], FRAME_RATE))


def vary(take: Take, din: Take, rng: Generator) -> tuple[Floats, Ints]:
    """Some of a take's frames as the network sees them, mixed, equalised and cut anew each time.

    `din` has no chords. Mixed in, it teaches that a chord half buried is still a chord.
    """
    transform = rng.integers(len(take.spectra))
    spectra, chords = take.spectra[transform], take.chords
    if rng.random() < DIN_SHARE:
        gain = 10 ** (rng.uniform(*DIN_DECIBELS) / 20)
        spectra = np.hypot(spectra, gain * np.roll(din.spectra[transform], rng.integers(256), 0))
    frame_rate, share, bins = FRAME_RATE, 0.25, spectra.shape[1]
    decibels = rng.normal(0, 5, 8)
    decibels[0] -= rng.exponential(8)
    curve = np.interp(np.arange(bins), np.linspace(0, bins - 1, len(decibels)), decibels)
    spectra = spectra * (10 ** (curve / 20)).astype(np.float32)
    if rng.random() < 0.15:  # as the index hears it
        spectra, chords = spectra[::2, : len(PITCHES)], chords[::2]
        frame_rate, share = FRAME_RATE / 2, 2 * share
    elif rng.random() < 0.2:  # a short clip
        first = rng.integers(len(chords) - 40)
        clip = slice(first, first + rng.integers(10, 40))
        spectra, chords, share = spectra[clip], chords[clip], 1
    frames = np.flatnonzero((rng.random(len(chords)) < share) & (chords != UNKNOWN))
    described = NetworkInput(spectra, frame_rate).at(frames)
    # Hiding whole semitones teaches it to do without any one partial.
    hidden = rng.uniform(0, DROPOUT, (len(frames), 1, 1))
    return described * (rng.random((*described.shape[:2], 1)) > hidden), chords[frames]


def batches(takes: Sequence[Take], rng: Generator) -> Iterator[tuple[Floats, Ints]]:
    dins = [take for take in takes if (take.chords == NO_CHORD).all()]
    varied = [vary(take, dins[rng.integers(len(dins))], rng) for take in takes]
    described, chords = map(np.concatenate, zip(*varied, strict=True))
    for batch in np.array_split(rng.permutation(len(chords)), len(chords) // BATCH + 1):
        yield described[batch], chords[batch]


def gradients(network: Network, described: Floats, chords: Ints) -> list[Floats]:
    """Of the mean cross-entropy, for each layer's weights and then for each layer's biases."""
    layers = network.activations(described)
    errors = label_probabilities(layers.pop())
    errors[np.arange(len(chords)), chords] -= 1
    major, minor, no_chord = np.split(errors.T / len(chords), [12, 24])
    slopes = np.stack([major, minor, no_chord.repeat(12, axis=0) / 12], axis=2)
    of_weights, of_biases = [], []
    for inputs, weights in zip(layers[::-1], network.weights[::-1], strict=True):
        of_weights.insert(0, np.tensordot(inputs, slopes, axes=((0, 1), (0, 1))))
        of_biases.insert(0, slopes.sum(axis=(0, 1)))
        if inputs is not layers[0]:
            slopes = slopes @ weights.T * (inputs > 0)
    return of_weights + of_biases


def train_network(takes: Sequence[Take], epochs: int, rng: Generator) -> Network:
    """Adam with decoupled weight decay, at a rate that falls to zero."""
    shapes = list(pairwise((INPUTS, *HIDDEN, OUTPUTS)))
    network = Network(
        tuple(rng.standard_normal(shape, np.float32) / shape[0] ** 0.5 for shape in shapes),
        tuple(np.zeros(units, np.float32) for _, units in shapes),
    )
    parameters = [*network.weights, *network.biases]
    means, squares = ([np.zeros_like(values) for values in parameters] for _ in range(2))
    step = 0
    for epoch in range(epochs):
        print(f"epoch {epoch + 1} of {epochs}", flush=True)
        pending = list(batches(takes, rng))
        for done, batch in enumerate(pending):
            step += 1
            rate = LEARNING_RATE * min(step / 50, 1) * (1 - (epoch + done / len(pending)) / epochs)
            slopes = gradients(network, *batch)
            for values, slope, mean, square in zip(parameters, slopes, means, squares, strict=True):
                mean += 0.1 * (slope - mean)
                square += max(0.01, 1 / step) * (slope * slope + 1e-14 - square)
                values -= rate * (mean / np.sqrt(square) + WEIGHT_DECAY * values)
    return network


def train(takes: Sequence[Take], epochs: int) -> ChordModel:
    """The network learns from most takes, and the HMM from how it hears the rest."""
    kept_back = len(takes) // 8 + 1
    network = train_network(takes[kept_back:], epochs, np.random.default_rng(0))
    uniform = np.full((len(LABELS), len(LABELS)), 1 / len(LABELS))
    blank = ChordModel(network, uniform[0], uniform, np.eye(len(LABELS)), uniform)
    songs = [
        LabelledSong(blank.observe(take.spectra[0]), take.chords) for take in takes[:kept_back]
    ]
    return fit(blank, songs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("soundfonts", nargs="+", type=Path)
    parser.add_argument("--output", type=Path, default=SHIPPED_MODEL)
    arguments = parser.parse_args()
    print(f"rendering {SONGS} songs", flush=True)
    takes = [make_take(number, arguments.soundfonts) for number in range(SONGS)]
    save_model(train(takes, EPOCHS), arguments.output)


if __name__ == "__main__":
    main()
