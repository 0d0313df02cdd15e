"""What the analysis commands share: tracks by words, --start and --end, and progress."""

import sys

import numpy as np
import pretty_midi
import pytest
from audio_files import RATE, sine, write_audio
from chord_audio import play
from matplotlib.figure import Figure
from rhythm_signals import clicks

from playlister import Track, analyse_chords
from playlister.audio.recording import Recording
from playlister.cli import recordings

COMMANDS = ["chords", "key", "onsets", "beats", "sections", "notes", "features"]


@pytest.fixture(scope="module")
def song(tmp_path_factory):
    """Three chords of four seconds each, under a click."""
    samples = play(["C:maj", "F#:min", "D:maj"], seconds=4) + clicks(np.arange(0.25, 12, 0.5), 12)
    return write_audio(tmp_path_factory.mktemp("song") / "song.wav", samples / 2)


@pytest.mark.parametrize("command", COMMANDS)
def test_words_name_a_library_track(cli, library, music, command):
    by_words = cli(command, "rock 1", "--end", 3)
    assert by_words.status == 0
    assert by_words.out == cli(command, music / "rock" / "rock1.flac", "--end", 3).out != ""


def test_words_that_fit_several_tracks_or_none_are_explained(cli, library):
    assert "rock2.flac" in cli("key", "rock").err
    assert "no file or track matches 'polka.flac'" in cli("key", "polka.flac").err


def test_a_file_needs_no_library(cli, song, tmp_path):
    (tmp_path / "broken.db").write_text("no library")
    assert cli("onsets", song, "--db", tmp_path / "broken.db").status == 0


def test_a_span_is_cut_to_the_sample(tmp_path):
    ramp = write_audio(tmp_path / "ramp.wav", np.linspace(0, 0.9, 30 * RATE))
    whole = np.concatenate(list(Recording.of(ramp).blocks(RATE)))
    part = np.concatenate(list(Recording.of(ramp, 11, 25).blocks(RATE)))
    assert np.array_equal(part, whole[11 * RATE : 25 * RATE])


def test_a_cue_track_is_heard_alone_and_timed_from_its_own_start(song):
    track = Track(path=song, duration=4, start=4, end=8)
    (chord,) = analyse_chords(track, start=1, end=99).segments
    assert (chord.start, chord.end, chord.label) == (1, 4, "F#:min")


def test_results_keep_the_times_of_the_whole(cli, song, tmp_path):
    def narrowed(command, *options):
        return cli(command, song, "--start", "0:05", "--end", 11, "--json", *options).json

    chords = narrowed("chords")["chords"]
    assert [chord["label"] for chord in chords] == ["F#:min", "D:maj"]
    assert [chords[0]["start"], chords[0]["end"], chords[1]["end"]] == pytest.approx(
        [5, 8, 11], abs=0.2
    )
    assert narrowed("beats")["beats"] == pytest.approx(np.arange(5.25, 11, 0.5), abs=0.04)
    assert narrowed("onsets")["onsets"][-2:] == pytest.approx([10.25, 10.75], abs=0.04)
    sections = narrowed("sections", "--boundaries", "4,8,11.5,200")["sections"]
    assert [(part["start"], part["end"]) for part in sections] == [(5, 8), (8, 11)]
    narrowed("features", "--frames", tmp_path / "frames.csv")
    times = np.loadtxt(tmp_path / "frames.csv", delimiter=",", skiprows=1)[:, 0]
    assert times[[0, -1]] == pytest.approx([5, 11], abs=0.1)


def test_notes_keep_their_times_but_a_score_starts_with_the_span(cli, tmp_path):
    tones = write_audio(tmp_path / "tones.wav", np.r_[sine(440, 3), np.zeros(RATE), sine(330)])
    (note,) = cli("notes", tones, "--start", 3.5, "--json", "-o", tmp_path / "end.mid").json
    assert (note["pitch"], note["onset"]) == (64, pytest.approx(4, abs=0.05))
    (written,) = pretty_midi.PrettyMIDI(str(tmp_path / "end.mid")).instruments[0].notes
    assert written.start == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("command", [name for name in COMMANDS if name != "key"])
def test_a_plot_shows_only_the_span(cli, song, tmp_path, monkeypatch, command):
    drawn = []
    monkeypatch.setattr(
        Figure, "savefig", lambda figure, path: (drawn.append(figure), path.touch())
    )
    assert cli(command, song, "--start", 5, "--end", 9, "--plot", tmp_path / "plot.png").status == 0
    assert drawn[0].axes[0].get_xlim() == pytest.approx((5, 9), abs=0.15)


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--start", "soon"], 2, "is not a time"),
        (["--start", 5, "--end", 5], 2, "must come after the start"),
        (["--start", "1:00"], 1, "ends at 12.0 s, before the start at 60 s"),
    ],
)
def test_a_span_that_cannot_be_heard_is_explained(cli, song, options, status, message):
    result = cli("onsets", song, *options)
    assert (result.status, result.out) == (status, "")
    assert message in result.err


def test_progress_is_logged_only_for_long_work_and_drawn_on_a_terminal(cli, song, monkeypatch):
    quick = cli("onsets", song)
    assert quick.err == ""
    monkeypatch.setattr(recordings, "_LOG_PROGRESS_SECONDS", 0)
    assert cli("onsets", song).err.splitlines()[-1] == "Onsets: song.wav, 100%"
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    drawn = cli("onsets", song)
    assert "━" in drawn.err
    assert drawn.out == quick.out
