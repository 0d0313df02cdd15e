"""A chord chart: the chords in bars, and the bars in sections."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil, floor
from typing import Self

import numpy as np

from playlister.arrays import Floats
from playlister.features.analysis import PITCH_CLASSES
from playlister.music.chords.bars import Bar, find_bars
from playlister.music.chords.labels import LABELS, TRANSPOSED, Segment
from playlister.music.key.key import Key
from playlister.music.sections.structure import SILENCE, Section

# What counts against starting a section on a bar line.
_DISTANCE = 0.6  # for each bar from where its boundary was found
_ODD_LENGTH, _UNEVEN_PHRASES, _SAME_CHORD = 0.5, 0.5, 0.7
_LEEWAY = 1.6  # bars


@dataclass(frozen=True)
class Part:
    """A section, moved to bar lines."""

    label: str
    bars: tuple[Bar, ...]


@dataclass(frozen=True)
class Chart:
    """`bpm` and `beats_per_bar` are None if there is no pulse."""

    key: Key | None
    bpm: float | None
    beats_per_bar: int | None
    parts: tuple[Part, ...]

    def transposed(self, semitones: int) -> Self:
        moved = {
            old: LABELS[new] for old, new in zip(LABELS, TRANSPOSED[semitones % 12], strict=True)
        }

        def move(bar: Bar) -> Bar:
            return Bar(bar.start, tuple(moved[chord] for chord in bar.chords))

        key = self.key and replace(
            self.key, tonic=PITCH_CLASSES[(PITCH_CLASSES.index(self.key.tonic) + semitones) % 12]
        )
        parts = tuple(Part(part.label, tuple(map(move, part.bars))) for part in self.parts)
        return replace(self, key=key, parts=parts)


def make_chart(
    chords: Sequence[Segment],
    beats: Floats,
    sections: Sequence[Section],
    *,
    key: Key | None,
    bpm: float | None,
) -> Chart:
    """Lay the `chords` on the `beats`, which are in seconds, and part them by `sections`."""
    if bpm is None:
        beats_per_bar = None
        bars = [Bar(chord.start, (chord.label,)) for chord in chords if chord.label != "N"]
    else:
        beats_per_bar, bars = find_bars(chords, beats, bpm)
    if not bars:
        return Chart(key, bpm, beats_per_bar, ())
    edges = _section_edges(bars, [section.start for section in sections[1:]], phrased=bool(bpm))
    parts = (
        Part(section.label, tuple(bars[first:end]))
        for section, (first, end) in zip(sections, pairwise(edges), strict=True)
        if first < end and section.label != SILENCE
    )
    return Chart(key, bpm, beats_per_bar, tuple(parts))


def _section_edges(bars: list[Bar], boundaries: list[float], *, phrased: bool) -> list[int]:
    """The number of each section's first bar, and lastly the number of bars.

    Boundaries are found to within a second or two, which is about a bar. So each may move a little
    if that starts its section on a new chord, or makes whole phrases of the one before.
    """
    starts = [bar.start for bar in bars]
    bar_end = starts[-1] + (starts[-1] - starts[-2] if len(bars) > 1 else 1)
    best: dict[int, tuple[float, list[int]]] = {0: (0, [0])}  # by last edge: the cost, and the way

    def cost(previous: int, edge: int) -> float:
        length = edge - previous
        held = 0 < edge < len(bars) and bars[edge].chords[0] == bars[edge - 1].chords[-1]
        unphrased = _ODD_LENGTH * (length % 2) + _UNEVEN_PHRASES * (length % 4 > 0)
        return _SAME_CHORD * held + unphrased * phrased

    for place in np.interp(boundaries, [*starts, bar_end], range(len(bars) + 1)).tolist():
        reach = _LEEWAY if 0 < place < len(bars) else 0
        near = range(max(ceil(place - reach), 0), min(floor(place + reach), len(bars)) + 1)
        best = {
            edge: min(
                (total + cost(previous, edge) + _DISTANCE * abs(edge - place), [*way, edge])
                for previous, (total, way) in best.items()
                if previous <= edge
            )
            for edge in near
            if edge >= min(best)
        }
    return [*min(best.values())[1], len(bars)]
