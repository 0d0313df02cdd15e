"""Round notes to the beat, and sort them into staves, voices and chords."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.music.notes.metre import Metre
from playlister.music.notes.note import Note

BEAT = 12  # ticks, so that both sixteenths and triplet eighths are whole numbers
SIXTEENTH, TRIPLET = BEAT // 4, BEAT // 3

_MIDDLE_C = 60
_TREBLE_LOWEST, _BASS_HIGHEST = 53, 67  # F3 and G4: three ledger lines
_TRIPLET_TOLERANCE = 0.06  # beats
_ARTICULATION = 0.35  # a gap or an overlap under this share of a note is touch, not rhythm
_SAME_CHORD = 0.6  # of the longest note struck with it


@dataclass(frozen=True)
class Chord:
    """One or more pitches, or none for a rest. Times are ticks since the first of the beats."""

    start: int
    end: int
    pitches: tuple[int, ...]


@dataclass(frozen=True)
class Staff:
    """`clef` is "treble" or "bass". Within a voice, chords are in order and do not overlap."""

    clef: str
    voices: tuple[list[Chord], ...]


def quantise(notes: Sequence[Note], metre: Metre) -> list[Staff]:
    """One staff for a single line or a narrow range; otherwise two, parted at middle C."""
    if not notes:
        return [Staff("treble", ([],))]
    onsets, offsets = metre.position(np.array([(note.onset, note.offset) for note in notes])).T
    pitches = np.array([note.pitch for note in notes])
    steps = _steps(onsets, len(metre.beats))
    single_line = (offsets[:-1] <= onsets[1:]).all()
    if pitches.min() >= _TREBLE_LOWEST or pitches.max() <= _BASS_HIGHEST or single_line:
        upper = np.full(len(notes), np.median(pitches) >= _MIDDLE_C)
    else:
        upper = pitches >= _MIDDLE_C

    staves = []
    for clef, chosen in (("treble", upper), ("bass", ~upper)):
        if chosen.any():
            starts = _rounded(onsets[chosen], steps)
            if single_line:
                starts = _one_at_a_time(starts, steps)
            ends = _ends(starts, offsets[chosen], steps)
            staves.append(Staff(clef, _voices(starts, ends, pitches[chosen])))
    return staves


def _steps(onsets: Floats, beats: int) -> Ints:
    """The ticks that notes may start or end on: thirds of a beat where both are struck."""
    thirds = [
        onsets[np.abs(onsets % 1 - third) < _TRIPLET_TOLERANCE].astype(int)
        for third in (1 / 3, 2 / 3)
    ]
    ticks = np.arange(beats * BEAT + 1)
    step = np.where(
        np.isin(ticks // BEAT, np.intersect1d(thirds[0], thirds[1])), TRIPLET, SIXTEENTH
    )
    return np.flatnonzero(ticks % step == 0)


def _rounded(positions: Floats, steps: Ints) -> Ints:
    return steps[np.searchsorted((steps[:-1] + steps[1:]) / 2, positions * BEAT)]


def _one_at_a_time(starts: Ints, steps: Ints) -> Ints:
    """Delay a note by a step where it would otherwise make a chord with the one before."""
    places = steps.searchsorted(starts)
    places[1:] += places[1:] == places[:-1]
    return steps[places]


def _ends(starts: Ints, offsets: Floats, steps: Ints) -> Ints:
    """Notes end with a later note's start if that is near, and else on the nearest step."""
    lengths = offsets * BEAT - starts
    shortest = steps[steps.searchsorted(starts) + 1]
    # Beats attract too: a crotchet played a little short is still a crotchet.
    beats = np.maximum(np.round(offsets).astype(int) * BEAT, shortest)
    later = np.unique(starts)
    nearest = later[np.searchsorted((later[:-1] + later[1:]) / 2, offsets * BEAT)]
    ends = _rounded(offsets, steps)
    for target in (beats, nearest):
        ends = np.where(np.abs(target - offsets * BEAT) < _ARTICULATION * lengths, target, ends)
    return np.maximum(ends, shortest)


def _voices(starts: Ints, ends: Ints, pitches: Ints) -> tuple[list[Chord], ...]:
    """Two voices. When a third is needed, the chord that has sounded longest is cut short."""
    voices: tuple[list[Chord], ...] = ([], [])
    notes = sorted(zip(starts.tolist(), ends.tolist(), pitches.tolist(), strict=True))
    for start, together in groupby(notes, key=lambda note: note[0]):
        for chord in _chords(start, {pitch: end for _, end, pitch in together}):
            free = [voice for voice in voices if not voice or voice[-1].end <= start]
            voice = free[0] if free else min(voices, key=lambda voice: voice[-1].start)
            if not free:
                voice[-1] = replace(voice[-1], end=start)
            voice.append(chord)
    return voices


def _chords(start: int, ends: dict[int, int]) -> list[Chord]:
    """Pitches struck together, as a short chord and a long one. The higher comes first."""
    limit = start + _SAME_CHORD * (max(ends.values()) - start)
    groups = [[p for p in sorted(ends) if (ends[p] > limit) == long] for long in (False, True)]
    chords = [Chord(start, max(ends[p] for p in group), tuple(group)) for group in groups if group]
    return sorted(chords, key=lambda chord: -chord.pitches[-1])
