"""Make varied excerpts of music, talk and singing, and have the teacher label their patches."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.fft
from numpy.random import Generator
from scipy.special import expit

from playlister.arrays import Floats
from playlister.audio.decode import load, stream
from playlister.dsp.framing import frame_batches
from playlister.errors import AudioError
from playlister.features.passage import sounding
from playlister.features.style import network
from playlister.features.style.bands import LOUDNESS, RATE, StyleBands, levels
from playlister.features.style.patches import patch_rows
from scripts.training.genres import teacher, voices

_SPAN = 1200 * 441  # 24 s, a whole number of samples at both rates
PATCHES = 8
_HZ = np.fft.rfftfreq(_SPAN, 1 / RATE).astype(np.float32)
_EQUALISER_HZ = np.geomspace(40, 10000, 9)
_VOICE_SOURCES, _VOICE_EXCERPTS = 200, 3
_LINES = 12  # of one scene, for each source
_BANDS = StyleBands(RATE)


class Excerpt(NamedTuple):
    """`talk` is None where the teacher decides. `plain` is popular music as it was recorded."""

    spectrum: Floats
    talk: bool | None = None
    plain: bool = False


Source = Callable[[Generator], Iterator[Excerpt]]


def sources(popular: list[Path], other: list[Path], talk: list[Path]) -> list[Source]:
    """One for each piece of music, and some more that make voices."""
    scenes = [list(paths) for _, paths in groupby(talk, key=lambda path: path.parent)]
    return [
        *(partial(_of_music, path, is_popular=True) for path in popular),
        *(partial(_of_music, path, is_popular=False) for path in other),
        *[partial(_of_voices, scenes, popular)] * _VOICE_SOURCES,
    ]


def label(source: Source, number: int, master: teacher.Teacher, folder: Path) -> None:
    """Keep the examples of one source in a folder, unless an earlier run has."""
    path, rng = folder / f"{number}.npz", np.random.default_rng(number)
    if path.exists():
        return
    if labelled := [_labelled(one, master, rng) for one in source(rng) if one.spectrum.any()]:
        np.savez(path, **_joined(labelled))


def read(folder: Path) -> dict[str, Floats]:
    """For each patch: what the head reads, the teacher's log-odds, and what its Excerpt says."""
    return _joined([dict(np.load(path)) for path in sorted(folder.glob("*.npz"))])


def _joined(parts: list[dict[str, Floats]]) -> dict[str, Floats]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _labelled(excerpt: Excerpt, master: teacher.Teacher, rng: Generator) -> dict[str, Floats]:
    """PATCHES rows of each."""
    spectrum = excerpt.spectrum * (LOUDNESS / 2**0.5 / np.linalg.norm(excerpt.spectrum))
    by_window = master(_samples(spectrum, teacher.RATE).clip(-1, 1))
    # The teacher hears it all, so that a cut-off changes the words as little as it can.
    if not excerpt.plain and rng.random() < 0.35:
        spectrum[np.searchsorted(_HZ, rng.uniform(3300, 8000)) :] = 0
    batches = frame_batches([_samples(spectrum, RATE)], _BANDS.size, _BANDS.hop)
    frames = np.concatenate(list(batches))
    bands, rms = _BANDS(frames), np.sqrt(np.vecdot(frames, frames) / frames.shape[1])
    rows = np.resize(patch_rows(bands, PATCHES), (PATCHES, network.PATCH_FRAMES))
    gain = LOUDNESS**2 / np.mean(rms[sounding(rms)] ** 2)
    windows = (rows + 1) * _BANDS.hop * teacher.RATE // RATE // teacher.WINDOW
    log_odds = by_window[windows.clip(max=len(by_window) - 1)].mean(axis=1)
    speech, music = (log_odds[:, master.classes.index(name)] for name in ("Speech", "Music"))
    talk = expit(speech) * expit(-music) if excerpt.talk is None else excerpt.talk
    return {
        "pooled": network.pool(levels(bands[rows] * gain)).astype(np.float16),
        "log_odds": log_odds.astype(np.float16),
        "talk": np.full(PATCHES, talk, np.float32),
        "plain": np.full(PATCHES, excerpt.plain),
    }


def _of_music(path: Path, rng: Generator, *, is_popular: bool) -> Iterator[Excerpt]:
    samples = _opening(path)
    if len(samples) < _SPAN:
        return
    if is_popular:
        yield Excerpt(_part(samples, 1, rng), plain=True)
    for _ in range(1 if len(samples) < 2 * _SPAN else 3):
        speed = min(1.2 ** rng.uniform(-1, 1), 0.95 * len(samples) / _SPAN)
        yield Excerpt(_equalised(_part(samples, speed, rng), rng))


def _of_voices(scenes: list[list[Path]], music: list[Path], rng: Generator) -> Iterator[Excerpt]:
    backing = _part(np.resize(_opening(music[rng.integers(len(music))]), _SPAN), 1, rng)
    lines = scenes[rng.integers(len(scenes))]
    heard = []
    for number in rng.permutation(len(lines))[:_LINES]:
        with suppress(AudioError):  # a few of the files are empty
            heard.append(load(lines[number], RATE))
    for _ in range(_VOICE_EXCERPTS if heard else 0):
        yield Excerpt(*_voice(heard, backing, rng))


def _opening(path: Path) -> Floats:
    samples = np.zeros(0, np.float32)
    for block in stream(path, RATE):
        if len(samples := np.concatenate([samples, block])) > 3 * _SPAN:
            break
    return samples


def _voice(lines: list[Floats], backing: Floats, rng: Generator) -> tuple[Floats, bool]:
    """The spectrum of talk, or of something that is easily taken for it; and whether it is talk."""
    kind = rng.choice(["talk", "vocoded", "sung", "rap", "noise"], p=[0.55, 0.08, 0.25, 0.1, 0.02])
    samples = np.zeros(0, np.float32)
    while len(samples) < 1.3 * _SPAN:
        line = lines[rng.integers(len(lines))]
        samples = np.concatenate([samples, line, np.zeros(round(rng.exponential(0.2) * RATE), "f")])
    if kind in ("sung", "vocoded"):
        samples = (voices.sung if kind == "sung" else voices.spoken)(samples, rng)
    spectrum = _part(samples, 1.2 ** rng.uniform(-1, 1), rng)
    if rng.random() < 0.5:
        spectrum = _in_a_room(spectrum, rng)
    if kind == "rap":
        spectrum = _mixed(spectrum, backing, rng.uniform(-3, 5))
    elif kind == "talk" and rng.random() < 0.25:
        spectrum = _mixed(spectrum, backing, rng.uniform(-30, -15))
    if kind == "noise" or rng.random() < 0.6:
        noise = _spectrum(rng.normal(size=_SPAN)) / (_HZ + 50) ** rng.uniform(0, 1)
        spectrum = _mixed(spectrum, noise, 60 if kind == "noise" else rng.uniform(-45, -10))
    return _equalised(spectrum, rng), kind in ("talk", "vocoded")


def _part(samples: Floats, speed: float, rng: Generator) -> Floats:
    """The spectrum of _SPAN samples from anywhere. Cutting or padding it is what resamples."""
    length = _SPAN if speed == 1 else scipy.fft.next_fast_len(round(_SPAN * speed), real=True)
    start = rng.integers(len(samples) - length + 1)
    spectrum = _spectrum(samples[start : start + length])[: len(_HZ)]
    return np.pad(spectrum, (0, len(_HZ) - len(spectrum)))


def _in_a_room(spectrum: Floats, rng: Generator) -> Floats:
    seconds = np.arange(_SPAN) / RATE
    tail = rng.normal(size=_SPAN) * 1000 ** -(seconds / rng.uniform(0.2, 1.5)).clip(max=3)
    return _mixed(spectrum, spectrum * _spectrum(tail), rng.uniform(-18, 0))


def _mixed(spectrum: Floats, other: Floats, decibels: float) -> Floats:
    gain = 10 ** (decibels / 20) * np.linalg.norm(spectrum) / (np.linalg.norm(other) + 1e-12)
    return spectrum + other * np.float32(gain)


def _equalised(spectrum: Floats, rng: Generator) -> Floats:
    decibels = np.interp(_HZ, _EQUALISER_HZ, rng.normal(0, 4, len(_EQUALISER_HZ)))
    return spectrum * 10 ** (decibels.astype(np.float32) / 20)


def _spectrum(samples: Floats) -> Floats:
    return scipy.fft.rfft(samples.astype(np.float32), norm="forward")


def _samples(spectrum: Floats, rate: int) -> Floats:
    return scipy.fft.irfft(spectrum, _SPAN * rate // RATE, norm="forward").astype(np.float32)
