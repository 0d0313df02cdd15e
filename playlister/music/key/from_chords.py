"""A hidden Markov model that follows the key through recognised triads."""

from functools import cache

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.dsp.hmm import sticky_viterbi
from playlister.features.analysis import KEYS, PITCH_CLASSES, TRIADS

# A rough guide to popular music: the percentage of time on (semitones above the tonic, triad).
CHORDS_IN_KEY: dict[str, dict[tuple[int, str], float]] = {
    "major": {
        (0, "maj"): 26, (5, "maj"): 19, (7, "maj"): 19, (9, "min"): 12, (2, "min"): 8,
        (4, "min"): 6, (10, "maj"): 3, (2, "maj"): 3, (4, "maj"): 2, (5, "min"): 1.5,
        (9, "maj"): 1.5, (8, "maj"): 1, (3, "maj"): 1, (7, "min"): 1,
    },
    "minor": {
        (0, "min"): 28, (8, "maj"): 15, (10, "maj"): 15, (5, "min"): 13, (3, "maj"): 11,
        (7, "min"): 7, (7, "maj"): 8, (5, "maj"): 3, (1, "maj"): 1, (0, "maj"): 1,
    },
}  # fmt: skip
_FOREIGN_CHORD = 0.005  # added to every share, so that no chord rules a key out
_SECONDS_PER_OBSERVATION = 2  # about a bar
_MODULATION = 0.01  # the chance of moving to each other key when the chord changes


def clarity_of(triads: Floats) -> float:
    """The mean probability of the likeliest triad, from their square roots, shape (frames, 24)."""
    return float(np.mean(triads.max(axis=1) ** 2))


def key_shares(chords: Ints, frame_rate: float) -> Floats:
    """Each key's share of the time, shape (24,). `chords` index TRIADS, or go past it for none."""
    sounding = chords[chords < len(TRIADS)]
    if not len(sounding):
        return np.full(len(KEYS), 1 / len(KEYS))
    changes = np.flatnonzero(np.diff(sounding, prepend=-1))
    seconds = np.diff(changes, append=len(sounding)) / frame_rate
    observations = seconds[:, np.newaxis] / _SECONDS_PER_OBSERVATION
    keys = sticky_viterbi(observations * _chord_fit()[sounding[changes]], _MODULATION)
    shares: Floats = np.bincount(keys, seconds, len(KEYS)) / seconds.sum()
    return shares


@cache
def _chord_fit() -> Floats:
    """log P(chord | key), shape (len(TRIADS), len(KEYS))."""
    shares = np.zeros((len(TRIADS), len(KEYS)))
    for column, key in enumerate(KEYS):
        tonic, mode = key.split()
        for (degree, quality), share in CHORDS_IN_KEY[mode].items():
            root = PITCH_CLASSES[(PITCH_CLASSES.index(tonic) + degree) % 12]
            shares[TRIADS.index(f"{root}:{quality}"), column] = share
    fit: Floats = np.log(shares / shares.sum(axis=0) + _FOREIGN_CHORD)
    return fit
