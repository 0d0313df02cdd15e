"""Harmony: which intervals and chords are used and how they move, in whatever key."""

import numpy as np

from playlister.arrays import Floats
from playlister.features.analysis import TRIADS
from playlister.features.families.common import changes, column_means, family, numbered
from playlister.features.passage import Passage
from playlister.features.pitch import BINS_PER_SEMITONE, OCTAVES, fold_to_chroma

_FLOOR = 1e-3  # 60 dB under the track's level; what is quieter depends on the codec
_CHANGE_SECONDS = (0.37, 0.75, 2.2)
_SUSTAIN_SECONDS = (0.37, 0.75, 1.5)
_INTERVALS = [f"{kind}_dft{k}" for kind in ("mean", "std", "overall") for k in range(1, 7)] + [
    f"change_{seconds}s" for seconds in _CHANGE_SECONDS
]
_REGISTER = [
    *("peakiness", "peakiness_log_std", "level", "level_log_std", "tuning_steadiness", "in_tune"),
    *(f"sustain_{seconds}s" for seconds in _SUSTAIN_SECONDS),
]
_TUNING_ANGLES = 2 * np.pi * np.arange(BINS_PER_SEMITONE) / BINS_PER_SEMITONE
# Sums an octave's bins as vectors on the circle of tunings: (cosine, sine, total).
_TUNING_SUMS = np.tile(
    np.stack([np.cos(_TUNING_ANGLES), np.sin(_TUNING_ANGLES), np.ones(BINS_PER_SEMITONE)], 1),
    (12, 1),
).astype(np.float32)


@family(_INTERVALS)
def intervals(passage: Passage) -> Floats:
    """Transposing turns the phases of the chroma's DFT and leaves its magnitudes alone."""
    chroma = fold_to_chroma(passage.pitch)
    chroma /= chroma.sum(axis=1, keepdims=True) + 1e-9
    content = np.abs(np.fft.rfft(chroma)[:, 1:])
    overall = np.abs(np.fft.rfft(column_means(chroma))[1:])
    movement = [
        np.log(np.abs(changes(chroma, _lag(passage, seconds))).mean() + 1e-4)
        for seconds in _CHANGE_SECONDS
    ]
    return np.concatenate([content.mean(axis=0), content.std(axis=0), overall, movement])


@family(_REGISTER, numbered("octave", OCTAVES))
def registers(passage: Passage) -> Floats:
    """For each octave: how clear its notes are, how loud, how well in tune and how long held."""
    octaves = passage.pitch.reshape(len(passage.pitch), OCTAVES, -1) + np.float32(_FLOOR)
    average = np.full(octaves.shape[2], 1 / octaves.shape[2], np.float32)
    mean = _each_octave(octaves, average)
    level = np.log(mean)
    peakiness = level - _each_octave(np.log(octaves), average)
    cosine, sine, total = (_each_octave(octaves * octaves, sums) for sums in _TUNING_SUMS.T)
    tuning = (cosine + 1j * sine) / total

    shape = octaves - mean[..., np.newaxis]
    shape /= np.sqrt(np.vecdot(shape, shape))[..., np.newaxis] + 3 * _FLOOR
    lags = [min(_lag(passage, seconds), len(shape) - 1) for seconds in _SUSTAIN_SECONDS]
    return np.stack(
        [
            peakiness.mean(axis=0),
            np.log(peakiness.std(axis=0) + 0.03),
            level.mean(axis=0),
            np.log(level.std(axis=0) + 0.1),
            np.abs(tuning.mean(axis=0)),
            np.abs(tuning).mean(axis=0),
            *(np.vecdot(shape[lag:], shape[: len(shape) - lag]).mean(axis=0) for lag in lags),
        ]
    )


@family(["major", "minor"], numbered("on_degree", 12))
def chords_in_key(passage: Passage) -> Floats:
    """The root of the chord histogram, turned so that the best-fitting major scale starts at 0."""
    shares = np.bincount(passage.chords, minlength=len(TRIADS))[: len(TRIADS)] / len(passage.chords)
    major, minor = by_quality = shares.reshape(2, 12)
    # I, IV and V, then ii, iii and vi. The tonic chords count a little more, to settle ties.
    fit = sum(np.roll(major, -degree) for degree in (0, 5, 7)) + 0.1 * major
    fit += sum(np.roll(minor, -degree) for degree in (2, 4, 9)) + 0.1 * np.roll(minor, -9)
    return np.sqrt(np.roll(by_quality, -int(fit.argmax()), axis=1))


def _lag(passage: Passage, seconds: float) -> int:
    return max(1, round(seconds * passage.pitch_rate))


def _each_octave(octaves: Floats, weights: Floats) -> Floats:
    """Weighted sums over the last axis, as one matrix product; shape (frames, OCTAVES)."""
    return (octaves.reshape(-1, len(weights)) @ weights).reshape(-1, OCTAVES)
