"""MIDI and MusicXML files, as independent readers see them."""

from dataclasses import astuple
from fractions import Fraction
from io import BytesIO
from itertools import pairwise

import music21
import numpy as np
import pretty_midi
import pytest
from audio_files import write_audio
from note_audio import RATE, play

from playlister.music.notes.metre import Metre, find_metre
from playlister.music.notes.midi import to_midi
from playlister.music.notes.musicxml import to_musicxml
from playlister.music.notes.note import Note
from playlister.music.notes.signature import find_signature
from playlister.music.spelling import Signature

ONE_BEAT_A_SECOND = Metre(np.arange(80.0), 4)


def notes_of(*rows):
    return sorted(Note(onset, offset, pitch, 80) for onset, offset, pitch in rows)


def read_score(notes, metre=ONE_BEAT_A_SECOND, title="song"):
    return music21.converter.parseData(to_musicxml(notes, metre, title), format="musicxml")


def read_midi(notes, metre, title="song"):
    return pretty_midi.PrettyMIDI(BytesIO(to_midi(notes, metre, title)), charset="utf-8")


def sounded(score):
    """(start, end, pitch) in quarters, with tied notes joined."""
    rows, open_ties = [], {}
    for chord in score.flatten().notes:
        start = Fraction(chord.offset)
        for note in chord.notes if chord.isChord else [chord]:
            tie, pitch = note.tie.type if note.tie else None, note.pitch.midi
            first = open_ties[start, pitch].pop() if tie in ("stop", "continue") else start
            end = start + Fraction(chord.quarterLength)
            if tie in ("start", "continue"):
                open_ties.setdefault((end, pitch), []).append(first)
            else:
                rows.append((first, end, pitch))
    assert not any(open_ties.values())
    return sorted(rows)


def test_a_score_has_chords_rests_ties_voices_and_two_staves():
    rows = [(0, 1, 64), (0, 1, 67), (2, 3, 72), (3, 5, 74), (0, 4, 48), (5, 8, 60), (6, 6.5, 76)]
    score = read_score(notes_of(*rows))
    assert sounded(score) == sorted(rows)
    treble, bass = score.parts
    assert [staff.flatten().clef.sign for staff in (treble, bass)] == ["G", "F"]
    first_bar = treble.measure(1).notesAndRests
    assert [type(symbol).__name__ for symbol in first_bar] == ["Chord", "Rest", "Note", "Note"]
    assert first_bar[-1].tie.type == "start"
    assert len(treble.measure(2).voices) == 2


def test_loose_playing_is_rounded_and_triplets_are_kept():
    third = Fraction(1, 3)
    times = [0, 1, 1.5, 1.75, 2, 2 + third, 2 + 2 * third, 3, 4]
    rows = [(times[i], times[i + 1], 60 + i) for i in range(8)]
    rng = np.random.default_rng(0)
    played = [(on + rng.uniform(0, 0.04), on + 0.85 * (off - on), pitch) for on, off, pitch in rows]
    assert sounded(read_score(notes_of(*played))) == rows


@pytest.mark.parametrize("beats_per_bar", [3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_any_notes_fill_every_bar_exactly(seed, beats_per_bar):
    rng = np.random.default_rng(seed)
    onsets = np.append(0, rng.integers(12 * 24, size=59) / 12)
    rows = zip(onsets, onsets + rng.exponential(1, 60) + 0.05, range(30, 90), strict=True)
    notes = notes_of(*rows)
    score = read_score(notes, Metre(np.arange(80.0), beats_per_bar))
    for bar in score.recurse().getElementsByClass("Measure"):
        for voice in bar.voices or [bar]:
            assert (
                sum(Fraction(symbol.quarterLength) for symbol in voice.notesAndRests)
                == beats_per_bar
            )
    assert all(symbol.duration.linked for symbol in score.recurse().notes)  # it looks its length
    starts = {pitch: start for start, _, pitch in sounded(score)}
    assert starts == pytest.approx({note.pitch: note.onset for note in notes}, abs=0.17)


@pytest.mark.parametrize(
    ("scale", "sharps"),
    [
        ("D4 E4 F#4 G4 A4 B4 C#5", 2),
        ("E-4 F4 G4 A-4 B-4 C5 D5", -3),
        ("G-4 A-4 B-4 C-5 D-5 E-5 F5", -6),
        ("D4 E4 F4 G4 A4 B-4 C#5", -1),
        ("C#4 D#4 E4 F#4 G#4 A4 B#4", 4),
    ],
)
def test_scales_get_their_signature_and_spelling(scale, sharps):
    names = scale.split()
    names += [names[4], names[2], names[0], names[0]]
    notes = notes_of(*((i, i + 1, music21.pitch.Pitch(name).midi) for i, name in enumerate(names)))
    score = read_score(notes).flatten()
    assert score.keySignature.sharps == sharps
    assert [note.nameWithOctave for note in score.notes] == names


@pytest.mark.parametrize("key", range(24))
def test_midi_carries_every_key(key):
    tonic, minor = key % 12, key // 12
    notes = notes_of(*((0, 1, 60 + tonic + step) for step in (0, 4 - minor, 7, 12)))
    assert read_midi(notes, ONE_BEAT_A_SECOND).key_signature_changes[0].key_number == key


def test_no_notes_are_in_c_major():
    assert find_signature([]) == Signature(0, "major")


@pytest.mark.parametrize(("beats_per_bar", "upbeats"), [(4, 0), (4, 1), (3, 0), (3, 1)])
def test_bars_start_on_the_bass_notes(beats_per_bar, upbeats):
    beats = 0.7 + 0.5 * np.arange(24)
    bass = beats[upbeats::beats_per_bar]
    notes = notes_of(*((t, t + 0.4, 72) for t in beats), *((t, t + 0.9, 48) for t in bass))
    metre = find_metre(notes, beats)
    assert metre.beats_per_bar == beats_per_bar
    assert metre.position(bass) % beats_per_bar == pytest.approx(0)


def test_beats_carry_on_through_a_pause():
    metre = find_metre(notes_of((0, 1, 60), (90, 99, 60)), np.array([0, 0.5, 1, 90, 90.5]))
    assert np.diff(metre.beats) == pytest.approx(0.5)
    assert metre.beats[-1] > 99


@pytest.mark.parametrize("start", [0, 0.02, 0.3, 5.1])
def test_midi_keeps_the_recorded_times_and_follows_a_slowing_tempo(start):
    beats = start + np.append(0, np.cumsum(np.linspace(0.5, 0.7, 31)))
    notes = [Note(on, off, 60, 20 + i) for i, (on, off) in enumerate(pairwise(beats))]
    midi = read_midi(notes, find_metre(notes, beats))
    read = [(n.start, n.end, n.pitch, n.velocity) for n in midi.instruments[0].notes]
    np.testing.assert_allclose(read, [astuple(note) for note in notes], atol=0.001)
    bar_lines = midi.get_downbeats()
    assert all(np.abs(bar_lines - downbeat).min() < 0.04 for downbeat in beats[::4])


def test_a_title_stays_text():
    title = "<b>Đorđe & 音楽\x1b\udcff\uffff"
    shown = "<b>Đorđe & 音楽\\x1b\ufffd"
    assert read_score([], title=title).metadata.bestTitle == shown + "\ufffd"
    assert shown.encode() in to_midi([], ONE_BEAT_A_SECOND, title)


def test_from_a_recording_to_both_files(cli, tmp_path):
    pitches = [67, 69, 71, 72, 74, 71, 67, 66, 67, 71, 74, 76, 74, 72, 66, 67]
    rows = [(1 + 0.6 * i, 1.55 + 0.6 * i, pitch) for i, pitch in enumerate(pitches)]
    song = write_audio(tmp_path / "song.flac", play(rows), RATE)
    listed = cli("notes", song, "--json", "-o", tmp_path / "song.MID").json
    midi = pretty_midi.PrettyMIDI(str(tmp_path / "song.MID"))
    read = [(n.start, n.end, n.pitch, n.velocity) for n in midi.instruments[0].notes]
    np.testing.assert_allclose(read, [list(note.values()) for note in listed], atol=0.001)
    assert midi.get_tempo_changes()[1] == pytest.approx(100, abs=3)

    assert cli("notes", song, "--mono", "-o", tmp_path / "song.musicxml").status == 0
    score = music21.converter.parse(tmp_path / "song.musicxml").flatten()
    assert [(note.pitch.midi, note.quarterLength) for note in score.notes] == [
        (p, 1) for p in pitches
    ]
    assert score.keySignature.sharps == 1
    assert score.getElementsByClass("MetronomeMark")[0].number == pytest.approx(100, abs=1)


def test_silence_gives_valid_empty_files(cli, tmp_path):
    song = write_audio(tmp_path / "song.flac", np.zeros(RATE), RATE)
    for name in ("song.mid", "song.musicxml"):
        result = cli("notes", song, "-o", tmp_path / name)
        assert (result.status, result.out, result.err) == (0, "", "")
    assert pretty_midi.PrettyMIDI(str(tmp_path / "song.mid")).instruments == []
    (rest,) = music21.converter.parse(tmp_path / "song.musicxml").flatten().notesAndRests
    assert (rest.isRest, rest.quarterLength) == (True, 4)
