"""What people first type either works, or is answered with the command that does."""

import shlex

import pytest

from playlister.cli.app import TASKS
from playlister.text.durations import seconds_in


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("search 'rock 1'", "tracks 'rock 1'"),
        ("list", "tracks"),
        ("list albums --limit 2", "albums -n 2"),
        ("list songs --limit=2", "tracks -n 2"),
        ("stats --json", "info --json"),
        ("Scan", "index"),
        ("info --format json", "info --json"),
        ("playlist rock1 --hours 1.5", "playlist rock1 --minutes 1.5h"),
        ("playlsit rock1", "playlist rock1"),
        ("help search", "tracks --help"),
        ("-v", "--version"),
        ("--json tracks rock", "tracks rock --json"),
        ("playlist --mood mellow --limit 3", "playlist --sounds mellow -n 3"),
        ("playlist --from rock1 -n3 --shuffle", "playlist rock1 -n3 --variety 0.5"),
        ("similar rock1 --mood sad", "playlist rock1 --sounds sad"),
        ("similar --artist 'rock band' -n 2", "similar 'artist:rock band' -n 2"),
        ("similar rock1 --artist", "similar rock1 --artists"),
        ("tracks --genres rock --tempo -200 -json", "tracks --genre rock --bpm -200 --json"),
        ("onsets rock 1 --end 2", "onsets 'rock 1' --end 2"),
    ],
)
def test_a_guess_is_answered_with_a_command_that_works(cli, library, typed, meant):
    answer = cli(*shlex.split(typed))
    assert (answer.status, answer.out, answer.err.count("\n")) == (2, "", 1)
    assert answer.err.endswith(f"; run: playlister {meant}\n")
    assert cli(*shlex.split(meant)).status == 0


def test_a_filters_value_without_quotes_is_pointed_out(cli, library):
    assert "'hop' and --genre 'hip'. A value with" in cli("tracks", "--genre", "hip", "hop").err


def test_a_path_without_a_command_is_answered(cli, music):
    assert f"run: playlister index {music}\n" in cli(music).err
    assert "run: playlister similar /" in cli(music / "rock" / "rock1.flac").err


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("frobnicate", "'frobnicate' is not a command; 'playlister help' lists the commands"),
        ("tracks --explain", "tracks has no option --explain; it belongs to similar and playlist"),
        ("playlist x --no-harmonic", "'playlister playlist --help' lists its options"),
        ("tracks --genre", "--genre needs a value"),
        ("tracks --json=1", "--json takes no value"),
        ("tracks -n 0", "-n cannot be 0; give a whole number of at least 1"),
        ("playlist x --variety lots", "--variety cannot be 'lots'; give a number from 0 to 1"),
        ("beats x --method best", "--method cannot be 'best'; give dp or plp"),
        ("mixes --daily --day tomorrow", "give a date as YYYY-MM-DD"),
        ("similar", "similar needs SEED; for example: playlister similar"),
        ("info all", "info takes only options, and 'all' is not one"),
        ("relocate a b c", "put each one in quotes"),
        ("tracks '--\x1b[2J'", "tracks has no option --\\x1b[2J"),
    ],
)
def test_wrong_usage_gets_one_line(cli, typed, message):
    answer = cli(*shlex.split(typed))
    assert (answer.status, answer.out, answer.err.count("\n")) == (2, "", 1)
    assert message in answer.err


def test_help_is_a_command_and_groups_the_others_by_task(cli):
    assert cli("help") == cli("--help")
    assert cli("help", "playlist") == cli("playlist", "--help") == cli("--help", "playlist")
    assert (cli("help").status, cli().status, cli().out) == (0, 2, cli("help").out)
    groups = cli("help").out.split("\n\n")
    for task, names in TASKS.items():
        (group,) = (text for text in groups if text.startswith(f"{task}:"))
        assert all(f"\n  {name} " in group for name in names)


@pytest.mark.parametrize(
    "query", [["similar", "rock 1"], ["similar", "rock 1", "--albums"], ["tracks", "piano"]]
)
def test_a_list_can_be_saved_as_a_playlist(cli, library, tmp_path, query):
    saved = tmp_path / "saved.m3u8"
    listed = cli(*query, "-n", 2, "--null", "-o", saved).out.split("\0")[:-1]
    assert len(listed) >= 2
    assert [line for line in saved.read_text().splitlines() if line[0] != "#"] == listed


def test_saving_a_list_loses_no_file(cli, library, music, tmp_path):
    old = tmp_path / "old.m3u8"
    old.write_text(before := f"{music}/rock/rock1.flac\n")
    assert cli("similar", old, "-o", old).status == 1
    assert "No track matches" in cli("tracks", "polka", "-o", old).err
    assert old.read_text() == before


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("1h", 3600),
        ("1h30", 5400),
        ("1,5 Hours", 5400),
        ("90 min", 5400),
        ("2m30", 150),
        ("1h 2m 3s", 3723),
        ("90", None),
        ("h", None),
        ("", None),
    ],
)
def test_times_with_units(text, seconds):
    assert seconds_in(text) == seconds
