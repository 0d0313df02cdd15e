"""Cut a voice into bars of notes and rests that each have a symbol."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from playlister.music.notes.quantising import BEAT, TRIPLET, Chord


@dataclass(frozen=True)
class Symbol:
    """A written chord or rest, `ticks` long. It may be tied to the one before or after."""

    start: int
    ticks: int
    pitches: tuple[int, ...]
    tied_back: bool
    tied_on: bool

    @property
    def in_triplet(self) -> bool:
        return self.ticks in (TRIPLET, 2 * TRIPLET)


def in_bars(voice: Sequence[Chord], span: range) -> Iterator[list[Symbol]]:
    """Yield a full bar for each tick in `span`, whose step is the length of a bar."""
    symbols = (s for chord in _with_rests(voice, span) for s in _symbols(chord, span.step))
    return (list(bar) for _, bar in groupby(symbols, key=lambda s: s.start // span.step))


def _with_rests(voice: Sequence[Chord], span: range) -> Iterator[Chord]:
    now = span.start
    for chord in voice:
        yield Chord(now, chord.start, ())
        yield chord
        now = chord.end
    yield Chord(now, span[-1] + span.step, ())


def _symbols(chord: Chord, bar: int) -> Iterator[Symbol]:
    start, sounds = chord.start, bool(chord.pitches)
    while start < chord.end:
        ticks = _longest(start % bar, min(chord.end - start, bar - start % bar), sounds, bar)
        tied_back, tied_on = start > chord.start, start + ticks < chord.end
        yield Symbol(start, ticks, chord.pitches, sounds and tied_back, sounds and tied_on)
        start += ticks


def _longest(place: int, ticks: int, sounds: bool, bar: int) -> int:
    """The most of `ticks` that one symbol at `place` in the bar can show without hiding a beat."""
    eighth = BEAT // 2
    if sounds and (place % (2 * BEAT), ticks) in (
        (0, 3 * eighth),
        (eighth, 3 * eighth),
        (eighth, BEAT),
    ):
        return ticks  # the dotted and syncopated quarters that readers expect
    if place % BEAT or ticks < BEAT:
        return min(ticks, BEAT - place % BEAT)
    if sounds or ticks == bar:
        return ticks - ticks % BEAT
    return 2 * BEAT if ticks >= 2 * BEAT and place % (2 * BEAT) == 0 else BEAT
