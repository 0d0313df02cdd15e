"""Random music with known notes, to train and to test the note detector.

The pieces are not meant to be beautiful, only to hold what makes transcription hard: octaves,
repeated notes, runs, the pedal, vibrato, unequal voices, rooms and noise.
"""

import tempfile
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import mido
import numpy as np
import soundfile
from numpy.random import Generator
from scipy.ndimage import uniform_filter1d
from scipy.signal import fftconvolve, lfilter, resample_poly

from playlister.arrays import Floats, Ints
from playlister.dsp.filterbanks import midi_to_hz
from playlister.music.notes.note import Note
from playlister.music.notes.spectra import RATE
from scripts.training.chord_studio import render_midi

SECONDS = 15

# General MIDI programs, counted from 0, with their lowest and highest pitches.
PIANOS = {0: (24, 104), 1: (24, 104), 2: (28, 100)}
GUITARS = dict.fromkeys((24, 25, 26, 27), (40, 84))
STRUCK = {4: (36, 90), 5: (36, 90), 6: (36, 88), 11: (53, 89), 12: (48, 90), 46: (30, 96)} | GUITARS
BASSES = {32: (28, 55), 33: (28, 58), 42: (36, 70), 43: (28, 55), 58: (30, 55), 70: (34, 68)}
MIDDLES = {41: (48, 80), 57: (40, 70), 60: (41, 74), 66: (44, 75), 69: (52, 79), 71: (50, 86)}
TREBLES = {21: (53, 86), 22: (60, 88), 40: (55, 96), 53: (48, 79), 56: (54, 82), 64: (56, 86)}
TREBLES |= {65: (49, 80), 68: (58, 88), 73: (60, 96), 74: (60, 93), 110: (55, 90)}


@dataclass(frozen=True)
class Part:
    program: int
    notes: list[Note]


class Harmony:
    """A key, and a chord in it that changes every second or two."""

    def __init__(self, rng: Generator) -> None:
        self._rng = rng
        self._scale = (rng.integers(12) + np.array([0, 2, 4, 5, 7, 9, 11])) % 12
        self._changes = np.cumsum(rng.uniform(0.5, 2.5, 2 * SECONDS + 2))
        self._degrees = rng.integers(7, size=len(self._changes))

    def pitches(self, time: float, low: int, high: int, *, passing: float) -> Ints:
        """The chord's pitches in a range; with probability `passing`, the scale's or all."""
        pitches, chance = np.arange(low, high + 1), self._rng.random()
        if chance < passing / 4:
            return pitches
        degree = self._degrees[self._changes.searchsorted(time)]
        classes = (
            self._scale if chance < passing else self._scale[(degree + np.array([0, 2, 4])) % 7]
        )
        return pitches[np.isin(pitches % 12, classes)]


def line(
    rng: Generator, harmony: Harmony, low: int, high: int, *, pulse: float, passing: float = 0.7
) -> list[Note]:
    """A melody of steps, leaps, repeated notes and rests, `pulse` seconds to its shortest note."""
    notes = []
    time, pitch, loudness = 0.3, int(rng.integers(low, high)), rng.uniform(55, 105)
    stride, legato, lengths = (
        rng.uniform(2, 6),
        rng.random() < 0.65,
        rng.dirichlet([3, 2, 0.4, 0.7]),
    )
    while time < SECONDS - 1:
        length = pulse * rng.choice([1, 2, 3, 4], p=lengths)
        choices = harmony.pitches(time, low, high, passing=passing)
        distance = np.abs(choices - pitch)
        odds = np.exp(-distance / stride) * np.where(distance, 1, 0.6) + 0.1 * (distance == 12)
        previous, pitch = pitch, int(rng.choice(choices, p=odds / odds.sum()))
        onset = time + rng.normal(0, 0.012)
        if notes:
            breath = _between(rng, 0.003, 0.08) if pitch == previous else 0
            notes[-1] = replace(notes[-1], offset=min(notes[-1].offset, onset - breath))
        if rng.random() > 0.07:
            held = length * (1.1 if legato else rng.uniform(0.55, 1))
            notes.append(Note(onset, onset + held, pitch, _velocity(rng, loudness)))
        time += length
    return [note for note in notes if note.offset - note.onset > 0.03]


def solo(rng: Generator) -> list[Part]:
    program, (low, high) = _pick(rng, PIANOS | STRUCK | BASSES | MIDDLES | TREBLES)
    return [Part(program, line(rng, Harmony(rng), low, high, pulse=_between(rng, 0.08, 0.6)))]


def ensemble(rng: Generator) -> list[Part]:
    """Two to four sustaining instruments."""
    harmony, pulse, parts = Harmony(rng), _between(rng, 0.18, 0.8), []
    for family in [TREBLES, BASSES, MIDDLES, MIDDLES | TREBLES][: rng.choice([2, 3, 4, 4])]:
        program, (low, high) = _pick(rng, family)
        parts.append(Part(program, line(rng, harmony, low, high - 5, pulse=pulse, passing=0.3)))
    return parts


def keyboard(rng: Generator) -> list[Part]:
    """Two or three lines on one instrument, thickened to chords and perhaps pedalled."""
    program, (low, high) = _pick(rng, PIANOS if rng.random() < 0.7 else STRUCK)
    harmony, pulse = Harmony(rng), _between(rng, 0.09, 0.35)
    lifts = np.cumsum(rng.uniform(0.4, 2, 3 * SECONDS)) if rng.random() < 0.55 else None
    notes = []
    for place in [0.65, 0.27, 0.48][: rng.integers(2, 4)]:
        middle = round(low + (high - low) * (place + rng.normal(0, 0.08)))
        span = max(low, middle - 13), min(high, middle + 13)
        thickness, octaves = rng.choice([0, 0.15, 0.4, 0.7]), rng.choice([0, 0, 0.15, 0.7])
        softer = rng.uniform(0.55, 1)
        for top in line(rng, harmony, *span, pulse=pulse * rng.choice([1, 2, 2, 4]), passing=place):
            chord = harmony.pitches(top.onset, top.pitch - 11, top.pitch - 2, passing=0.15)
            under = [*rng.permutation(chord)[: rng.binomial(3, thickness)]]
            if rng.random() < octaves:
                under.append(top.pitch - 12)
            for pitch in [top.pitch, *under]:
                offset = top.offset if lifts is None else lifts[lifts.searchsorted(top.offset)]
                velocity = _velocity(rng, top.velocity * softer)
                if pitch >= low:
                    notes.append(
                        Note(top.onset + rng.normal(0, 0.005), offset, int(pitch), velocity)
                    )
    return [Part(program, _playable(notes))]


def render(rng: Generator, parts: list[Part], soundfont: Path) -> Floats:
    """Play through fluidsynth. Samples are at RATE."""
    # Playing higher and faster, then slowing the tape, makes a new instrument of an old one.
    shift = int(rng.integers(-3, 4))
    speed = 2 ** ((shift + rng.uniform(-0.3, 0.3)) / 12)
    song = mido.MidiFile(ticks_per_beat=500)  # a tick is a millisecond
    for channel, part in enumerate(parts):
        events = [(0.0, mido.Message("program_change", program=part.program))]
        sustains = part.program not in PIANOS | STRUCK
        for note in part.notes:
            on = mido.Message("note_on", note=note.pitch + shift, velocity=note.velocity)
            events += [(note.onset, on), (note.offset, on.copy(velocity=0))]
        if sustains:
            times = np.arange(0, SECONDS, 0.02)
            bends = np.round(4096 * _wavering(rng, times, part.notes).clip(-1.9, 1.9)).astype(int)
            swells = np.round(108 + 7 * _drift(rng, times, 0.3)).clip(0, 127).astype(int)
            for time, bend, swell in zip(times, bends, swells, strict=True):
                events.append((time, mido.Message("pitchwheel", pitch=bend)))
                events.append((time, mido.Message("control_change", control=11, value=swell)))
        track, now = song.add_track(), 0
        for time, message in sorted(events, key=lambda event: event[0]):
            tick = round(1000 * time / speed)
            message.channel, message.time, now = channel, tick - now, tick
            track.append(message)

    with tempfile.TemporaryDirectory() as folder:
        score, audio = Path(folder, "piece.mid"), Path(folder, "piece.wav")
        song.save(score)
        dry = ("-R0", "-C0", "-O", "float", "-o", "synth.dynamic-sample-loading=1")
        render_midi(score, soundfont, audio, round(2 * RATE * speed), *dry)
        stereo, _ = soundfile.read(audio, 2 * RATE * (SECONDS + 1), dtype="float32")
    return np.asarray(resample_poly(stereo[:, 0] + stereo[:, 1], 1, 2))


def synthesise(rng: Generator, parts: list[Part]) -> Floats:
    """Play each part as a sum of sines, with a timbre of its own, from a pure tone to a buzz."""
    times = np.arange((SECONDS + 1) * RATE) / RATE
    samples = np.zeros(len(times), np.float32)
    for part in parts:
        timbre = _timbre(rng)
        struck = part.program in PIANOS | STRUCK
        decay, stiffness = (rng.uniform(1, 6), rng.uniform(0, 4e-4)) if struck else (0, 0)
        attack, release = _between(rng, 0.001, 0.01 if struck else 0.06), _between(rng, 0.002, 0.06)
        bend = np.zeros(len(times)) if struck else _wavering(rng, times, [])
        slurs = not struck and rng.random() < 0.4
        glide = round(RATE * _between(rng, 0.01, 0.12))
        for phrase in _slurred(part.notes) if slurs else ([note] for note in part.notes):
            span = slice(round(phrase[0].onset * RATE), round(phrase[-1].offset * RATE))
            age = (times[span] - times[span][0]).astype(np.float32)
            current = np.searchsorted([note.onset for note in phrase[1:]], times[span])
            steps = np.array([(note.pitch, note.velocity) for note in phrase], float)[current]
            pitch, velocity = uniform_filter1d(steps, glide, axis=0).T
            hz = midi_to_hz(pitch + bend[span])
            phase = (2 * np.pi * np.cumsum(hz) / RATE).astype(np.float32)
            envelope = np.minimum(age / attack, (age[-1] - age) / release).clip(0, 1)
            envelope *= (velocity / 127) ** 2
            for partial, weight in enumerate(timbre.tolist(), 1):
                ratio = partial * (1 + stiffness * partial**2) ** 0.5
                wave = np.sin(ratio * phase + partial**2) * (ratio * hz < RATE / 2)
                samples[span] += weight * envelope * np.exp(-decay * partial**0.5 * age) * wave
    return samples


def rustle(rng: Generator) -> Floats:
    """Bursts of noise, in which there is no note."""
    times = np.arange((SECONDS + 1) * RATE) / RATE
    envelope = np.full(len(times), _between(rng, 0.001, 1))
    for start in rng.integers(len(times), size=rng.integers(40)):
        envelope[start:] += rng.random() * np.exp(
            -times[: len(times) - start] / _between(rng, 0.002, 0.2)
        )
    noise = lfilter([1], [1, -rng.choice([0, 0.8, 0.99])], rng.standard_normal(len(times)))
    return np.asarray(envelope * noise / noise.std())


def record(rng: Generator, samples: Floats) -> Floats:
    """Put a performance in a room, before an uneven microphone, with some noise."""
    if rng.random() < 0.7:
        times = np.arange(RATE) / RATE
        tail = rng.standard_normal(RATE) * 10 ** (-3 * times / _between(rng, 0.2, 2))
        tail *= _between(rng, 0.1, 1.3) / np.linalg.norm(tail)
        tail[0] = 1
        samples = fftconvolve(samples, tail)[: len(samples)]
    size = 1 << len(samples).bit_length()
    octaves = np.log2(np.fft.rfftfreq(size, 1 / RATE) / 30 + 1)
    decibels = rng.normal(0, rng.uniform(0, 5), 15) + rng.normal(-0.5, 1) * np.arange(15)
    spectrum = np.fft.rfft(samples, size) * 10 ** (
        np.interp(octaves, np.linspace(0, 8, 15), decibels) / 20
    )
    if rng.random() < 0.7:
        hiss = np.fft.rfft(rng.standard_normal(size)) * 2 ** (-octaves * rng.uniform(0, 1.2))
        spectrum += hiss * _between(rng, 0.002, 0.15) * spectrum.std() / hiss.std()
    samples = np.fft.irfft(spectrum)[: len(samples)]
    return (0.5 * samples / np.abs(samples).max()).astype(np.float32)


def _timbre(rng: Generator) -> Floats:
    """The amplitudes of the partials."""
    count = rng.choice([1, 3, 5, 8, 14, 24])
    weights = np.arange(1, count + 1) ** -rng.uniform(0.3, 2)
    weights *= rng.lognormal(0, rng.uniform(0, 0.9), count)
    if rng.random() < 0.2:
        weights[1::2] *= rng.uniform(0, 0.1)  # like a clarinet
    elif count > 3 and rng.random() < 0.3:
        weights[0] *= _between(rng, 0.02, 0.4)  # like a bassoon, or a telephone
    return np.asarray(weights / np.linalg.norm(weights))


def _slurred(notes: list[Note]) -> list[list[Note]]:
    phrases = [[note] for note in notes[:1]]
    for before, note in pairwise(notes):
        if before.offset < note.onset:
            phrases.append([])
        phrases[-1].append(note)
    return phrases


def _wavering(rng: Generator, times: Floats, notes: list[Note]) -> Floats:
    """Semitones off pitch at `times`: vibrato, drift, and for some players a slide into notes."""
    depth = rng.choice([0, 0, 0.12, 0.3, 0.5, 0.8]) * rng.uniform(0.6, 1.2)
    bend = depth * np.sin(2 * np.pi * rng.uniform(4.5, 7) * times)
    bend += rng.uniform(0, 0.12) * _drift(rng, times, 0.4)
    if rng.random() < 0.25:
        for before, note in pairwise(notes):
            span = slice(*times.searchsorted([note.onset, note.offset]))
            away = np.clip((before.pitch - note.pitch) / 2, -1.5, 1.5)
            bend[span] += away * np.exp((note.onset - times[span]) / rng.uniform(0.01, 0.05))
    return np.asarray(bend)


def _drift(rng: Generator, times: Floats, seconds: float) -> Floats:
    knots = np.arange(0, times[-1] + seconds, seconds)
    return np.interp(times, knots, rng.standard_normal(len(knots)))


def _playable(notes: list[Note]) -> list[Note]:
    """A key cannot be struck twice at once, and striking it again ends its last note."""
    kept, next_onset = [], dict[int, float]()
    for note in sorted(notes, reverse=True):
        limit = next_onset.get(note.pitch, SECONDS)
        if limit - note.onset > 0.07:
            kept.append(
                replace(note, offset=min(max(note.offset, note.onset + 0.03), limit - 0.005))
            )
            next_onset[note.pitch] = note.onset
    return kept[::-1]


def _pick(rng: Generator, family: dict[int, tuple[int, int]]) -> tuple[int, tuple[int, int]]:
    return list(family.items())[rng.integers(len(family))]


def _velocity(rng: Generator, loudness: float) -> int:
    return int(np.clip(rng.normal(loudness, 8), 25, 127))


def _between(rng: Generator, low: float, high: float) -> float:
    """Uniform on a logarithmic scale."""
    return float(low * (high / low) ** rng.random())
