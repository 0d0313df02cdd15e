import numpy as np
import pytest
from audio_files import RATE, noise, write_audio
from rhythm_signals import song

from playlister.music.chords.chart import make_chart
from playlister.music.chords.lab import reduce_to_triad
from playlister.music.chords.labels import Segment
from playlister.music.chords.lead_sheet import lead_sheet
from playlister.music.key.key import Key
from playlister.music.sections.structure import Section

BEAT = 0.6


def chart_of(beats, *, boundaries=(), key=None, early=0.0, bpm=60 / BEAT):
    """`beats` has a chord for each beat, or a dot to hold one. Boundaries are in beats."""
    names = beats.split()
    changes = [index for index, name in enumerate(names) if name != "."]
    times = [0, *(BEAT * (index - early) for index in changes[1:]), BEAT * len(names)]
    chords = [
        Segment(times[number], times[number + 1], reduce_to_triad(names[index]))
        for number, index in enumerate(changes)
    ]
    edges = BEAT * np.array([0, *boundaries, len(names)])
    sections = [Section(*edges[n : n + 2], "AB"[n % 2]) for n in range(len(edges) - 1)]
    return make_chart(chords, BEAT * np.arange(len(names)), sections, key=key, bpm=bpm)


def lines_of(chart, **options):
    return [
        " ".join(line.split()) for line in lead_sheet(chart, title="Song", **options).split("\n")
    ]


@pytest.mark.parametrize("early", [0, 0.5, -0.2])
def test_a_bar_shows_one_chord_two_halves_or_each_beat(early):
    chart = chart_of("Fm . . . Db . Eb . Bbm . . C Fm . . .", key=Key("F", "minor"), early=early)
    assert lines_of(chart) == [
        "Song",
        "Key: F minor, 100 BPM, 4/4",
        "",
        "[A] 0:00",
        "| Fm | D♭ E♭ | B♭m / / C | Fm |",
    ]


def test_a_waltz_is_in_three():
    lines = lines_of(chart_of("C . . G . . Am . . F . . " * 4))
    assert lines[1] == "No key, 100 BPM, 3/4"
    assert lines[4:] == ["| C | G | Am | F |"] * 4


def test_an_upbeat_and_a_half_bar_do_not_shift_the_bars_after_them():
    verse = "C . . . G . . . Am . . . F . . . " * 3
    bars = " ".join(lines_of(chart_of(f"N . . G {verse} Dm . {verse} N . . . ."))[4:])
    rounds = " | ".join(["C | G | Am | F"] * 3)
    assert bars.replace("| |", "|") == f"| (1/4) G | {rounds} | (2/4) Dm / | {rounds} |"


def test_a_boundary_that_is_heard_a_bar_early_still_starts_its_phrase():
    verse, chorus = "C . . . F . . . G . . . . . . . " * 2, "Am . . . Em . . . " * 2
    lines = lines_of(chart_of(verse + chorus, boundaries=[29]))
    assert lines[-3:] == ["", "[B] 0:19", "| Am | Em | Am | Em |"]


def test_a_capo_keeps_the_sound_and_changes_the_shapes():
    chart = chart_of("Bb . . . Gm . . . Eb . . . F . . .", key=Key("A#", "major", 0.4))
    lines = lines_of(chart, capo=3)
    assert lines[1:3] == ["Key: B♭ major (doubtful), 100 BPM, 4/4", "Capo 3, shapes of G major"]
    assert lines[-1] == "| G | Em | C | D |"
    assert lines_of(chart.transposed(-1))[-1] == "| A | F♯m | D | E |"


def test_music_with_no_pulse_has_its_chords_without_bars():
    lines = lines_of(chart_of("N C . . G . Am N", bpm=None))
    assert (lines[1], lines[-1]) == ("No key, in free time", "C G Am")


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    return write_audio(tmp_path_factory.mktemp("chart") / "song.wav", song("ABA"))


def test_the_command_charts_a_song(cli, recording, tmp_path):
    result = cli(
        "chords",
        recording,
        "--chart",
        "--transpose",
        5,
        "--capo",
        3,
        "--json",
        "-o",
        tmp_path / "song.txt",
    )
    lines = [
        " ".join(line.split()) for line in (tmp_path / "song.txt").read_text("utf-8").split("\n")
    ]
    key = "Key: F major (doubtful), 120 BPM, 4/4"  # the middle part is in a remote key
    assert lines[:3] == ["song.wav", key, "Capo 3, shapes of D major"]
    assert lines[4:7] == ["[A] 0:00", "| D | Bm | G | A |", "| D | Bm | G | A |"]
    chart = result.json["chart"]
    assert (chart["key"], chart["beats_per_bar"], chart["capo"]) == ("F major", 4, 3)
    assert [(part["label"], len(part["bars"])) for part in chart["sections"]] == [
        ("A", 8),
        ("B", 8),
        ("A", 8),
    ]
    second_bar = {"start": pytest.approx(2, abs=0.05), "chords": ["B:min"] * 4}
    assert chart["sections"][0]["bars"][1] == second_bar


@pytest.mark.parametrize("samples", [np.zeros(3 * RATE), noise(3), np.zeros(100)])
def test_no_chords_make_an_empty_chart(cli, tmp_path, samples):
    result = cli("chords", write_audio(tmp_path / "empty.wav", samples), "--chart")
    assert (result.status, result.lines) == (0, ["empty.wav", "No key, in free time"])


@pytest.mark.parametrize(
    "options", [["--capo", 2], ["--chart", "--capo", -1], ["--chart", "-o", "a.lab"]]
)
def test_options_that_cannot_work_are_refused(cli, recording, options):
    assert cli("chords", recording, *options).status == 2
