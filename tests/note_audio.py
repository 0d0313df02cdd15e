"""Tones with known notes, made differently from those that the detectors learnt on."""

import numpy as np

from playlister.music.notes.spectra import RATE

TIMBRES = {
    "sine": [1],
    "sawtooth": 1 / np.arange(1, 13),
    "square": [1, 0, 1 / 3, 0, 1 / 5, 0, 1 / 7],
    "weak fundamental": [0.1, 1, 0.7, 0.5, 0.3],
}


def play(notes, timbre=TIMBRES["sawtooth"], *, vibrato=0.0, cents=0):
    """Notes are (onset, offset, pitch), or have an amplitude too."""
    samples = np.zeros(round(RATE * max(note[1] for note in notes)) + 1, np.float32)
    for onset, offset, pitch, *amplitude in notes:
        age = np.arange(round(RATE * (offset - onset))) / RATE
        bend = cents / 100 + vibrato * np.sin(2 * np.pi * 5.5 * (onset + age))
        hz = 440 * 2 ** ((pitch + bend - 69) / 12)
        phase = 2 * np.pi * np.cumsum(hz) / RATE
        wave = sum(a * np.sin(n * phase) for n, a in enumerate(timbre, 1) if n * hz[0] < 7500)
        envelope = np.minimum(age / 0.01, (age[-1] - age) / 0.02).clip(0, 1)
        first = round(RATE * onset)
        samples[first : first + len(age)] += (amplitude or [0.1])[0] * envelope * wave
    return samples
