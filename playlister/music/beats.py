"""Beat tracking."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.sliding import sliding_mean
from playlister.music.novelty import FRAME_RATE, RATE, flux
from playlister.music.tempo import overall_tempo

__all__ = ["RATE", "Beats", "find_beats"]


@dataclass(frozen=True)
class Beats:
    """`times` has shape (beats,), in seconds. With no pulse it is empty, and `bpm` is None."""

    times: Floats
    bpm: float | None


def find_beats(blocks: Iterable[Floats], *, method: str = "dp") -> Beats:
    """The beats of mono samples at RATE Hz, such as `decode.stream(path, RATE)` yields."""
    novelty = flux(blocks)
    bpm = overall_tempo(novelty, FRAME_RATE)
    if bpm is None:
        return Beats(np.zeros(0), None)
    accents = np.maximum(novelty - sliding_mean(novelty, 50), 0)
    period = 60 * FRAME_RATE / bpm
    gaps = np.arange(round(period / 2), round(2 * period))
    costs = 100 * np.log(gaps / period) ** 2
    scores = np.concatenate([accents / accents.std(), np.zeros(gaps[-1])])
    previous = np.zeros(len(accents), int)
    for start in range(0, len(accents), gaps[0]):
        frames = np.arange(start, min(start + gaps[0], len(accents)))
        options = scores[frames[:, np.newaxis] - gaps] - costs
        scores[frames] += options.max(axis=1)
        previous[frames] = frames - gaps[options.argmax(axis=1)]
    path = [int(scores[: len(accents)].argmax())]
    while previous[path[-1]] >= 0:
        path.append(previous[path[-1]])
    return Beats(np.array(path[::-1]) / FRAME_RATE, bpm)
