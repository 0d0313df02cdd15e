"""From samples to notes."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from playlister.arrays import Floats
from playlister.music.notes.detector import detect
from playlister.music.notes.note import PITCHES, Note
from playlister.music.notes.passages import Passage, passages
from playlister.music.notes.spectra import FRAME_RATE, RATE
from playlister.music.notes.tracking import Roll, any_notes, one_line

__all__ = ["RATE", "transcribe"]

_SHORTEST = 3  # frames
_ATTACK = 8  # frames in which a note's loudness is read
_LOUD_QUANTILE, _LOUD_VELOCITY = 0.9, 96

log = logging.getLogger(__name__)


@dataclass(slots=True)
class _Stroke:
    """A note in frames."""

    first: int
    end: int
    column: int
    amplitude: float


def transcribe(blocks: Iterable[Floats], *, mono: bool = False) -> list[Note]:
    """The notes, in order of onset, of mono samples at RATE Hz. With `mono`, none overlap."""
    track = one_line if mono else any_notes
    strokes: list[_Stroke] = []
    latest: dict[int, _Stroke] = {}
    for passage in passages(blocks):
        strokes += _follow(passage, track(detect(passage.evidence, mono=mono)), latest)
        log.info(
            "%d notes in %.0f s", len(strokes), (passage.first + passage.own.stop) / FRAME_RATE
        )
    strokes.sort(key=lambda stroke: (stroke.first, stroke.column))
    if mono:
        for stroke, following in pairwise(strokes):
            stroke.end = min(stroke.end, following.first)
    strokes = [stroke for stroke in strokes if stroke.end - stroke.first >= _SHORTEST]
    loud = float(np.quantile([stroke.amplitude for stroke in strokes] or [1], _LOUD_QUANTILE))
    return [_as_note(stroke, loud) for stroke in strokes]


def _follow(passage: Passage, roll: Roll, latest: dict[int, _Stroke]) -> Iterator[_Stroke]:
    """Yield the notes that start in a passage, and prolong each pitch's `latest` note into it."""
    own, origin = passage.own, passage.first
    for column, (struck, held) in enumerate(zip(roll.struck.T, roll.held.T, strict=True)):
        onsets = np.flatnonzero(struck[: own.stop])
        if origin + own.start == 0:  # a recording's first note may seem to start just before it
            onsets = np.unique(onsets.clip(min=own.start))
        onsets = onsets[onsets >= own.start]
        ends = np.union1d(onsets, np.append(np.flatnonzero(~held[: own.stop]), own.stop))
        if column in latest and latest[column].end == origin + own.start:
            latest[column].end = origin + int(ends[ends >= own.start][0])
        for onset in onsets.tolist():
            end = int(ends[ends.searchsorted(min(onset + _SHORTEST, own.stop))])
            amplitude = float(passage.evidence.activations[onset : onset + _ATTACK, column].max())
            latest[column] = _Stroke(origin + onset, origin + end, column, amplitude)
            yield latest[column]


def _as_note(stroke: _Stroke, loud: float) -> Note:
    # General MIDI synthesisers make amplitude the square of velocity.
    velocity = min(max(round(_LOUD_VELOCITY * (stroke.amplitude / loud) ** 0.5), 1), 127)
    pitch = int(PITCHES[stroke.column])
    return Note(stroke.first / FRAME_RATE, stroke.end / FRAME_RATE, pitch, velocity)
