"""Turns a composed song into a rough record: General MIDI instruments, singers, a bad room."""

import subprocess
import tempfile
from pathlib import Path

import mido
import numpy as np
import scipy.fft
import scipy.signal
from numpy.random import Generator

from playlister.arrays import Floats
from playlister.audio.decode import load
from playlister.dsp.filterbanks import midi_to_hz
from playlister.music.chords import midi
from playlister.music.chords.spectrogram import RATE
from scripts.training.chord_songs import SECONDS, Note, Song

_SAMPLES = SECONDS * RATE
_TICKS = 960  # a second, at a MIDI file's default tempo and resolution
_DRUM_CHANNEL = 9
_CONTROL_STEP = 49  # samples between the points of a singer's pitch and loudness


def render_midi(score: Path, soundfont: Path, output: Path, rate: int, *options: str) -> None:
    """Play a MIDI file with FluidSynth into a .wav or .flac file."""
    command = ["fluidsynth", "-ni", "-q", "-r", str(rate), *options, "-F", output, soundfont, score]
    subprocess.run(command, check=True, capture_output=True)


def record(song: Song, soundfont: Path, rng: Generator) -> Floats:
    """Mono samples at RATE, off concert pitch by up to a third of a semitone."""
    tuning = rng.uniform(-0.33, 0.33)
    if song.chords and len(song.parts) == 1 and not song.voices and rng.random() < 0.25:
        mix = _synthesise(song.parts[0].notes, rng)
    else:
        mix = _play(song, soundfont, tuning, rng)
    mix = _unit(np.pad(mix, (0, _SAMPLES))[:_SAMPLES])
    if not song.chords:
        mix = _unit(mix * rng.integers(2) + _decibels(rng, -30, 0) * _noise(rng))
        mix *= 0.1 if song.voices else 1
    for notes in song.voices:
        mix += _decibels(rng, -10, 5) / len(song.voices) ** 0.5 * _unit(_sing(notes, tuning, rng))
    if rng.random() < 0.7:
        mix = _unit(_reverberate(mix, rng))
    if rng.random() < 0.4:
        mix = _unit(np.tanh(mix * rng.uniform(0.2, 1)))
    if rng.random() < 0.7:
        mix += _decibels(rng, -50, -12) * _noise(rng)
    return (0.05 * _unit(mix)).astype(np.float32)


def _play(song: Song, soundfont: Path, tuning: float, rng: Generator) -> Floats:
    events = []
    for number, part in enumerate(song.parts):
        channel = _DRUM_CHANNEL if part.program is None else number
        bend = round(4096 * (tuning + rng.normal(0, 0.06)))
        events += [
            (0.0, mido.Message("program_change", channel=channel, program=part.program or 0)),
            (0.0, mido.Message("pitchwheel", channel=channel, pitch=bend)),
        ]
        force = rng.uniform(55, 105) + 20 * (part.program is None or 32 <= part.program < 44)
        for start, end, pitch in part.notes:
            velocity = int(np.clip(rng.normal(force, 9), 20, 127))
            on = mido.Message("note_on", channel=channel, note=pitch, velocity=velocity)
            start += rng.uniform(0.001, 0.02)
            events += [(start, on), (max(end, start + 0.02), on.copy(velocity=0))]
    events.sort(key=lambda event: event[0])
    waits = np.diff([0, *(round(time * _TICKS) for time, _ in events)]).tolist()
    track = [message.copy(time=wait) for wait, (_, message) in zip(waits, events, strict=True)]

    with tempfile.TemporaryDirectory() as folder:
        score, audio = Path(folder, "song.mid"), Path(folder, "song.wav")
        mido.MidiFile(tracks=[mido.MidiTrack(track)]).save(score)
        dry = ("-R0", "-C0", "-o", "synth.dynamic-sample-loading=1")
        render_midi(score, soundfont, audio, RATE, *dry)
        return load(audio, RATE)


def _synthesise(notes: list[Note], rng: Generator) -> Floats:
    """Tones that no soundfont has, from bright ones to pure sines."""
    return midi.synthesise([midi.Note(*note) for note in notes], rolloff=2 ** rng.uniform(-1, 3))


def _sing(notes: list[Note], tuning: float, rng: Generator) -> Floats:
    """Harmonics shaped by vowels, with the scoops, vibrato and misses that sampled voices lack."""
    times = np.arange(0, _SAMPLES, _CONTROL_STEP) / RATE
    pitch, level = np.full(len(times), 60.0), np.zeros(len(times))
    formants = np.full((3, len(times)), 1000.0)
    looseness = rng.uniform(0.05, 0.3)
    for start, end, note in notes:
        since = times >= start
        scoop = rng.exponential(3 * looseness) * np.exp((start - times[since]) / 0.07)
        pitch[since] = note + tuning + rng.normal(0, looseness) - scoop
        formants[:, since] = rng.uniform((300, 900, 2300), (850, 2200, 3100))[:, np.newaxis]
        level[since & (times < end - 0.03)] = rng.uniform(0.5, 1)
    pitch += rng.uniform(0, 0.4) * np.sin(2 * np.pi * rng.uniform(4.5, 6.5) * times)
    pitch += _glide(rng.normal(0, 3 * looseness, len(times)), 0.97)
    hz, level, formants = midi_to_hz(_glide(pitch, 0.8)), _glide(level, 0.8), _glide(formants, 0.9)

    phase = (2 * np.pi * np.cumsum(hz.repeat(_CONTROL_STEP) / RATE) % (2 * np.pi)).astype("f4")
    voice, tilt = np.zeros(_SAMPLES, np.float32), rng.uniform(0.3, 1.2)
    for harmonic in range(1, 17):
        resonance = (1 / (1 + ((harmonic * hz - formants) / 130) ** 2)).sum(axis=0) + 0.15
        gain = level * resonance * (harmonic * hz < RATE / 2) / harmonic**tilt
        voice += gain.astype("f4").repeat(_CONTROL_STEP) * np.sin(harmonic * phase)
    return voice


def _glide(values: Floats, inertia: float) -> Floats:
    first = values[..., :1]
    return first + scipy.signal.lfilter([1 - inertia], [1, -inertia], values - first)


def _reverberate(samples: Floats, rng: Generator) -> Floats:
    times = np.arange(RATE) / RATE
    tail = rng.standard_normal(RATE) * 1000 ** (-times / rng.uniform(0.2, 1.6))
    tail *= _decibels(rng, -15, 0) / np.linalg.norm(tail)
    return samples + scipy.signal.fftconvolve(samples, tail.astype(np.float32))[:_SAMPLES]


def _noise(rng: Generator) -> Floats:
    """Anything from white to brown."""
    spectrum = scipy.fft.rfft(rng.standard_normal(_SAMPLES, np.float32))
    hz = scipy.fft.rfftfreq(_SAMPLES, 1 / RATE)
    return _unit(scipy.fft.irfft(spectrum / np.maximum(hz, 30) ** rng.uniform(0, 1)))


def _unit(samples: Floats) -> Floats:
    return samples / (samples.std() + 1e-9)


def _decibels(rng: Generator, low: float, high: float) -> float:
    return 10 ** (rng.uniform(low, high) / 20)
