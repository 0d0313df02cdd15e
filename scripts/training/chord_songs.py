"""Random pop arrangements whose chords are known exactly, for training the chord model.

Nothing here aims to be good music. It aims at what misleads a recogniser in real music: added
notes, inversions, passing notes in the bass, tunes that leave the chord, drums.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.random import Generator

from playlister.arrays import Bools
from playlister.features.analysis import PITCH_CLASSES
from playlister.music.key.from_chords import CHORDS_IN_KEY

SECONDS = 24

T = TypeVar("T")
Note = tuple[float, float, int]  # start and end in seconds, MIDI pitch

SCALES = {"major": (0, 2, 4, 5, 7, 9, 11), "minor": (0, 2, 3, 5, 7, 8, 10)}
# How often the root rises by 0 to 11 semitones: by fourths and steps most of all.
_MOTIONS = np.array([0.1, 1, 2, 0.7, 0.7, 3, 0.2, 1.7, 1.2, 1.3, 1.3, 1])

# General MIDI programs.
_PIANOS = (0, 0, 0, 1, 2, 3, 4, 5)
_GUITARS = (24, 25, 25, 25, 26, 27, 27, 28, 29, 30)
_OTHERS = (6, 7, 11, 16, 17, 18, 19, 21, 46, 48, 49, 50, 52, 53, 61, 62, 80, 81, 89, 90, 105)
_BASSES = (32, 33, 33, 34, 34, 35, 36, 38, 39, 43, 58)
_LEADS = (0, 0, 0, 9, 22, 26, 27, 29, 30, 40, 53, 54, 56, 57, 65, 66, 68, 71, 73, 80, 81, 85, 104)


@dataclass(frozen=True)
class Chord:
    """`intervals` are semitones above the root: root, third and fifth, then any added notes."""

    start: float
    end: float
    root: int
    quality: str
    intervals: tuple[int, ...]
    bass: int = 0

    @property
    def label(self) -> str:
        return f"{PITCH_CLASSES[self.root]}:{self.quality}"

    def pitches(self, low: int, high: int) -> list[int]:
        return [pitch for pitch in range(low, high) if (pitch - self.root) % 12 in self.intervals]

    def bass_pitch(self, low: int) -> int:
        return low + (self.root + self.bass - low) % 12


@dataclass(frozen=True)
class Part:
    """`program` is None for drums."""

    program: int | None
    notes: list[Note]


@dataclass
class Song:
    chords: list[Chord] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    voices: list[list[Note]] = field(default_factory=list)


def compose(rng: Generator) -> Song:
    kinds = {_band: 0.6, _pianist: 0.23, _lone_chords: 0.13, _no_chords: 0.04}
    return _draw(rng, kinds)(rng)


def _band(rng: Generator) -> Song:
    beat = 60 / rng.uniform(65, 170)
    chords, scale = _progression(rng, beat)
    song = Song(chords)
    for _ in range(rng.integers(1, 4)):
        program = _pick(rng, _pick(rng, (_PIANOS, _GUITARS, _GUITARS, _OTHERS)))
        style = _draw(rng, {_strummed: 3, _broken: 1})
        song.parts.append(Part(program, list(style(rng, chords, beat))))
    if rng.random() < 0.2:
        song.parts.append(Part(_pick(rng, _GUITARS), list(_riff(rng, chords, beat))))
    if rng.random() < 0.85:
        song.parts.append(Part(_pick(rng, _BASSES), list(_bass(rng, chords, scale, beat))))
    if rng.random() < 0.8:
        song.parts.append(Part(None, list(_drums(rng, beat))))
    if rng.random() < 0.5:
        song.parts.append(Part(_pick(rng, _LEADS), list(_tune(rng, chords, scale, beat, 70))))
    for _ in range(_pick(rng, (0, 1, 1, 1, 2, 2, 3))):
        song.voices.append(list(_tune(rng, chords, scale, beat, 62)))
    return song


def _pianist(rng: Generator) -> Song:
    """A piano, or a guitar, that plays both the tune and its accompaniment."""
    beat = 60 / rng.uniform(55, 130)
    chords, scale = _progression(rng, beat)
    program = _pick(rng, (*_PIANOS, 0, 24, 25))
    low = rng.integers(33, 45)
    notes = [(chord.start, chord.end, chord.bass_pitch(low)) for chord in chords]
    notes += _draw(rng, {_strummed: 1, _broken: 2})(rng, chords, beat)
    tunes = [list(_tune(rng, chords, scale, beat, 72)) for _ in range(_pick(rng, (0, 1, 1, 2)))]
    return Song(chords, [Part(program, part) for part in (notes, *tunes)])


def _lone_chords(rng: Generator) -> Song:
    """Unrelated triads in any octave, as when someone tries an instrument."""
    program = _pick(rng, _pick(rng, (_PIANOS, _PIANOS, _GUITARS, _OTHERS)))
    shapes = {(0, 1, 2): 6, (1, 2, 3): 1, (2, 3, 4): 1, (0, 2, 3, 4, 5, 6): 2, (0, 1, 2, 3, 4): 1}
    chords, notes, start = [], [], rng.uniform(0, 1)
    while start < SECONDS - 1:
        end = min(start + _pick(rng, (0.6, 1, 1, 2, 2, 4)) * rng.uniform(1, 1.3), SECONDS)
        shape, root = _draw(rng, shapes), int(rng.integers(24, 96))
        root = root if shape == (0, 1, 2) else 40 + root % (24 if len(shape) > 3 else 36)
        quality, third = _pick(rng, (("maj", 4), ("min", 3)))
        chords.append(Chord(start, end, root % 12, quality, (0, third, 7)))
        notes += [(start, end, root + 12 * (n // 3) + (0, third, 7)[n % 3]) for n in shape]
        start = end + _pick(rng, (0, 0, rng.uniform(0.3, 1.5)))
    return Song(chords, [Part(program, notes)])


def _no_chords(rng: Generator) -> Song:
    """Drums, and perhaps the short syllables of speech, which keep to no scale."""
    song = Song(parts=[Part(None, list(_drums(rng, 60 / rng.uniform(65, 170))))])
    if rng.random() < 0.4:
        starts, middle = np.cumsum(rng.uniform(0.1, 0.35, 5 * SECONDS)), rng.uniform(43, 58)
        song.voices.append([(time, time + 0.17, round(rng.normal(middle, 2.5))) for time in starts])
    return song


def _progression(rng: Generator, beat: float) -> tuple[list[Chord], list[int]]:
    """Chords in a random key, and that key's pitch classes."""
    tonic, mode = int(rng.integers(12)), _draw(rng, {"major": 2, "minor": 1})
    scale = [(tonic + step) % 12 for step in SCALES[mode]]
    pace = _pick(rng, (2, 4, 4) if beat > 0.45 else (4, 4, 8))
    colour, inverted = rng.uniform(0, 0.6), rng.uniform(0, 0.25)
    chords: list[Chord] = []
    start, degree = _pick(rng, (0, 0, 0, 1, 4)) * beat, int(rng.integers(12))
    stop = SECONDS - _pick(rng, (0, 0, 0, 2))
    while start < stop:
        weights = {to: n * _MOTIONS[(to[0] - degree) % 12] for to, n in CHORDS_IN_KEY[mode].items()}
        degree, quality = _draw(rng, weights)
        root = (tonic + degree) % 12
        intervals = (0, 4 if quality == "maj" else 3, 7)
        if rng.random() < colour:
            in_key = {
                n: w for n, w in {10: 3, 11: 1.5, 9: 1, 2: 1}.items() if (root + n) % 12 in scale
            }
            intervals += (_draw(rng, {10: 1} | in_key),)
        bass = _pick(rng, intervals[1:]) if rng.random() < inverted else 0
        end = min(start + beat * pace * _draw(rng, {0.5: 2, 1: 6, 2: 1}), stop)
        chords.append(Chord(start, end, root, quality, intervals, bass))
        start = end
    return chords, scale


def _rhythm(chord: Chord, step: float, pattern: Bools) -> list[tuple[float, float]]:
    """The start of each stroke within a chord, and of the one after it."""
    grid = np.arange(chord.start, chord.end - 0.01, step)
    starts = [chord.start, *(time for n, time in enumerate(grid) if n and pattern[n % 8])]
    return list(zip(starts, [*starts[1:], chord.end], strict=True))


def _strummed(rng: Generator, chords: list[Chord], beat: float) -> Iterator[Note]:
    pattern = rng.random(8) < _pick(rng, (0, 0.3, 0.6, 0.9))
    low, width = rng.integers(40, 64), rng.integers(12, 26)
    held, spread = _pick(rng, (1, 1, 1, 0.7, 0.4)), _pick(rng, (0, 0.005, 0.015))
    for chord in chords:
        # Players avoid muddy close intervals in the bass.
        clear = {chord.root, (chord.root + 7) % 12}
        pitches = [p for p in chord.pitches(low, low + width) if p >= 47 or p % 12 in clear]
        pitches = [p for p in pitches if rng.random() < 0.9]
        for start, end in _rhythm(chord, beat / 2, pattern):
            for order, pitch in enumerate(pitches):
                yield start + order * spread, start + held * (end - start), pitch


def _broken(rng: Generator, chords: list[Chord], beat: float) -> Iterator[Note]:
    """Arpeggios that climb from the bass note, and mostly ring on."""
    pattern, step = rng.random(8) < 0.85, beat / _pick(rng, (2, 2, 3, 4) if beat > 0.5 else (2,))
    low, rings = rng.integers(36, 56), rng.random() < 0.8
    figure = np.concatenate([[0, 1, 2], rng.integers(1, 6, 5)])
    for chord in chords:
        bass = chord.bass_pitch(low)
        pitches = [bass, *chord.pitches(bass + (5 if bass < 52 else 1), bass + 30)]
        for n, (start, end) in enumerate(_rhythm(chord, step, pattern)):
            ninth = n > 1 and rng.random() < 0.08
            pitch = bass - chord.bass + 14 if ninth else pitches[figure[n % 8]]
            yield start, chord.end if rings else end, pitch


def _riff(rng: Generator, chords: list[Chord], beat: float) -> Iterator[Note]:
    """Power chords, or the fifths and sixths of rock and roll."""
    upper, pattern = _pick(rng, ((7, 7, 7, 7), (7, 7, 9, 7))), rng.random(8) < 0.9
    for chord in chords:
        root = 40 + (chord.root - 40) % 12
        for n, (start, end) in enumerate(_rhythm(chord, beat / 2, pattern)):
            yield from ((start, end, root), (start, end, root + upper[n % 4]))


def _bass(rng: Generator, chords: list[Chord], scale: list[int], beat: float) -> Iterator[Note]:
    pattern = rng.random(8) < np.tile([rng.uniform(0.3, 1), rng.uniform(0, 0.6)], 4)
    low, wander, held = rng.integers(28, 40), rng.uniform(0, 0.8), rng.uniform(0.6, 1)
    for chord in chords:
        home = chord.bass_pitch(low)
        fifth = low + (chord.root + 7 - low) % 12
        steps = [pitch for pitch in range(home - 3, home + 10) if pitch % 12 in scale]
        for n, (start, end) in enumerate(_rhythm(chord, beat / 2, pattern)):
            away = _pick(rng, _pick(rng, ([fifth], chord.pitches(low, low + 17), steps)))
            yield start, start + held * (end - start), away if n and rng.random() < wander else home


def _tune(
    rng: Generator, chords: list[Chord], scale: list[int], beat: float, middle: int
) -> Iterator[Note]:
    """A walk by small steps, whose long notes lean to the chord and short ones to the scale."""
    middle += int(rng.integers(-8, 9))
    pitches, last = np.arange(middle - 9, middle + 10), middle
    unit, pull = (
        beat * _pick(rng, (0.25, 0.5, 0.5, 1) if beat > 0.5 else (0.5, 0.5, 1)),
        rng.uniform(1, 6),
    )
    start, rests = 0.0, rng.uniform(0.03, 0.2)
    while start < chords[-1].end - unit:
        length = unit * _draw(rng, {1: 8, 2: 5, 3: 1.5, 4: 1.5, 6: 0.5})
        sounding = [chord for chord in chords if chord.start <= start + length / 2 < chord.end]
        if sounding and rng.random() > rests:
            degrees, intervals = (pitches - sounding[0].root) % 12, sounding[0].intervals
            clashes = degrees == 7 - intervals[1]  # the other third
            weights = np.where(np.isin(pitches % 12, scale), np.where(clashes, 0.3, 1), 0.04)
            weights[np.isin(degrees, intervals[:3])] = 1 + pull * length / beat
            weights *= np.exp(-np.abs(pitches - last) / 2.5)
            last = int(rng.choice(pitches, p=weights / weights.sum()))
            yield start, start + 0.95 * length, last
        else:
            length += beat * rng.integers(4)
        start += length


def _drums(rng: Generator, beat: float) -> Iterator[Note]:
    kick, snare = _pick(rng, (35, 36)), _pick(rng, (37, 38, 38, 39, 40))
    cymbal = _pick(rng, (42, 42, 46, 51, 54, 69))
    extra, extra_share = _pick(rng, (41, 45, 48, 49, 53, 56, 60, 63, 64, 76)), rng.uniform(0, 0.3)
    for n, start in enumerate(np.arange(0, SECONDS, beat / 2)):
        chances = {kick: 0.2 if n % 4 else 1, snare: 1 if n % 4 == 2 else 0.1, cymbal: 0.9}
        for drum, chance in (chances | {extra: extra_share}).items():
            if rng.random() < chance:
                yield start, start + 0.1, drum


def _pick(rng: Generator, options: Sequence[T]) -> T:
    return options[rng.integers(len(options))]


def _draw(rng: Generator, weights: Mapping[T, float]) -> T:
    shares = np.array(list(weights.values()), float)
    return list(weights)[rng.choice(len(weights), p=shares / shares.sum())]
