"""Labels for training: from .lab files and from MIDI."""

import mido
import pytest

from playlister.errors import PlaylisterError
from playlister.music.chords.lab import read_lab, reduce_to_triad
from playlister.music.chords.labels import Segment
from playlister.music.chords.midi import Note, read_notes, spell_chords

SPELLINGS = {
    "C:maj": [
        "C",
        "C:7",
        "C:maj7/3",
        "Cmaj7",
        "CM7",
        "C/E",
        "C:(1,3,5)",
        "C:maj(9)",
        "B#",
        "c:MAJ",
    ],
    "A#:min": ["Bb:min", "A#m", "B♭m7", "A#:minmaj7", "Bb:min6/b3", "Bb:(1,b3,5,b7)", "Bb minor"],
    "N": ["N", "n", "N.C."],
    "X": ["X", "C:sus4", "C:dim7", "C:aug", "C:5", "Cm7b5", "C:maj(*3)", "C:(1,5)", "C:sus4(b7)"],
    None: ["H:maj", "chorus", "C:mayor", "", "12"],
}


@pytest.mark.parametrize("triad", SPELLINGS)
def test_chords_are_reduced_to_triads(triad):
    assert {label: reduce_to_triad(label) for label in SPELLINGS[triad]} == dict.fromkeys(
        SPELLINGS[triad], triad
    )


@pytest.mark.parametrize(
    "saved",
    [
        b"0 1.5 C\n1.5 3 A:min7",
        b"# verse\r\n0.0\t1.5\tC\r\n\r\n 1.5\t3.0\tA:min \r\n",
        "0\t1.5\tC\n1.5\t3\tAm\n".encode("utf-16"),
        b"\xef\xbb\xbfMy song\nstart;end;chord\n0;1,5;C\n1,5;3;Am\n;;\n",
        b'"start","end","chord"\n0,1.5,"C:(1,3,5)"\n1.5, 3, Am\n',
        b"0,0 1,5 C\n1,5 3,0 Am\n",
        b"0 1.5 C:(1,3,5)\n1.5 3 Am\n",
        b"0.0\t1.5\tC\n\\\t100.0\t900.0\n1.5\t3e0\tAm\n",
    ],
)
def test_lab_files_are_read_however_they_were_saved(tmp_path, saved):
    (path := tmp_path / "song.lab").write_bytes(saved)
    assert read_lab(path) == [Segment(0, 1.5, "C:maj"), Segment(1.5, 3, "A:min")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no chords in it"),
        ("0 1 C\n1 2", "line 2: expected start, end and chord"),
        ("O.5 1 C\n1 2 G", "line 1: expected"),
        ("#REF!\t1\tC\n1\t2\tG", "line 1: expected"),
        ("0 nan C", "line 1: expected"),
        ("2 1 C", "comes before the start"),
        ("0 1 verse", "'verse' is not a chord"),
    ],
)
def test_faults_in_lab_files_are_named(tmp_path, text, message):
    (path := tmp_path / "song.lab").write_text(text)
    with pytest.raises(PlaylisterError, match=message):
        read_lab(path)


def test_midi_notes_follow_tempo_and_pedal_and_leave_out_drums(tmp_path):
    track = [
        mido.MetaMessage("set_tempo", tempo=1_000_000),
        mido.Message("note_on", note=60, velocity=70),
        mido.Message("note_on", note=36, channel=9),
        mido.Message("note_on", note=60, velocity=0, time=480),
        mido.Message("control_change", control=64, value=127),
        mido.Message("note_on", note=64, velocity=90),
        mido.Message("note_off", note=64, time=480),
        mido.Message("control_change", control=64, value=0, time=480),
        mido.MetaMessage("end_of_track", time=480),
    ]
    mido.MidiFile(tracks=[mido.MidiTrack(track)]).save(tmp_path / "song.mid")
    notes = [
        (round(n.start, 6), round(n.end, 6), n.pitch, n.velocity)
        for n in read_notes(tmp_path / "song.mid")
    ]
    assert notes == [(0, 1, 60, 70), (1, 3, 64, 90)]


def test_notes_spell_their_chords_whatever_is_in_the_bass():
    bars = [(48, 64, 67), (48, 57, 64), (), (50, 53, 57, 60), (55, 62)]
    notes = [Note(2 * n, 2 * n + 2, pitch) for n, bar in enumerate(bars) for pitch in bar]
    spelt = spell_chords([*notes, Note(1, 1.2, 74)])
    assert [part.label for part in spelt] == ["C:maj", "A:min", "N", "D:min", "X"]
    assert [part.start for part in spelt] == pytest.approx([0, 2, 4, 6, 8], abs=0.1)
