"""Chords on beats, and beats in bars. A bar begins where chords tend to change."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.dsp.hmm import viterbi
from playlister.music.chords.labels import Segment

# The chance of a new chord on each beat of a bar.
_CHANGES = {4: (0.6, 0.03, 0.25, 0.05), 3: (0.6, 0.04, 0.08)}
_SHORT_BAR = 0.002  # the chance that a bar ends early
_COMMON_TIME = 4  # the log odds by which three beats must beat four
# Players push a change ahead of its beat, by as much as half a beat, and seldom drag it.
_HEARD_AT = 0.35
_BREAK = 2.5  # a gap of this many beats is a pause
_PASSING_SECONDS = 0.5  # in quicker beats, a chord that comes a beat early or late is a slip


@dataclass(frozen=True)
class Bar:
    """`chords` has one of LABELS for each beat, or for each change where there is no pulse."""

    start: float
    chords: tuple[str, ...]


def find_bars(chords: Sequence[Segment], beats: Floats, bpm: float) -> tuple[int, list[Bar]]:
    """The beats in a bar, and the bars from the first chord to the last. Times are in seconds."""
    starts = _unbroken(beats, 60 / bpm, chords[0].start, chords[-1].end)
    lengths = np.diff(starts, append=starts[-1] + 60 / bpm)
    ends = [chord.end for chord in chords[:-1]]
    labels = [chords[index].label for index in np.searchsorted(ends, starts + _HEARD_AT * lengths)]
    if not (heard := [beat for beat, label in enumerate(labels) if label != "N"]):
        return 4, []
    starts, labels = starts[heard[0] : heard[-1] + 1], labels[heard[0] : heard[-1] + 1]

    changes = np.array([True, *(before != now for before, now in pairwise(labels))])
    (in_three, fit_of_three), (in_four, fit_of_four) = _count(changes, 3), _count(changes, 4)
    size, places = (3, in_three) if fit_of_three > fit_of_four + _COMMON_TIME else (4, in_four)
    labels += labels[-1:] * int(size - 1 - places[-1])  # the last chord rings to the bar's end
    times = starts.clip(min=chords[0].start).round(3).tolist()
    edges = np.union1d(np.flatnonzero(places == 0), [0, len(labels)])
    tidy = _without_slips if 60 / bpm < _PASSING_SECONDS else tuple
    return size, [Bar(times[first], tidy(labels[first:end])) for first, end in pairwise(edges)]


def _unbroken(beats: Floats, period: float, start: float, end: float) -> Floats:
    """The beats, with the count carried on before them, through their pauses and after them."""
    filled = [np.arange(beats[0] - period, start - period / 2, -period)[::-1]]
    for beat, following in pairwise([*beats, end]):
        count = round((following - beat) / period) if following - beat > _BREAK * period else 1
        filled.append(np.linspace(beat, following, count, endpoint=False))
    return np.concatenate(filled)


def _count(changes: Bools, size: int) -> tuple[Ints, float]:
    """Each beat's place in its bar, and the log likelihood of counting so."""
    transitions = np.full((size, size), 1e-12)
    transitions[:, 0] = _SHORT_BAR
    transitions[1, 0] *= 3  # half a bar is the usual exception
    transitions[np.arange(size), np.arange(1, size + 1) % size] = 1
    chances = np.array(_CHANGES[size])
    emissions = np.log(np.where(changes[:, np.newaxis], chances, 1 - chances))
    places = viterbi(np.full(size, 1 / size), transitions, emissions)
    moves = np.log(transitions[places[:-1], places[1:]]).sum()
    return places, float(moves + emissions[np.arange(len(places)), places].sum())


def _without_slips(bar: Sequence[str]) -> tuple[str, ...]:
    """A chord that holds all but the first or the last beat of a bar is given the whole of it."""
    if len(bar) > 2 and (len(set(bar[1:])) == 1 or len(set(bar[:-1])) == 1):
        return (bar[1],) * len(bar)
    return tuple(bar)
