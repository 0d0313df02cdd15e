"""Take a recording a passage at a time, so that memory does not grow with its length."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats
from playlister.music.notes.evidence import Evidence
from playlister.music.notes.spectra import (
    HOP,
    LONG_WINDOW,
    SHORT_WINDOW,
    spectrogram,
    to_bands,
    tuning_votes,
)

_FRAMES = 2048  # 33 s
_MARGIN = 128  # frames of context on either side
_QUIETEST = 1e-3  # -60 dBFS: anything fainter is not turned up to look like music
_DYNAMIC_RANGE = 0.05  # nor is anything 26 dB under the loudest sound so far


@dataclass(frozen=True)
class Passage:
    """Row i of the evidence is the recording's frame `first + i`. Those not `own` are context."""

    first: int
    own: range
    evidence: Evidence


def passages(blocks: Iterable[Floats]) -> Iterator[Passage]:
    """Yield passages whose own frames cover the samples, which are at RATE, exactly once."""
    votes, loudest, tuning = 0j, 0.0, 0.0
    for index, (samples, frames) in enumerate(_overlapping(blocks)):
        spectra = spectrogram(samples, LONG_WINDOW)
        votes += tuning_votes(spectra)
        # A recording that is a quarter tone out must not flip between two semitones.
        estimate = np.angle(votes) / (2 * np.pi)
        tuning = min(estimate - 1, estimate, estimate + 1, key=lambda x: abs(x) + abs(x - tuning))
        long = to_bands(spectra, tuning)
        short = to_bands(spectrogram(samples, SHORT_WINDOW), tuning)
        loudest = max(loudest, float(long.max()))
        evidence = Evidence(long, short, floor=max(_QUIETEST, _DYNAMIC_RANGE * loudest))
        yield Passage(index * _FRAMES - _MARGIN, range(_MARGIN, _MARGIN + frames), evidence)


def _overlapping(blocks: Iterable[Floats]) -> Iterator[tuple[Floats, int]]:
    """Yield each passage's samples, margins included, and the number of its own frames."""
    margin = np.zeros(_MARGIN * HOP, np.float32)
    size = (_FRAMES + 2 * _MARGIN) * HOP
    pending = margin
    for block in blocks:
        pending = np.concatenate([pending, block], dtype=np.float32)
        while len(pending) >= size:
            yield pending[:size], _FRAMES
            pending = pending[_FRAMES * HOP :]
    yield np.concatenate([pending, margin]), len(pending) // HOP - _MARGIN + 1
