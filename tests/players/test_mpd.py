"""Against a real mpd, on loopback, with no sound output."""

import shutil
import socket
import subprocess
import time

import pytest
from audio_files import tune, write_audio
from mpd import MPDClient

from playlister import Library

pytestmark = pytest.mark.skipif(not shutil.which("mpd"), reason="the mpd program is not installed")

NAMES = ["Noël/a b.flac", 'say "hi".mp3', "deep/er/c.flac", "d.flac"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home, port = tmp_path_factory.mktemp("mpd"), free_port()
    for number, name in enumerate(NAMES):
        write_audio(home / "music" / name, tune(number, 20), title=f"song{number}")
    write_audio(home / "album" / "image.flac", tune(9, 20))
    (home / "album" / "image.cue").write_text(
        'FILE "image.flac" WAVE\nTRACK 01 AUDIO\nTITLE "opener"\nINDEX 01 00:00:00\n'
        'TRACK 02 AUDIO\nTITLE "closer"\nINDEX 01 00:08:00\n'
    )
    (home / "album").rename(home / "music" / "album")
    (home / "lists").mkdir()
    with Library(home / "library.db") as library:
        library.index(home / "music", jobs=1)
    (home / "mpd.conf").write_text(f"""
        music_directory "{home}/music"
        playlist_directory "{home}/lists"
        db_file "{home}/mpd.db"
        bind_to_address "127.0.0.1"
        port "{port}"
        password "secret@read,add,control,admin"
        zeroconf_enabled "no"
        audio_output {{
            type "null"
            name "null"
        }}""")
    command = ["mpd", "--no-daemon", "--stderr", home / "mpd.conf"]
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    try:
        yield home, port
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def mpd(server, monkeypatch):
    home, port = server
    monkeypatch.setenv("MPD_HOST", "secret@127.0.0.1")
    monkeypatch.setenv("MPD_PORT", str(port))
    monkeypatch.setenv("PLAYLISTER_DB", str(home / "library.db"))
    client = MPDClient()
    for _ in range(300):
        try:
            client.connect("127.0.0.1", port)
            break
        except ConnectionRefusedError:
            time.sleep(0.1)
    client.password("secret")
    client.update()
    while "updating_db" in client.status():
        time.sleep(0.05)
    client.clear()
    yield client
    client.disconnect()


def queue(mpd):
    return [song["file"] for song in mpd.playlistinfo()]


def relative(lines, server):
    return [line.removeprefix(f"{server[0]}/music/") for line in lines]


def test_the_playlist_is_added_to_the_queue(cli, mpd, server):
    mpd.add("d.flac")
    result = cli("playlist", "song0", "-n", 6, "--mpd")
    assert queue(mpd) == ["d.flac", *relative(result.lines, server)]
    assert len(result.lines) == 6


def test_with_no_seed_it_follows_what_is_playing(cli, mpd, server):
    assert "playing nothing" in cli("playlist", "--mpd").err
    for name in (NAMES[3], NAMES[0]):
        mpd.add(name)
    mpd.play(1)
    mpd.pause(1)
    result = cli("playlist", "--mpd", "-n", 3, "--replace-queue")
    assert queue(mpd) == relative(result.lines, server)
    assert mpd.currentsong()["file"] == queue(mpd)[0] == NAMES[0]


def test_a_cue_track_is_queued_and_recognised_by_its_range(cli, mpd):
    assert cli("playlist", "opener", "closer", "-n", 2, "--mpd").status == 0
    assert [song["range"] for song in mpd.playlistinfo()] == ["0.000-8.000", "8.000-"]
    mpd.play(1)
    mpd.pause(1)
    assert cli("playlist", "--mpd", "-n", 1, "--json").json[0]["title"] == "closer"


@pytest.mark.parametrize("suffix", [".m3u", ".m3u8", ".pls"])
def test_mpd_loads_written_playlists(cli, mpd, server, suffix):
    music = server[0] / "music"
    options = ["--duration", "15-", "-o", music / f"list{suffix}", "--relative-to", music]
    result = cli("playlist", "song0", *options)
    mpd.load(f"list{suffix}")
    assert queue(mpd) == relative(result.lines, server)
    assert sorted(queue(mpd)) == sorted(NAMES)


@pytest.mark.parametrize(("seconds", "length"), [(20, 5), (3, 1)])
def test_a_namesake_outside_the_music_folder_is_not_queued(
    cli, mpd, server, tmp_path, seconds, length
):
    namesake = write_audio(tmp_path / "d.flac", tune(7, seconds))
    result = cli("playlist", namesake, "-n", length, "--duration", "15-", "--mpd")
    assert f"MPD does not know {namesake}" in result.err
    assert queue(mpd) == relative(result.lines[1:], server)


def test_failures_are_one_line_and_keep_the_queue(cli, mpd, server, monkeypatch):
    mpd.add("d.flac")
    options = ["playlist", "song0", "--mpd", "--replace-queue"]
    assert "knows none" in cli(*options, "--relative-to", server[0]).err
    monkeypatch.setenv("MPD_HOST", "wrong@127.0.0.1")
    assert "password" in cli(*options).err
    with socket.socket() as unheard:  # bound but not listening, so it refuses
        unheard.bind(("127.0.0.1", 0))
        monkeypatch.setenv("MPD_PORT", str(unheard.getsockname()[1]))
        result = cli(*options)
    assert (result.status, result.err.count("\n"), queue(mpd)) == (1, 1, ["d.flac"])
