"""What people first type either works, or is answered with the command that does."""

import shlex
import sqlite3
from contextlib import closing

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
        ("tracks -3", "tracks -n 3"),
        ("make playlist rock1", "playlist rock1"),
        ("tracks rock --albums", "albums rock"),
        ("playlist rock1 --length 1h", "playlist rock1 --minutes 1h"),
        ("ban rock1", "feedback --never rock1"),
        ("feedback rock band 2 --never", "feedback 'rock band 2' --never"),
        ("list moods", "playlist --help"),
        ("list all artist", "artists"),
        ("man playlist", "help playlist"),
        ("playlist rock1 --hours 2h", "playlist rock1 --minutes 2h"),
        ("tracks -limit 3", "tracks -n 3"),
        ("playlist rock1 --album -n 1", "playlist rock1 --albums -n 1"),
        ("mixes daily --artist rock band", "mixes --daily --artist 'rock band'"),
    ],
)
def test_a_guess_is_answered_with_a_command_that_works(cli, library, typed, meant):
    answer = cli(*shlex.split(typed))
    assert (answer.status, answer.out, answer.err.count("\n")) == (2, "", 1)
    assert answer.err.endswith(f"; run: playlister {meant}\n")
    assert cli(*shlex.split(meant)).status == 0


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("playlist mellow -n 3", "playlist --sounds mellow -n 3"),
        ("playlist sad hip hop", "playlist --sounds 'sad hip hop'"),
        ("similar jazz", "playlist --sounds jazz"),
        ("playlist rock1 80s", "playlist rock1 --year 80s"),
        ("playlist polka", "playlist --genre polka"),
        ("playlist genre:polka", "playlist --genre polka"),
        ("playlist rock1 new.m3u", "playlist rock1 -o new.m3u"),
        ("playlist rock1 --minutes 1 hour", "playlist rock1 --minutes '1 hour'"),
        ("playlist --sounds=mellow jazz", "playlist --sounds 'mellow jazz'"),
        ("playlist help", "help playlist"),
    ],
)
def test_a_seed_that_was_meant_as_an_option_is_answered(cli, library, monkeypatch, typed, meant):
    monkeypatch.chdir(library.path.parent)
    with closing(sqlite3.connect(library.path)) as db, db:
        db.execute("UPDATE tracks SET genre = 'Polka' WHERE genre = 'piano'")
    answer = cli(*shlex.split(typed))
    assert (answer.status, answer.out, answer.err.count("\n")) == (1, "", 1)
    assert answer.err.endswith(f"; run: playlister {meant}\n")
    assert cli(*shlex.split(meant)).status == 0


@pytest.mark.parametrize(
    "typed",
    [
        "miles davis",  # not `mixes davis`
        "list genres",
        "list playlists",
        "mixes -n 2 3",
        "tracks --album --json",
        "info -3",
        "playlist rock1 --genres",
        "playlist gone.m3u",
        "playlist rock1 --to jazz",
        "playlist --genre rock nobody",
        "similar jazz --artists",
        "chords jazz",
    ],
)
def test_no_command_is_offered_that_would_fail_or_do_something_else(cli, library, typed):
    answer = cli(*shlex.split(typed))
    assert answer.status
    assert "run: " not in answer.err


@pytest.mark.parametrize(
    ("typed", "note"),
    [
        ("tracks pinao", "No track matches 'pinao'. Did you mean 'piano'?"),
        ("tracks year:1980", "Did you mean --year 1980?"),
        ("tracks --year 50s", "No track matches --year 1950-1959."),
        ("similar 'rock 1 by the rock band'", "did you mean 'rock 1 the rock band'?"),
        ("playlist rock1 --duration 1h", "--minutes sets a playlist's length"),
        ("artists --genre hip hop", "'hop' and --genre 'hip'. A value with spaces needs quotes."),
        ("tracks --duplicates --genre rock", "No recording that matches is in the library twice."),
        ("-- similar nobody", "no file or track matches 'nobody'"),
        ("forget nowhere", "index --exclude"),
    ],
)
def test_finding_nothing_comes_with_advice(cli, library, typed, note):
    assert note in cli(*shlex.split(typed)).err


def test_a_sound_that_also_fits_several_names_is_offered_after_them(cli, library):
    with closing(sqlite3.connect(library.path)) as db, db:
        renamed = "title = 'Sad ' || title, name_words = 'sad ' || name_words"
        db.execute(f"UPDATE tracks SET {renamed} WHERE genre = 'piano'")
    first, *choices, last = cli("playlist", "sad", "-n", 2).err.splitlines()
    assert (first.startswith("error: 'sad' matches 3 tracks"), len(choices)) == (True, 3)
    assert last == "If you did not mean a name, run: playlister playlist --sounds sad -n 2"


@pytest.mark.parametrize(
    ("typed", "quoted"),
    [
        ("playlist 'rock 1' --not-artist piano band", "--not-artist 'piano band'"),
        ("playlist rock1 --not-genre=acid house -n 2", "--not-genre 'acid house'"),
    ],
)
def test_a_seed_that_may_be_the_rest_of_a_value_is_pointed_out(cli, library, typed, quoted):
    answer = cli(*shlex.split(typed))
    assert answer.status == 1
    assert answer.err.endswith(f"If it is part of {quoted.split()[0]}, write {quoted}.\n")


def test_a_list_may_have_spaces_after_its_commas(cli, library):
    for option, values in (("--sounds", "mellow, rock"), ("--year", "70s, 1981, 90s")):
        spaced = cli("playlist", option, *values.split(), "-n", 9)
        assert (spaced.status, spaced) == (0, cli("playlist", option, values, "-n", 9))


def test_tracks_are_sorted_by_the_headings_of_their_table(cli, library):
    assert cli("tracks", "--sort", "Time") == cli("tracks", "--sort", "duration") != cli("tracks")
    assert cli("tracks", "--sort", "BPM") == cli("tracks", "--sort", "tempo")


def test_undo_can_be_added_to_the_command_that_it_takes_back(cli, library):
    for judgement in (["rock 1", "--never"], ["rock 1", "rock 2", "--like"]):
        cli("feedback", *judgement)
        assert cli("feedback", *judgement, "--undo").status == 0
    assert (library.taste().never, library.taste().judgements) == ([], [])


def test_minutes_can_be_written_as_a_table_shows_them(cli, library):
    timed = cli("playlist", "rock1", "--minutes", "0:01:00").lines
    assert timed == cli("playlist", "rock1", "--minutes", "1").lines
    assert 1 < len(timed) < 12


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
        ("mixes --mood sad", "--sounds belongs to tracks, playlist and radio"),
        ("feedback x --like", "--like takes 2 tracks, but was given 1"),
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
        ("an hour", 3600),
        ("1 hour 30", 5400),
        ("2 hours and 5 minutes", 7500),
        ("1h 2m 3s", 3723),
        ("90", None),
        ("h", None),
        ("", None),
    ],
)
def test_times_with_units(text, seconds):
    assert seconds_in(text) == seconds
