"""MIDI files as training material: their notes, the chords those spell, and a plain synthesis."""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import mido
import numpy as np

from playlister.arrays import Floats
from playlister.dsp.chroma import fold_octaves
from playlister.dsp.filterbanks import midi_to_hz
from playlister.dsp.hmm import sticky_viterbi
from playlister.errors import PlaylisterError
from playlister.music.chords.labels import (
    NO_CHORD,
    TRIAD_NOTES,
    UNKNOWN_LABEL,
    Segment,
    to_segments,
)
from playlister.music.chords.spectrogram import FRAME_RATE, RATE
from playlister.text.reading import read_bytes

SUFFIXES = (".mid", ".midi")

_MAX_BYTES = 5_000_000
_MAX_SECONDS = 3600
_DRUM_CHANNEL = 9
_SUSTAIN_PEDAL = 64
_RING_SECONDS = 8
_RELEASE_SECONDS = 0.05
_ROOT_IN_BASS = 0.75  # counts as this many notes of the triad
_CHANGE = 0.01  # the chance of moving to each other chord, a frame


@dataclass(frozen=True)
class Note:
    """Seconds, a MIDI pitch, and a velocity from 1 to 127."""

    start: float
    end: float
    pitch: int
    velocity: int = 80


def read_notes(path: Path) -> list[Note]:
    """Every note but the drums, lasting for as long as its key or the pedal is down."""
    data = read_bytes(path, limit=_MAX_BYTES)
    try:
        notes = _play(_messages(data))
    except Exception as error:  # mido has no error of its own for a damaged file
        raise PlaylisterError(
            f"{path}: not a MIDI file of type 0 or 1, or a damaged one"
        ) from error
    if not notes:
        raise PlaylisterError(f"{path}: holds no pitched notes")
    if max(note.end for note in notes) > _MAX_SECONDS:
        raise PlaylisterError(f"{path}: longer than the limit of an hour; split it")
    return notes


def _messages(data: bytes) -> Iterator[mido.Message]:
    """A file's messages in order, each with the seconds since the one before as its `time`."""
    midi = mido.MidiFile(file=io.BytesIO(_known_chunks(data)), clip=True)
    if midi.ticks_per_beat > 0:
        yield from midi
        return
    # SMPTE timing: minus the frames a second in the high byte, ticks a frame in the low; no tempo.
    frames, ticks = -(midi.ticks_per_beat >> 8), midi.ticks_per_beat & 0xFF
    tick_seconds = 1 / (ticks * (30_000 / 1001 if frames == 29 else frames))
    yield from (message.copy(time=message.time * tick_seconds) for message in midi.merged_track)


def _known_chunks(data: bytes) -> bytes:
    """The header and the tracks. The standard says to skip other chunks, which mido refuses."""
    kept = []
    position = data.index(b"MThd") if data.startswith(b"RIFF") else 0  # Windows's wrapper
    while position < len(data):
        end = position + 8 + int.from_bytes(data[position + 4 : position + 8])
        if data.startswith((b"MThd", b"MTrk"), position):
            kept.append(data[position:end])
        position = end
    return b"".join(kept)


def _play(messages: Iterable[mido.Message]) -> list[Note]:
    notes: list[Note] = []
    sounding: dict[tuple[int, int], tuple[float, int]] = {}  # by channel and pitch
    released: set[tuple[int, int]] = set()
    pedalled: set[int] = set()
    now = 0.0

    def stop(keys: set[tuple[int, int]]) -> None:
        released.difference_update(keys)
        for key in sorted(keys & sounding.keys()):
            start, velocity = sounding.pop(key)
            if now > start:
                notes.append(Note(start, now, key[1], velocity))

    for message in messages:
        now += message.time
        if message.type in ("note_on", "note_off") and message.channel != _DRUM_CHANNEL:
            key = message.channel, message.note
            if message.type == "note_on" and message.velocity:
                stop({key})
                sounding[key] = now, message.velocity
            else:
                released.add(key)
        elif message.is_cc(_SUSTAIN_PEDAL):
            (pedalled.add if message.value >= 64 else pedalled.discard)(message.channel)
        stop({key for key in released if key[0] not in pedalled})
    stop(set(sounding))
    return notes


def spell_chords(notes: Sequence[Note]) -> list[Segment]:
    """The triads that best match the notes, with a leaning to those whose root is in the bass.

    A stretch in which some note of the best triad never sounds is labelled as unknown.
    """
    duration = max(note.end for note in notes)
    roll = np.zeros((int(duration * FRAME_RATE) + 1, 11 * 12), np.float32)
    for note in notes:
        roll[math.ceil(note.start * FRAME_RATE) : math.ceil(note.end * FRAME_RATE), note.pitch] = 1
    classes = fold_octaves(roll) > 0
    sounds = roll.max(axis=1, keepdims=True) > 0
    root_in_bass = np.equal.outer(roll.argmax(axis=1) % 12, np.arange(NO_CHORD) % 12) & sounds
    scores = np.hstack([classes @ TRIAD_NOTES.T + _ROOT_IN_BASS * root_in_bass, ~sounds])

    chords = sticky_viterbi(scores, _CHANGE)
    runs = np.flatnonzero(np.diff(chords, prepend=-1))
    heard = np.logical_or.reduceat(classes, runs)
    return [
        segment
        if chord == NO_CHORD or TRIAD_NOTES[chord] @ present == 3
        else replace(segment, label=UNKNOWN_LABEL)
        for segment, chord, present in zip(
            to_segments(chords, FRAME_RATE, duration), chords[runs], heard, strict=True
        )
    ]


def synthesise(notes: Sequence[Note], *, rolloff: float = 1.0) -> Floats:
    """Samples at RATE of decaying tones, whose nth harmonic has amplitude n ** -rolloff."""
    times = np.arange(_RING_SECONDS * RATE) / RATE

    @cache
    def tone(pitch: int) -> Floats:
        hz = float(midi_to_hz(np.array(pitch)))
        wave = np.zeros(len(times), np.float32)
        for n in range(1, min(12, int(RATE / 2 / hz)) + 1):
            phase = (2 * np.pi * (n * hz * times % 1)).astype(np.float32)
            wave += np.sin(phase) * np.exp(-(0.5 + 0.15 * n) * times, dtype=np.float32) / n**rolloff
        return wave

    samples = np.zeros(round((max(note.end for note in notes) + 1) * RATE), np.float32)
    for note in notes:
        length = min(note.end - note.start + _RELEASE_SECONDS, _RING_SECONDS)
        elapsed, first = times[: int(length * RATE)], round(note.start * RATE)
        envelope = np.minimum(elapsed / 0.005, (length - elapsed) / _RELEASE_SECONDS).clip(max=1)
        sound = 0.1 * note.velocity / 127 * envelope * tone(note.pitch)[: len(elapsed)]
        samples[first : first + len(sound)] += sound
    return samples
