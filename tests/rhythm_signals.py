"""Synthetic music whose onsets, beats and sections are known."""

import numpy as np
from audio_files import RATE, noise

CLOCK = np.arange(RATE // 2) / RATE
CLICK = noise(0.5, amplitude=0.3) * np.exp(-400 * CLOCK)
KICK = 0.4 * np.sin(2 * np.pi * (55 * CLOCK - 2 * np.expm1(-40 * CLOCK))) * np.exp(-25 * CLOCK)
SNARE = (noise(0.5, seed=1) + 0.15 * np.sin(2 * np.pi * 190 * CLOCK)) * np.exp(-30 * CLOCK)
HAT = np.diff(noise(0.5, amplitude=0.03, seed=2), prepend=0) * np.exp(-90 * CLOCK)

# Each part's chords, as MIDI pitches, and its number of partials.
PARTS = {
    "A": ([(48, 64, 67), (45, 60, 64), (53, 57, 60), (43, 59, 62)], 2),
    "B": ([(51, 66, 70), (49, 65, 68), (47, 63, 66), (54, 58, 61)], 6),
    "C": ([(38, 74, 77), (40, 76, 80), (46, 74, 77), (45, 73, 76)], 4),
}


def pluck(pitch, partials=3):
    hz = 440 * 2 ** ((pitch - 69) / 12)
    tone = sum(np.sin(2 * np.pi * hz * k * CLOCK) / k for k in range(1, partials + 1))
    return 0.1 * tone * np.exp(-5 * CLOCK) * np.minimum(1, 10 - 20 * CLOCK)


def play(events, seconds):
    """Mix (time, sound) pairs."""
    samples = np.zeros(round(seconds * RATE) + len(CLOCK), np.float32)
    for time, sound in events:
        samples[round(time * RATE) :][: len(sound)] += sound
    return samples[: round(seconds * RATE)]


def beat_times(bpm, seconds, *, final_bpm=None):
    times = [0.5]
    while times[-1] < seconds - 0.2:
        times.append(times[-1] + 60 / np.interp(times[-1], [0, seconds], [bpm, final_bpm or bpm]))
    return np.array(times[:-1])


def clicks(times, seconds):
    return play(((time, CLICK) for time in times), seconds)


def band(beats, seconds):
    """Bass drum and snare in turn, a hi-hat on the eighths, and a chord to each bar."""
    chords = [sum(map(pluck, chord)) for chord in PARTS["A"][0]]
    events = [
        (time, (KICK, SNARE)[i % 2] + HAT + chords[i // 4 % 4]) for i, time in enumerate(beats)
    ]
    return play(events + [(time, HAT) for time in (beats[1:] + beats[:-1]) / 2], seconds)


def song(form, *, beat=0.5, semitones=0, partials=None):
    """A part lasts 32 beats: its four chords, twice. A dash is a silence of 8 beats."""
    parts = {"-": np.zeros(round(8 * beat * RATE), np.float32)}
    for name in set(form) - {"-"}:
        chords, usual = PARTS[name]
        sounds = [sum(pluck(p + semitones, partials or usual) for p in chord) for chord in chords]
        parts[name] = play(((i * beat, sounds[i // 4 % 4]) for i in range(32)), 32 * beat)
    samples = np.concatenate([parts[name] for name in form])
    return samples + noise(len(samples) / RATE, amplitude=3e-5)
