"""Standard MIDI files. Notes keep their recorded times, and the tempo bends to fit the bars."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from io import BytesIO
from typing import Any

import numpy as np
from mido import Message, MetaMessage, MidiFile, MidiTrack

from playlister.arrays import Floats, Ints
from playlister.music.notes.metre import Metre
from playlister.music.notes.note import Note
from playlister.music.notes.signature import find_signature
from playlister.text.display import printable

_TICKS = 480  # in a beat
_LEAD_IN_STEP = _TICKS // 8  # a thirty-second note

_Event = tuple[int, Any]  # a tick and a message


def to_midi(notes: Sequence[Note], metre: Metre, title: str) -> bytes:
    """A type 1 file: a track of tempi and signatures, and a track of notes."""
    lead_in, seconds, ticks = _tempo_map(metre)
    signature = find_signature(notes)
    key = signature.tonic + "m" * (signature.mode == "minor")
    conductor = [
        (0, MetaMessage("track_name", name=printable(title))),
        (0, MetaMessage("key_signature", key=key)),
        *_time_signatures(lead_in, metre.beats_per_bar),
    ]
    end = max((note.offset for note in notes), default=0)
    tempi = np.round(1e6 * _TICKS * np.diff(seconds) / np.diff(ticks)).astype(int).tolist()
    for time, tick, tempo in zip(seconds, ticks.tolist(), tempi, strict=False):
        if time <= end:
            conductor.append((tick, MetaMessage("set_tempo", tempo=tempo)))

    tracks = [_track(conductor), _track(_performance(notes, seconds, ticks))]
    file = BytesIO()
    MidiFile(type=1, ticks_per_beat=_TICKS, charset="utf-8", tracks=tracks).save(file=file)
    return file.getvalue()


def _tempo_map(metre: Metre) -> tuple[int, Floats, Ints]:
    """The ticks before the first bar line; then each change of tempo, in seconds and in ticks."""
    bar = metre.beats_per_bar * _TICKS
    missed = float(metre.position(np.zeros(1))[0]) * _TICKS
    lead_in = bar - _LEAD_IN_STEP * round(missed / _LEAD_IN_STEP)
    downbeats = metre.beats[metre.beats_per_bar :: metre.beats_per_bar]
    ticks = lead_in + bar * np.arange(len(downbeats))
    # A short lead-in shares the next bar's tempo, which hides how its length was rounded.
    first = 0 if lead_in >= 3 * _TICKS else 1
    return lead_in % bar, np.append(0, downbeats[first:]), np.append(0, ticks[first:])


def _time_signatures(lead_in: int, beats_per_bar: int) -> Iterator[_Event]:
    if lead_in:
        beats = Fraction(lead_in, _TICKS)
        short = {"numerator": beats.numerator, "denominator": 4 * beats.denominator}
        yield 0, MetaMessage("time_signature", **short)
    yield lead_in, MetaMessage("time_signature", numerator=beats_per_bar, denominator=4)


def _performance(notes: Sequence[Note], seconds: Floats, ticks: Ints) -> Iterator[_Event]:
    yield 0, Message("program_change", program=0)
    spans = np.interp([(note.onset, note.offset) for note in notes], seconds, ticks)
    for note, (on, off) in zip(notes, np.round(spans).astype(int).tolist(), strict=True):
        yield on, Message("note_on", note=note.pitch, velocity=note.velocity)
        yield off, Message("note_off", note=note.pitch)


def _track(events: Iterable[_Event]) -> Any:
    """The sort is stable, so a note ends before its repeat begins."""
    track, now = MidiTrack(), 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        message.time, now = tick - now, tick
        track.append(message)
    return track
