"""`playlist --mpd` against a real mpd. test_mpd_names.py has the harder names."""

import os
import socket

import pytest
from audio_files import tune, write_audio
from mpd_server import MpdServer, hold, needs_mpd, queued, update

from playlister import Library

pytestmark = needs_mpd

NAMES = ["Noël/a b.flac", 'say "hi".mp3', "deep/er/c.flac", "d.flac"]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("mpd")
    for number, name in enumerate(NAMES):
        write_audio(home / "music" / name, tune(number, 20), title=f"song{number}")
    with Library(home / "library.db") as library:
        library.index(home / "music", jobs=1)
    with MpdServer(home, home / "music", password="secret@read,add,control,admin") as server:
        yield server


@pytest.fixture
def mpd(server, monkeypatch):
    monkeypatch.setenv("PLAYLISTER_DB", str(server.home / "library.db"))
    return server.use(monkeypatch, tcp=True)


def relative(lines, server):
    return [line.removeprefix(f"{server.music}/") for line in lines]


def test_the_playlist_is_added_to_the_queue(cli, mpd, server):
    mpd.add("d.flac")
    result = cli("playlist", "song0", "-n", 4, "--mpd")
    assert queued(mpd) == ["d.flac", *relative(result.lines, server)]
    assert len(result.lines) == 3


def test_with_no_seed_it_follows_what_is_playing(cli, mpd, server):
    assert "playing nothing" in cli("playlist", "--mpd").err
    for name in (NAMES[3], NAMES[0]):
        mpd.add(name)
    hold(mpd, 1)
    result = cli("playlist", "--mpd", "-n", 3, "--replace-queue")
    assert queued(mpd) == relative(result.lines, server)
    assert mpd.currentsong()["file"] == queued(mpd)[0] == NAMES[0]


@pytest.mark.parametrize("suffix", [".m3u", ".m3u8", ".pls"])
def test_mpd_loads_written_playlists(cli, mpd, server, suffix):
    music = server.music
    options = ["--duration", "15-", "-o", music / f"list{suffix}", "--relative-to", music]
    result = cli("playlist", "song0", *options)
    mpd.load(f"list{suffix}")
    assert queued(mpd) == relative(result.lines, server)
    assert sorted(queued(mpd)) == sorted(NAMES)


@pytest.mark.parametrize(("seconds", "length"), [(20, 5), (3, 1)])
def test_a_namesake_outside_the_music_folder_is_not_queued(
    cli, mpd, server, tmp_path, seconds, length
):
    namesake = write_audio(tmp_path / "d.flac", tune(7, seconds))
    result = cli("playlist", namesake, "-n", length, "--duration", "15-", "--mpd")
    assert f"MPD does not know {namesake}" in result.err
    assert queued(mpd) == relative(result.lines[1:], server)


def test_failures_are_one_line_and_keep_the_queue(cli, mpd, server, monkeypatch):
    mpd.add("d.flac")
    options = ["playlist", "song0", "--mpd", "--replace-queue"]
    assert "knows none" in cli(*options, "--relative-to", server.home).err
    monkeypatch.setenv("MPD_HOST", "wrong@127.0.0.1")
    assert "password" in cli(*options).err
    with socket.socket() as unheard:  # bound but not listening, so it refuses
        unheard.bind(("127.0.0.1", 0))
        monkeypatch.setenv("MPD_PORT", str(unheard.getsockname()[1]))
        result = cli(*options)
    assert (result.status, result.err.count("\n"), queued(mpd)) == (1, 1, ["d.flac"])


@pytest.mark.parametrize("seed", [[], ["song3"]])
def test_a_second_run_skips_what_is_queued(cli, mpd, seed):
    mpd.add("d.flac")
    hold(mpd, 0)
    for _ in range(4):
        result = cli("playlist", *seed, "--mpd", "-n", 2)
    assert (result.status, sorted(queued(mpd))) == (0, sorted(NAMES))
    assert "Queued 0 tracks" in result.err


def test_it_joins_on_to_the_end_of_the_queue(cli, mpd):
    for name in NAMES[0], NAMES[2]:
        mpd.add(name)
    hold(mpd, 0)
    nearest = [match["title"] for match in cli("similar", "song2", "--json").json]
    nearest.remove("song0")
    assert [match["title"] for match in cli("playlist", "--mpd", "--json").json][:2] == [
        "song2",
        nearest[0],
    ]


def test_a_queue_at_mpds_limits(cli, mpd, server):
    """16,384 songs, whose tags outgrow what MPD will send in one reply."""
    write_audio(server.music / "wordy.flac", tune(5), title="la " * 200)
    update(mpd)
    (server.home / "lists" / "all.m3u").write_text("d.flac\n" + "wordy.flac\n" * 16382)
    mpd.load("all")
    hold(mpd, 9000)
    assert "left out the last 2" in cli("playlist", "--mpd", "-n", 4).err
    full = cli("playlist", "--mpd", "-n", 2)
    assert (full.status, "queue is full" in full.err) == (1, True)
    result = cli("playlist", "song0", "--mpd", "-n", 3, "--replace-queue")
    assert queued(mpd) == ["wordy.flac", *relative(result.lines, server)]
    assert mpd.status()["song"] == "0"


def test_a_song_whose_name_is_not_utf_8_is_passed_over(cli, mpd, server):
    write_audio(server.music / "latin" / os.fsdecode(b"caf\xe9.flac"), tune(6))
    update(mpd)
    mpd.add("d.flac")
    mpd.add("latin")
    assert cli("playlist", "--mpd", "-n", 2, "--json").json[0]["title"] == "song3"


def test_a_partition_has_a_queue_of_its_own(cli, mpd, server):
    mpd.add(NAMES[0])
    kitchen = server.client()
    kitchen.newpartition("kitchen")
    kitchen.partition("kitchen")
    kitchen.add("d.flac")
    result = cli("playlist", "--mpd", "-n", 3, "--partition", "kitchen")
    assert queued(kitchen) == relative(result.lines, server)
    assert (queued(kitchen)[0], queued(mpd)) == ("d.flac", NAMES[:1])
    with Library() as library:
        assert len(library.mpd_queue(partition="kitchen").tracks) == 3
    for name in ("kichen", "", "kitchen\nclear"):
        wrong = cli("playlist", "song0", "--mpd", "--partition", name)
        assert (wrong.status, wrong.err.count("\n")) == (1, 1)
        assert "choose from default, kitchen" in wrong.err
    assert "only with --mpd" in cli("playlist", "song0", "--partition", "kitchen").err
    assert (queued(mpd), server.errors()) == (NAMES[:1], [])
