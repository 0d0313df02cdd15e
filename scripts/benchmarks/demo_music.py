"""Synthesise a dozen short pieces in four styles, for trying playlister without any music.

Usage: python -m scripts.benchmarks.demo_music FOLDER
"""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from playlister.arrays import Floats
from scripts.benchmarks import encoding

RATE = 22050
_PROGRESSIONS = ((0, 5, 3, 4), (0, 3, 4, 4), (5, 3, 0, 4), (0, 4, 5, 3))  # as scale degrees
_SCALE = (0, 2, 4, 5, 7, 9, 11)

# A style turns one bar's triad (MIDI pitches) into (beat, sound) events, given a beat's seconds.
Events = Iterator[tuple[float, Floats]]
Style = Callable[[list[int], float, np.random.Generator], Events]


def tone(
    pitch: float, seconds: float, *, rolloff: float, decay: float, attack: float = 0.004
) -> Floats:
    """A harmonic tone whose k-th partial has amplitude k ** -rolloff."""
    time = np.arange(round(seconds * RATE), dtype=np.float32) / RATE
    hz = 440 * 2 ** ((pitch - 69) / 12)
    partials = np.arange(1, min(16, int(RATE / 2 / hz)) + 1, dtype=np.float32)
    wave = partials**-rolloff @ np.sin(np.outer(partials * np.float32(2 * np.pi * hz), time))
    edges = np.minimum(time / attack, (seconds - time) / max(attack, 0.02)).clip(0, 1)
    return wave * edges * np.exp(-decay * time)


def kick() -> Floats:
    time = np.arange(RATE // 5) / RATE
    return 2 * np.sin(2 * np.pi * (50 * time + 3 * (1 - np.exp(-30 * time)))) * np.exp(-18 * time)


def hiss(random: np.random.Generator, decay: float) -> Floats:
    time = np.arange(RATE // 5) / RATE
    return np.diff(random.standard_normal(len(time) + 1)) * np.exp(-decay * time)


def ambient(chord: list[int], beat: float, random: np.random.Generator) -> Events:
    for pitch in (chord[0] - 12, *chord, random.choice(chord) + 12):
        yield 0, tone(pitch + random.normal(0, 0.04), 5 * beat, rolloff=2.5, decay=0, attack=beat)


def piano(chord: list[int], beat: float, random: np.random.Generator) -> Events:
    yield 0, tone(chord[0] - 12, 4 * beat, rolloff=1.5, decay=1.5)
    for step in range(8):
        pitch = random.choice(chord) + 12 * random.integers(2)
        yield step / 2, random.uniform(0.4, 1) * tone(pitch, 2 * beat, rolloff=1.5, decay=4)


def rock(chord: list[int], beat: float, random: np.random.Generator) -> Events:
    strum = sum(tone(chord[0] - 12 + up, beat / 2, rolloff=1, decay=2) for up in (0, 7, 12))
    for step in range(8):
        yield step / 2, random.uniform(0.4, 0.6) * np.tanh(4 * strum)
    for step in (0, 2, 2 + random.integers(1, 4) / 2):
        yield step, 0.5 * kick()
    for step in (1, 3):
        yield step, 0.4 * hiss(random, 20)


def techno(chord: list[int], beat: float, random: np.random.Generator) -> Events:
    for step in range(4):
        yield step, kick()
        yield step + 0.5, 0.2 * hiss(random, 80)
        yield step + 0.5, 0.6 * tone(chord[0] - 24, beat / 3, rolloff=1, decay=6)
    for step in random.choice(16, 5, replace=False):
        yield step / 4, 0.3 * tone(random.choice(chord) + 12, beat / 4, rolloff=0.8, decay=15)


STYLES: dict[str, tuple[Style, int]] = {  # each with its usual tempo
    "ambient": (ambient, 66),
    "piano": (piano, 92),
    "rock": (rock, 144),
    "techno": (techno, 124),
}
_SOFT_ARTISTS = ("Sine Wave", "Triangle Wave", "Pink Noise")
_HARD_ARTISTS = ("Square Wave", "Sawtooth", "White Noise")
_ARTISTS = {
    "ambient": _SOFT_ARTISTS,
    "piano": _SOFT_ARTISTS,
    "rock": _HARD_ARTISTS,
    "techno": _HARD_ARTISTS,
}


def compose(style: str, number: int, seconds: float = 20) -> Floats:
    """Mono samples at RATE. Each `number` gives another key, tempo and tune."""
    play, bpm = STYLES[style]
    random = np.random.default_rng([list(STYLES).index(style), number])
    beat = 60 / (bpm + random.uniform(-6, 6))
    tonic, progression = random.integers(53, 62), random.choice(_PROGRESSIONS)
    samples = np.zeros(round((seconds + 10 * beat) * RATE))
    for bar in range(int(seconds / (4 * beat)) + 1):
        degrees = progression[bar % 4] + np.array([0, 2, 4])
        chord = [tonic + _SCALE[degree % 7] + 12 * (degree // 7) for degree in degrees]
        for position, sound in play(chord, beat, random):
            start = round((4 * bar + position) * beat * RATE)
            samples[start : start + len(sound)] += sound
    samples = samples[: round(seconds * RATE)]
    return (0.7 * samples / np.abs(samples).max()).astype(np.float32)


def main(folder: Path) -> None:
    """Write an album of each style. FLAC decodes alike everywhere, which the docs rely on."""
    for decade, style in enumerate(STYLES):
        name = style.capitalize()
        for number, artist in enumerate(_ARTISTS[style], 1):
            title = f"{name} study {number}"
            encoding.write(
                folder / name / f"{title}.flac",
                [np.stack([compose(style, number, 18 + 4 * number)] * 2)],
                RATE,
                title=title,
                artist=artist,
                album=f"{name} Studies",
                album_artist="Various Artists",
                track=str(number),
                genre=name,
                date=str(1975 + 10 * decade),
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
