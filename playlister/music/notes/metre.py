"""Lay bars over the tracked beats."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats
from playlister.music.notes.note import Note

_USUAL_BEAT = 0.5  # seconds, for music with no pulse
_ON_BEAT = 1 / 8  # of a beat
_EVEN = 0.25  # accents that vary by less than this share are even playing, and say little
# In standard errors of a beat's mean accent: what it takes to overturn the usual readings.
_COMMON_TIME_BIAS = 1.0
_NO_UPBEAT_BIAS = 0.7


@dataclass(frozen=True)
class Metre:
    """`beats` are in seconds. They start on a downbeat at or before 0, and outlast every note."""

    beats: Floats
    beats_per_bar: int

    def position(self, seconds: Floats) -> Floats:
        """Times as fractional indices into `beats`."""
        return np.interp(seconds, self.beats, np.arange(len(self.beats)))


def find_metre(notes: Sequence[Note], tracked: Floats) -> Metre:
    """Bars of three or four of the `tracked` beats, starting where long, low notes are struck."""
    if len(tracked) < 2:
        tracked = (notes[0].onset if notes else 0) + np.array([0, _USUAL_BEAT])
    beats = _extended(tracked, until=max((note.offset for note in notes), default=0))
    positions = Metre(beats, 1).position(np.array([note.onset for note in notes]))
    if notes:
        per_bar, downbeat = _bars(notes, positions)
    else:
        per_bar, downbeat = 4, int(np.abs(beats).argmin())
    downbeats = np.arange(downbeat % per_bar, len(beats), per_bar)
    return Metre(beats[downbeats[beats[downbeats] <= 0][-1] :], per_bar)


def _extended(beats: Floats, *, until: float) -> Floats:
    """The beats, carried on at their usual pace through pauses, to before 0 and past `until`."""
    period, spare = float(np.median(np.diff(beats))), 12
    counts = np.append(0, np.round(np.diff(beats) / period - 0.25).clip(min=1).cumsum())
    beats = np.interp(np.arange(counts[-1] + 1), counts, beats)
    before = np.arange(spare + beats[0] // period, 0, -1)
    after = np.arange(1, spare + max(until - beats[-1], 0) // period)
    return np.concatenate([beats[0] - period * before, beats, beats[-1] + period * after])


def _bars(notes: Sequence[Note], positions: Floats) -> tuple[int, int]:
    """The beats in a bar, and the index of one downbeat."""
    nearest = np.round(positions).astype(int)
    first = int(positions[0] + _ON_BEAT)
    # Weight doubles with each octave down: a bass note marks the bar better than the tune does.
    weights = [(n.offset - n.onset) * n.velocity * 2 ** ((60 - n.pitch) / 12) for n in notes]
    accents = np.bincount(nearest - first, weights * (np.abs(positions - nearest) < _ON_BEAT))
    accents = np.sqrt(accents)
    accents = (accents - accents.mean()) / (max(accents.std(), _EVEN * accents.mean()) or 1)

    def merit(reading: tuple[int, int]) -> float:
        per_bar, upbeats = reading
        downbeats = accents[upbeats::per_bar]
        evidence = downbeats.sum() / np.sqrt(max(len(downbeats), 1))
        return float(
            evidence + _COMMON_TIME_BIAS * (per_bar == 4) + _NO_UPBEAT_BIAS * (not upbeats)
        )

    per_bar, upbeats = max(((size, n) for size in (4, 3) for n in range(size)), key=merit)
    return per_bar, first + upbeats
