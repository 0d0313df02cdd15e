import os
import subprocess
import sys

import pytest
from audio_files import tune, write_audio

from playlister.cli import printing

QUERIES = [["similar", "x"], ["playlist", "x"], ["tracks"], ["info"], ["evaluate"], ["mixes"]]


@pytest.mark.parametrize("command", [*QUERIES, ["feedback"], ["index"], ["index", "no/such"]])
def test_without_a_library_nothing_is_created(cli, fresh, command):
    result = cli(*command)
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert not fresh.path.parent.exists()


def test_libraries_of_none_one_and_two_tracks(cli, fresh, tmp_path):
    (tmp_path / "music").mkdir()
    outside = write_audio(tmp_path / "outside.wav", tune(5))
    assert cli("index", tmp_path / "music").status == 0
    assert cli("tracks", "--json").json == []
    assert "playlister index" in cli("similar", outside).err

    one = str(write_audio(tmp_path / "music" / "one.wav", tune(1)))
    cli("index")
    assert cli("similar", "one", "--json").json == []
    assert cli("playlist", "one").lines == cli("similar", outside).lines == [one]
    assert all(cli(*command).status == 0 for command in QUERIES[2:])

    two = str(write_audio(tmp_path / "music" / "two.wav", tune(2)))
    cli("index")
    for measure in ("full", "classic"):
        assert cli("playlist", "two", "-n", 10**12, "--measure", measure).lines == [two, one]
        assert cli("similar", "two", "-n", 10**12, "--measure", measure).lines == [one]


def test_json_has_the_promised_fields(cli, library):
    promised = {"path", "artist", "title", "album", "duration"}
    assert promised <= cli("tracks", "--json").json[0].keys()
    for command in ("similar", "playlist"):
        tracks = cli(command, "rock 1", "-n", 3, "--json").json
        assert promised | {"distance"} <= tracks[0].keys()
        assert [track["path"] for track in tracks] == cli(command, "rock 1", "-n", 3).lines


def test_seeds_by_words_are_blind_to_case_and_accents(cli, fresh, tmp_path):
    tags = [
        ("Đorđe Balašević", "Lepa protina kći"),
        ("B", "Help!"),
        ("C", "Helpless"),
        ("AC/DC", "T.N.T."),
    ]
    for number, (artist, title) in enumerate(tags):
        write_audio(tmp_path / "music" / f"{number}.flac", tune(number), artist=artist, title=title)
    cli("index", tmp_path / "music")

    def seed(words):
        return cli("playlist", words, "-n", 1, "--json").json[0]["title"]

    assert seed("BALASEVIC protina") == seed("dorde - kci") == seed("0.flac") == "Lepa protina kći"
    assert seed("acdc – tnt") == "T.N.T."
    assert seed("help") == "Help!"
    assert cli("similar", "balasevic", "protina").status == 0
    ambiguous = cli("similar", "hel")
    assert ambiguous.status == 1
    assert ("1.flac" in ambiguous.err, "C - Helpless" in ambiguous.err) == (True, True)
    for words in ("%", "_", "' OR 1=1 --", '"', "*", "", "nothing"):
        assert "no file or track matches" in cli("similar", words).err


def test_sorting_by_any_feature(cli, library):
    tracks = cli("tracks", "--sort", "spectral_centroid_std", "--json").json
    values = [track["spectral_centroid_std"] for track in tracks]
    assert values == sorted(values)
    assert cli("tracks", "--sort", "spectral_spread", "--json").json[0]["genre"] == "ambient"
    assert cli("tracks", "--sort", "year", "--reverse", "--json").json[0]["year"] == 2003
    refused = cli("tracks", "--sort", "1; DROP TABLE tracks")
    assert (refused.status, "spectral_slope" in refused.err) == (2, True)


def test_a_terminal_gets_a_table_in_which_tags_stay_text(cli, fresh, tmp_path, monkeypatch):
    write_audio(tmp_path / "music" / "a.flac", tune(1), title="[red]x[/oops] :smile: \x1b[2J")
    write_audio(tmp_path / "music" / "b\x1b[2J.flac", tune(2))
    (tmp_path / "music" / "c\x1b[2J.mp3").write_text("broken")
    outputs = [cli("index", tmp_path / "music", "-v"), cli("info"), cli("tracks")]
    monkeypatch.setattr(printing.sys.stdout, "isatty", lambda: True, raising=False)
    monkeypatch.setenv("COLUMNS", "200")
    outputs.append(cli("tracks"))
    assert "Title" in outputs[-1].out
    assert "[red]x[/oops] :smile:" in outputs[-1].out
    assert not any("\x1b[2J" in result.out + result.err for result in outputs)


def test_a_narrow_terminal_keeps_every_digit(cli, library, monkeypatch):
    monkeypatch.setattr(printing.sys.stdout, "isatty", lambda: True, raising=False)
    monkeypatch.setenv("COLUMNS", "70")
    table = cli("tracks", "--sort", "spectral_centroid_variance").out
    assert all(
        f"{value:.0f}" in table for _, value in library.tracks_by("spectral_centroid_variance")
    )


def test_the_api_takes_its_own_results(library):
    (match,) = library.similar("rock 1", 1)
    assert library.similar(match) == library.similar(match.track)
    assert len(library.map(library.playlist([match], 3, only=None, max_step=1e200)).tracks) == 3


def test_verbose_logs_each_stage(cli, fresh, tmp_path):
    song = write_audio(tmp_path / "a.flac", tune(1))
    logged = cli("index", song, "-v").err
    assert all(stage in logged for stage in ("scanning", "opening", f"analysed {song}", "fitting"))


@pytest.mark.parametrize(
    "arguments",
    [
        ["similar"],
        ["similar", "x", "-n", 0],
        ["playlist"],
        ["playlist", "x", "-n", 2, "--minutes", 2],
        ["nope"],
    ],
)
def test_wrong_usage_is_status_2(cli, arguments):
    assert cli(*arguments).status == 2


def test_a_closed_pipe_is_quiet(library):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "playlister", "tracks"]
    assert subprocess.run(command, stdout=writer, stderr=subprocess.PIPE).stderr == b""
    os.close(writer)
