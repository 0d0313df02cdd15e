"""Chords whose names are known, played by a synthesiser that the model has never heard."""

import numpy as np
from audio_files import RATE

from playlister.features.analysis import PITCH_CLASSES, TRIADS

SONG = ("C:maj", "A:min", "F:maj", "D:min", "G:maj", "C:maj")
SECONDS = 1.5  # a chord


def pitches(label, octave=4):
    index = TRIADS.index(label)
    root = 12 * (octave + 1) + index % 12
    return [root, root + (4 if index < 12 else 3), root + 7]


def play(labels, *, octave=4, cents=0, seconds=SECONDS, rate=RATE):
    times = np.arange(round(seconds * rate)) / rate
    chords = np.zeros((len(labels), len(times)))
    for chord, label in zip(chords, labels, strict=True):
        for pitch in pitches(label, octave) if label != "N" else ():
            for partial in range(1, 7):
                hz = 440 * 2 ** ((pitch + cents / 100 - 69) / 12) * partial
                chord += (hz < rate / 2) * 0.6**partial * np.sin(2 * np.pi * hz * times)
    return (0.15 * chords * np.exp(-times)).ravel().astype(np.float32)


def transposed(labels, semitones):
    parts = (label.split(":") for label in labels)
    return [f"{PITCH_CLASSES[(PITCH_CLASSES.index(r) + semitones) % 12]}:{q}" for r, q in parts]


def lab_text(labels):
    return "".join(f"{n * SECONDS}\t{(n + 1) * SECONDS}\t{name}\n" for n, name in enumerate(labels))
