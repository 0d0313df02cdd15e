"""The 25 labels, as numbers per frame and as segments of time."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.features.analysis import TRIADS

LABELS = (*TRIADS, "N")
NO_CHORD = LABELS.index("N")
# Harte's label for what cannot be named, here also for chords such as sus4 that hold no triad.
UNKNOWN_LABEL = "X"
UNKNOWN = -1

# Shape (24, 12): 1 where a pitch class belongs to a triad.
TRIAD_NOTES = np.array(
    [np.isin((np.arange(12) - root) % 12, (0, third, 7)) for third in (4, 3) for root in range(12)],
    np.float32,
)
# Shape (12, 25): row n gives the number of each label once it is n semitones higher.
TRANSPOSED = np.array(
    [[*np.roll(range(12), -n), *np.roll(range(12, 24), -n), NO_CHORD] for n in range(12)]
)


@dataclass(frozen=True)
class Segment:
    """Seconds, and one of LABELS or UNKNOWN_LABEL."""

    start: float
    end: float
    label: str


def to_segments(
    chords: Ints, frame_rate: float, duration: float, *, start: float = 0
) -> list[Segment]:
    """Merge runs of frames into segments that cover `duration` from `start`, to the millisecond."""
    firsts = np.flatnonzero(np.diff(chords, prepend=chords[0] - 1))
    starts = (start + (firsts - 0.5).clip(min=0) / frame_rate).round(3).tolist()
    ends = [*starts[1:], round(start + max(duration, 0.001), 3)]
    labels = [LABELS[chord] for chord in chords[firsts]]
    return [Segment(*fields) for fields in zip(starts, ends, labels, strict=True)]


def to_frames(segments: Iterable[Segment], frames: int, frame_rate: float) -> Ints:
    """The label's number at each frame's centre, or UNKNOWN. Later segments cover earlier ones."""
    chords, times = np.full(frames, UNKNOWN), np.arange(frames) / frame_rate
    for segment in segments:
        first, last = times.searchsorted([segment.start, segment.end])
        chords[first:last] = LABELS.index(segment.label) if segment.label in LABELS else UNKNOWN
    return chords


def triad_shares(chords: Ints, seconds: Floats | None = None) -> Floats:
    """The share of sounding time in each of TRIADS, shape (24,); all 0 if none sounds.

    `chords` are indices into LABELS. They last equally long, unless `seconds` is given.
    """
    totals = np.bincount(chords, seconds, minlength=len(LABELS))[: len(TRIADS)]
    return totals / (totals.sum() or 1)
