"""What a person reads at a terminal, and what a pipe and JSON gain."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from playlister import Match, Track
from playlister.cli import tables
from playlister.cli.app import COMMANDS


@pytest.fixture
def shown(cli, library, monkeypatch):
    def run(*arguments):
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True, raising=False)
        monkeypatch.setenv("COLUMNS", "80")
        return re.sub(r"\x1b\[[\d;]*m", "", cli(*arguments).out).splitlines()

    return run


@pytest.mark.parametrize(
    ("options", "columns"),
    [
        ([], []),
        (["--harmonic"], ["Key"]),
        (["--bpm", "60-"], ["BPM"]),
        (["--max-tempo-change", 50, "--year", "1900-"], ["Year", "BPM"]),
        (["--sounds", "rock"], ["Sounds"]),
        (["--max-step", 9], ["Distance"]),
    ],
)
def test_a_table_shows_what_was_asked_about(shown, options, columns):
    header = shown("playlist", "rock 1", "-n", 3, *options)[0]
    assert header.split() == ["#", "Artist", "Title", "Album", "Time", *columns, "Match"]


def test_a_table_has_the_match_and_the_total_time(shown, library):
    _, _, seed, *steps, total = shown("playlist", "rock 1", "-n", 3, "--artist-gap", 0)
    matches = library.playlist("rock 1", 3, artist_gap=0)
    assert [line.split()[-1] for line in steps] == [f"{m.match:.0%}" for m in matches[1:]]
    assert ("%" in seed, total) == (False, "3 tracks, 0:36")


def test_a_copy_is_marked_and_an_untagged_track_has_its_folder(capsys):
    track = Track(path=Path("/music/Old Tapes/03.mp3"), duration=5)
    tables.print_match_table([Match(track, 0.5, match=1, copy=True)], [])
    assert re.search(r"Old Tapes/03.mp3 +0:05 +copy", capsys.readouterr().out)


@pytest.mark.parametrize(("confidence", "doubtful"), [(0.49, True), (0.5, False), (None, False)])
def test_a_doubtful_key_is_marked_and_the_mark_explained(capsys, confidence, doubtful):
    track = Track(path=Path("/a/b.mp3"), duration=5, key="A# major", key_confidence=confidence)
    tables.print_track_table([track], ["key"], {})
    out = capsys.readouterr().out
    assert ("B♭ major" in out, "B♭ major?" in out, "doubtful" in out) == (True, doubtful, doubtful)
    tables.print_track_table([track], [], {})
    assert "doubtful" not in capsys.readouterr().out


def test_explain_in_each_form(cli, shown, library):
    (match,) = library.similar("rock 1", 1, explain=True)
    arguments = ("similar", "rock 1", "--length", 1, "--explain")
    (record,) = cli(*arguments, "--json").json
    assert (record["explanation"], record["match"]) == (match.explanation, match.match)
    fields = dict(field.split("=") for field in cli(*arguments).lines[0].split("\t")[1:])
    assert list(fields) == ["distance", *match.aspects, "match"]
    text = " ".join(" ".join(shown(*arguments)).split())
    assert f"{match.explanation} Sounds: {match.track.words[0]}" in text


def test_artists_and_albums_in_each_form(cli, shown):
    artists = [record["artist"] for record in cli("similar", "rock 1", "--artists", "--json").json]
    assert sorted(artists) == [f"The {style} band" for style in ("ambient", "piano", "techno")]
    assert cli("similar", "rock 1", "--artists").lines == artists
    assert cli("similar", "rock 1", "--albums", "--genre", "piano").lines == [
        "The piano band\tpiano album"
    ]
    assert cli("similar", "rock 1", "--albums", "-n", 2, "-0").out.count("\0") == 6
    assert cli("similar", "rock 1", "--albums", "--artists").status == 2
    assert re.fullmatch(
        r"1 +The \w+ band +3 +0:36 +\d+%", shown("similar", "rock 1", "--artists")[2]
    )


def test_tracks_can_be_counted_and_sorted_by_bpm(cli, library):
    tempos = [track["bpm"] for track in cli("tracks", "--sort", "bpm", "--reverse", "--json").json]
    assert tempos == sorted(filter(None, tempos), reverse=True) + [None] * tempos.count(None)
    assert cli("tracks", "-n", 2, "--reverse").lines == cli("tracks").lines[:-3:-1]


def test_evaluate_says_what_its_figures_mean(shown, library):
    share = library.evaluate().scores["full"].artist_p1
    assert f"by the same artist {share:.0%} of the time" in " ".join(
        " ".join(shown("evaluate")).split()
    )


@pytest.mark.parametrize("command", COMMANDS)
def test_help_reads_well_at_80_columns(shown, command):
    lines = shown(command, "-h")
    assert "Usage" in "".join(lines)
    assert [line for line in lines if len(line) > 80 and not line.startswith("Example")] == []
    assert not re.search("[<…│]", "".join(lines))


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("similar --not-", "--not-artist --not-genre --not-path --not-sounds"),
        ("tracks --sounds ja", "jazz"),
    ],
)
def test_the_shell_completes_options_and_sounds(typed, offered):
    asked = {"COMP_WORDS": f"playlister {typed}", "COMP_CWORD": str(len(typed.split()))}
    environment = os.environ | asked | {"_PLAYLISTER_COMPLETE": "complete_bash"}
    output = subprocess.check_output([sys.executable, "-m", "playlister"], env=environment)
    assert sorted(output.decode().split()) == offered.split()
