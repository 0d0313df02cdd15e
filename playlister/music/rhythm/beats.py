"""Beat tracking. Both methods place beats on the accents, guided by the local tempo."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.dsp.hmm import viterbi
from playlister.dsp.peak_picking import pick_peaks, sliding_max
from playlister.dsp.sliding import windows_at
from playlister.music.rhythm.novelty import FRAME_RATE, RATE, MelTap, beat_cues
from playlister.music.rhythm.periodicity import accents
from playlister.music.rhythm.tempo import LocalTempo, local_tempo

__all__ = ["METHODS", "RATE", "Beats", "find_beats"]

_COMPRESSION = 0.5  # keeps a few loud syncopations from outvoting the many beats
_CHORD_WEIGHT = 1.5  # chords tend to change on the beat
_PICKUPS = np.array([[1 / 4], [1 / 3]])  # of a beat
_PICKUP_WEIGHT = 0.3
_TIGHTNESS = 800  # the cost of a gap, per squared log of its ratio to the period
_PLP_STEPS = 32  # to a beat
_PLP_BEATS = 12  # to a window
_PLP_RATES = np.linspace(0.94, 1.06, 13)  # as ratios to the local tempo
_PLP_STIFFNESS = 20  # the concentration of the von Mises step of phase from window to window
_ON_THE_BEAT = round(0.07 * FRAME_RATE)
_FAINT = 0.1  # of a typical strong beat's accent
_LONGEST_REST = 7  # beats
_MIN_BEATS = 3
_LEAD = 0.015  # seconds by which flux peaks before an attack, as the window sees it coming

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Beats:
    """A recording's beats.

    Attributes:
        times: Shape (beats,), in seconds. Empty if there is no pulse, and absent from silences.
        bpm: The typical tempo, or None if there is no pulse.
        novelty: The accents that were followed, FRAME_RATE values a second from `start`.
        tempo: The tempogram, and the tempo as it changes.
    """

    times: Floats
    bpm: float | None
    novelty: Floats
    tempo: LocalTempo
    start: float = 0


def dynamic_programming(novelty: Floats, periods: Floats) -> Ints:
    """The frames that collect the most novelty while keeping their gaps close to `periods`."""
    scores = novelty / novelty.std()
    previous = np.full(len(novelty), -1)
    start = 0
    while start < len(novelty):
        period = periods[start]
        gaps = np.arange(round(period / 2), round(2 * period))
        # Frames within the shortest gap cannot follow each other, so they are scored together.
        frames = np.arange(start, min(start + gaps[0], len(novelty)))
        earlier = frames[:, np.newaxis] - gaps
        options = np.where(earlier >= 0, scores[earlier.clip(0)], 0)
        options -= _TIGHTNESS * np.log(gaps / period) ** 2
        scores[frames] += options.max(axis=1)
        previous[frames] = frames - gaps[options.argmax(axis=1)]
        start += len(frames)
    last_beat = max(len(novelty) - round(periods[-1]), 0)
    beats = [last_beat + int(scores[last_beat:].argmax())]
    while previous[beats[-1]] >= 0:
        beats.append(previous[beats[-1]])
    return np.array(beats[::-1])


def predominant_local_pulse(novelty: Floats, periods: Floats) -> Ints:
    """The peaks of the sum of each moment's best-fitting sinusoid.

    Time is counted in beats of the local tempo, so a window stays in step as the tempo changes.
    Even eighth notes leave little at the beat's own rate, so the fit includes the second harmonic,
    and the phase is kept from flipping to the off-beat between one window and the next.
    """
    clock = np.cumsum(_PLP_STEPS / periods)
    curve = np.interp(np.arange(clock[-1]), clock, novelty.clip(min=0) ** 2)
    size = _PLP_BEATS * _PLP_STEPS
    phases = 2 * np.pi * np.arange(_PLP_STEPS)[:, np.newaxis] / _PLP_STEPS
    advances = 2 * np.pi * np.outer(_PLP_RATES, np.arange(size) - size // 2) / _PLP_STEPS
    angles = advances - phases[:, np.newaxis]  # shape (phases, rates, size)
    waves = np.hanning(size) * np.cos(angles)
    templates = waves + np.hanning(size) * np.cos(2 * angles)

    fits = np.tensordot(windows_at(curve, size, _PLP_STEPS), templates, (1, 2))
    evidence = fits.max(axis=2) / fits.max(axis=(1, 2)).mean()
    moves = np.exp(_PLP_STIFFNESS * (np.cos(phases - phases.T) - 1))
    pulse = np.zeros(len(curve) + size)
    for index, phase in enumerate(viterbi(np.ones(_PLP_STEPS), moves, evidence)):
        pulse[index * _PLP_STEPS :][:size] += waves[phase, fits[index, phase].argmax()]
    by_frame = np.interp(clock, np.arange(len(curve)), pulse[size // 2 :][: len(curve)])
    return pick_peaks(by_frame, reach=round(periods.min() / 2), threshold=0)


# Each takes the novelty and the beat's length in frames at each frame, and gives the beats' frames.
METHODS: dict[str, Callable[[Floats, Floats], Ints]] = {
    "dp": dynamic_programming,
    "plp": predominant_local_pulse,
}


def find_beats(blocks: Iterable[Floats], *, method: str = "dp") -> Beats:
    """The beats of mono samples at RATE Hz, such as `decode.stream(path, RATE)` yields."""
    mel = MelTap()
    flux, attacks, chord_change = beat_cues(mel(blocks))
    log.info("measured novelty over %.1f s", len(flux) / FRAME_RATE)
    tempo = local_tempo(flux, FRAME_RATE, mel.power(), mel.frame_rate)
    stresses = accents(attacks, FRAME_RATE)
    novelty = stresses**_COMPRESSION * (1 + _CHORD_WEIGHT * chord_change)
    if tempo.bpm is not None:
        log.info("the local tempo runs from %.0f to %.0f BPM", tempo.bpm.min(), tempo.bpm.max())
        bpm = np.interp(np.arange(len(flux)) / FRAME_RATE, tempo.times, tempo.bpm)
        periods = 60 * FRAME_RATE / bpm
        frames = METHODS[method](_with_pickups(novelty, periods), periods)
        times = _without_silences(frames, stresses) / FRAME_RATE + _LEAD
        if len(times) >= _MIN_BEATS:
            return Beats(times, typical_bpm(times), novelty, tempo)
    return Beats(np.zeros(0), None, novelty, tempo)


def _with_pickups(novelty: Floats, periods: Floats) -> Floats:
    """Raise the accents that a short note leads to, and lower those that one follows.

    In swung and dotted rhythms the long note is on the beat, however hard the short one is played.
    """
    novelty = novelty / (novelty.std() or 1)
    nearby, frames = sliding_max(novelty, 2), np.arange(len(novelty))
    shifts = np.round(_PICKUPS * periods).astype(int)
    before, after = (nearby.take(frames + s, mode="clip").max(axis=0) for s in (-shifts, shifts))
    result: Floats = novelty + _PICKUP_WEIGHT * (before - after) * np.minimum(novelty, 1)
    return result


def _without_silences(beats: Ints, novelty: Floats) -> Ints:
    """Drop the beats before the music, after it, and in rests of two bars or more."""
    if not len(beats):
        return beats
    strengths = sliding_max(novelty, _ON_THE_BEAT)[beats]
    heard = np.flatnonzero(strengths > _FAINT * np.average(strengths, weights=strengths + 1e-20))
    phrases = np.split(heard, 1 + np.flatnonzero(np.diff(heard) > _LONGEST_REST + 1))
    kept = [beats[phrase[0] : phrase[-1] + 1] for phrase in phrases if len(phrase) > 1]
    return np.concatenate([beats[:0], *kept])


def typical_bpm(times: Floats) -> float:
    """The mean of the gaps near the median, which is finer than one frame."""
    gaps = np.diff(times)
    median = np.quantile(gaps, 0.5, method="nearest")
    return float(60 / gaps[np.abs(gaps / median - 1) < 0.1].mean())
