"""Bare chord progressions, tunes and riffs in known keys, played on synthetic tones.

Records are dense, and a network that had heard nothing else would be lost on one plain instrument.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from playlister.arrays import Floats
from playlister.music.chords.midi import Note, synthesise
from playlister.music.chords.spectrogram import RATE
from playlister.music.key.from_chords import CHORDS_IN_KEY
from scripts.training.chord_songs import SCALES

_BLUES_STEPS = (0, 0, 0, 0, 0, 3, 3, 5, 5, 6, 7, 10, 10)
# Common turns, as (semitones above the tonic, triad). Each follows the tonic chord.
_TURNS = {
    "major": [
        [(5, "maj"), (7, "maj")],
        [(2, "min"), (7, "maj")],
        [(5, "maj"), (0, "maj"), (7, "maj")],
        [(9, "min"), (5, "maj"), (7, "maj")],
        [(9, "min"), (2, "min"), (7, "maj")],
        [(7, "maj"), (9, "min"), (5, "maj")],
    ],
    "minor": [
        [(5, "min"), (7, "maj")],
        [(5, "min"), (7, "min")],
        [(8, "maj"), (10, "maj")],
        [(8, "maj"), (5, "min"), (7, "maj")],
        [(10, "maj"), (8, "maj"), (7, "maj")],
    ],
}


def make_exercise(number: int) -> tuple[Floats, int]:
    """Samples at RATE, and their key as an index into KEYS."""
    rng = np.random.default_rng(number)
    tonic, mode = int(rng.integers(12)), str(rng.choice(["major", "minor"]))
    kind = rng.random()
    if kind < 0.1:
        mode, notes = "minor", list(_riff(rng, tonic))
    else:
        notes = list((_tune if kind < 0.25 else _progression)(rng, tonic, mode))
    samples = synthesise(notes, rolloff=2 ** rng.uniform(-1, 3))
    samples /= samples.std()
    if kind < 0.1 or rng.random() < 0.1:
        samples = np.tanh(rng.uniform(0.5, 4) * samples + rng.uniform(0, 0.5))
    hiss = 10 ** rng.uniform(-4, 0) * rng.standard_normal(len(samples), np.float32)
    sounding = round(max(note.end for note in notes) * RATE)
    return 0.05 * (samples + hiss)[:sounding], tonic + 12 * (mode == "minor")


def _progression(rng: Generator, tonic: int, mode: str) -> Iterator[Note]:
    """One to three phrases that start on the tonic chord; or that chord alone."""
    home, usual = (0, mode[:3]), list(CHORDS_IN_KEY[mode])
    shares = np.array([CHORDS_IN_KEY[mode][chord] for chord in usual], float)
    chords, by_rote = [], rng.random() < 0.6
    turn = _TURNS[mode][rng.integers(len(_TURNS[mode]))]
    for _ in range(rng.choice(4, p=[0.04, 0.26, 0.35, 0.35])):
        drawn = [usual[n] for n in rng.choice(len(usual), 4, p=shares / shares.sum())]
        chords += [home, *(turn if by_rote else drawn)]
    chords += [home] * (not chords or rng.random() < 0.5)

    seconds, low = rng.uniform(0.6, 2.2), int(rng.integers(43, 70))
    has_bass, inverted, broken = rng.random(3) < (0.5, 0.4, 0.2)
    for n, (degree, quality) in enumerate(chords):
        start, root = n * seconds, tonic + degree
        steps = (0, 4 if quality == "maj" else 3, 7)
        for order, step in enumerate(steps):
            pitch = low + ((root + step - low) % 12 if inverted else (root - low) % 12 + step)
            yield Note(start + broken * order * seconds / 3, start + seconds, pitch)
        if has_bass:
            yield Note(start, start + seconds, low - 15 + (root - low + 15) % 12)


def _tune(rng: Generator, tonic: int, mode: str) -> Iterator[Note]:
    """A walk through the scale that starts and ends on the tonic, and rests on its triad."""
    scale, base = [*SCALES[mode], 12], 48 + tonic + 12 * int(rng.integers(3))
    if mode == "minor" and rng.random() < 0.5:
        scale[6] += 1  # the leading note
    moves = rng.choice([-2, -1, -1, 1, 1, 2], rng.integers(14, 40))
    start, beat = 0.0, rng.uniform(0.2, 0.5)
    for place in [0, *np.cumsum(moves) % len(scale), 0]:
        length = beat * (1 + rng.integers(3) * (place in (0, 2, 4, 7)))
        yield Note(start, start + length, base + scale[place])
        start += length


def _riff(rng: Generator, tonic: int) -> Iterator[Note]:
    """Power chords on the blues scale, which counts as minor."""
    root, beat = 38 + (tonic - 38) % 12, rng.uniform(0.2, 0.5)
    steps = [0, *rng.choice(_BLUES_STEPS, 14), 0] * int(rng.integers(1, 4))
    for n, step in enumerate(steps):
        yield from (Note(n * beat, (n + 1) * beat, root + int(step) + up) for up in (0, 7))
