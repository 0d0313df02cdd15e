"""Against real servers: supysonic, and Navidrome and gonic where they are installed."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from audio_files import tune, write_audio
from subsonic_servers import Navidrome, Supysonic

from playlister import Library, PlaylisterError


def paths_of(records, music):
    return [Path(record["path"]).relative_to(music).as_posix() for record in records]


def test_a_playlist_arrives_in_order_and_is_replaced_in_place(cli, library, real_server, music):
    name = "Evening <b>& 100% Čajkovskij"
    first = cli("playlist", "rock 1", "-n", 7, "--subsonic", name, "--json")
    assert real_server.playlists() == {name: paths_of(first.json, music)}
    assert f"Made {name} on the server: 7 tracks" in first.err
    (before,) = real_server.playlist_records()

    second = cli("playlist", "piano 2", "-n", 3, "--subsonic", name, "--json")
    assert real_server.playlists() == {name: paths_of(second.json, music)}
    assert [playlist["id"] for playlist in real_server.playlist_records()] == [before["id"]]
    assert "Replaced" in second.err


def test_no_other_playlist_is_touched(cli, library, real_server):
    song = real_server.songs()["piano/piano1.flac"]
    for user, name in (("neighbour", "Run"), ("listener", "run"), ("listener", "Run 2")):
        real_server.call("createPlaylist", user, name=name, songId=song)
    (theirs,) = real_server.playlist_records("neighbour")
    real_server.call("updatePlaylist", "neighbour", playlistId=theirs["id"], public="true")

    assert cli("playlist", "rock 1", "-n", 1, "--subsonic", "Run").status == 0
    untouched = ["piano/piano1.flac"]
    assert real_server.playlists("neighbour") == {"Run": untouched}
    assert real_server.playlists() == {
        "Run": ["rock/rock1.flac"],
        "run": untouched,
        "Run 2": untouched,
    }


@pytest.mark.parametrize("daily", [[], ["--daily"]])
def test_mixes_are_described_and_do_not_pile_up(cli, library, real_server, music, daily):
    for day in ("2030-01-01", "2030-01-02"):
        mixes = cli("mixes", "--subsonic", "--json", *daily, *(daily and ["--day", day])).json
        assert list(real_server.playlists().values()) == [
            paths_of(m["tracks"], music) for m in mixes
        ]
        comments = [playlist["comment"] for playlist in real_server.playlist_records()]
        assert comments == [mix["description"] for mix in mixes]
    assert " earlier mix" in cli("mixes", "--subsonic", "--count", 1, *daily).err


def test_daily_mixes_follow_the_servers_stars_and_ratings(cli, library, real_server, music):
    songs = real_server.songs()
    real_server.call("star", id=songs["piano/piano1.flac"])
    for number in (1, 2, 3):
        real_server.call("setRating", id=songs[f"rock/rock{number}.flac"], rating=1)
    *others, discovery = cli("mixes", "--daily", "-n", 4, "--json").json
    assert [mix["discovery"] for mix in [*others, discovery]] == [False, True]
    assert "piano/piano1.flac" not in paths_of(discovery["tracks"], music)
    assert "rock" not in {t["genre"] for mix in [*others, discovery] for t in mix["tracks"]}
    assert real_server.playlists() == {}


def test_ids_lead_to_tracks_and_back(library, real_server, music):
    songs, tracks = real_server.songs(), library.tracks()
    with library.subsonic() as server:
        assert server.track(songs["rock/rock2.flac"]).title == "rock 2"
        assert server.track("no such id") is None
        expected = [songs[track.path.relative_to(music).as_posix()] for track in tracks]
        assert server.song_ids(tracks) == expected


def test_stored_ids_are_only_a_cache(cli, library, real_server):
    command = ("playlist", "rock 1", "-n", 1, "--subsonic", "One", "-v")
    assert "the server has 12 songs" in cli(*command).err
    assert "the server has" not in cli(*command).err
    for stale in (real_server.songs()["piano/piano1.flac"], "an id of another server"):
        with closing(sqlite3.connect(library.path)) as db, db:
            db.execute("UPDATE subsonic_ids SET song_id = ?", [stale])
        assert cli(*command).status == 0
        assert real_server.playlists() == {"One": ["rock/rock1.flac"]}


def test_the_password_is_nowhere(cli, library, real_server, monkeypatch, caplog):
    caplog.set_level("DEBUG")
    results = [cli("mixes", "--daily", "--subsonic", "-v", "--json")]
    monkeypatch.setenv("SUBSONIC_PASSWORD", real_server.password + "!")
    results.append(cli("mixes", "--subsonic", "-v"))
    assert [result.status for result in results] == [0, 1]
    assert "check SUBSONIC_USER and SUBSONIC_PASSWORD" in results[1].err
    seen = f"{results} {caplog.text}".encode() + library.path.read_bytes()
    for form in ("sésame", "s%C3%A9same", "sésame".encode().hex()):
        assert form.encode() not in seen


def test_a_released_library_is_not_written_to(tmp_path, real_server):
    path = tmp_path / "old.db"
    with closing(sqlite3.connect(path)) as db:
        db.executescript((Path(__file__).parents[1] / "store/formats/library-1.sql").read_text())
    before = path.read_bytes()
    with Library(path) as old, old.subsonic() as server:
        server.refresh()
        assert len(old.daily_mixes(server=server)) == 2
    assert path.read_bytes() == before


def test_a_server_with_part_of_the_music_arranged_its_own_way(
    cli, fresh, tmp_path, monkeypatch, server_kind, no_workers
):
    ours, theirs = tmp_path / "ours", tmp_path / "theirs"
    for number, title in enumerate(("same", "moved", "encoded", "absent")):
        write_audio(ours / "A" / f"{title}.flac", tune(number, 3), artist="A", title=title)
    write_audio(ours / "A" / "untagged.flac", tune(8, 3))
    write_audio(ours / "image.flac", tune(9, 6))
    (ours / "image.cue").write_text(
        'FILE "image.flac" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n'
        "TRACK 02 AUDIO\nINDEX 01 00:03:00\n"
    )
    shutil.copytree(ours, theirs)
    (theirs / "B").mkdir()  # gonic passes over files that are in no folder
    (theirs / "A" / "moved.flac").rename(theirs / "B" / "elsewhere.flac")
    (theirs / "A" / "encoded.flac").unlink()
    write_audio(theirs / "B" / "small.mp3", tune(2, 3), artist="A", title="encoded")
    write_audio(theirs / "A" / "absent.flac", tune(7, 3), artist="B", title="an impostor")
    fresh.index(ours, jobs=1)

    with server_kind(tmp_path / "server", theirs) as real:
        with fresh.subsonic(real.url, user="listener", password=real.password) as server:
            sent = server.send("All", fresh.tracks())
            with pytest.raises(PlaylisterError, match="none of its 3 tracks matched"):
                server.send("All", sent.left_out)
        assert real.playlists() == {
            "All": ["B/small.mp3", "B/elsewhere.flac", "A/same.flac", "A/untagged.flac"]
        }

        for name, value in real.environment.items():
            monkeypatch.setenv(name, value)
        notes = cli("playlist", ours / "A" / "same.flac", "--subsonic", "All").err
    assert "All: 3 of 7 tracks did not match" in notes
    assert f"left out {ours}/A/absent.flac" in notes
    assert "left out 2 CUE tracks" in notes


def test_a_shared_playlist_stays_shared_and_a_private_one_private(library, real_server):
    with library.subsonic() as server:
        for name in ("Shared", "Private"):
            server.send(name, library.tracks("rock"))
        ids = {playlist["name"]: playlist["id"] for playlist in real_server.playlist_records()}
        real_server.call("updatePlaylist", playlistId=ids["Shared"], public="true")
        for name in ids:
            server.send(name, library.tracks("piano"), comment="New")
    shared = {p["name"]: bool(p.get("public")) for p in real_server.playlist_records()}
    assert shared == {"Shared": True, "Private": False}


def test_the_same_one_of_two_namesakes_is_replaced_each_time(library, real_server):
    song = real_server.songs()["piano/piano1.flac"]
    for _ in range(2):
        real_server.call("createPlaylist", name="Twice", songId=song)
    with library.subsonic() as server:
        for words in ("rock", "techno"):
            server.send("Twice", library.tracks(words))
    assert sorted(p["songCount"] for p in real_server.playlist_records()) == [1, 3]


@pytest.fixture
def own_music(music, tmp_path):
    """A copy that a test may change."""
    return shutil.copytree(music, tmp_path / "served")


@pytest.fixture
def rescanning_kind(server_kind):
    if server_kind is Supysonic:
        pytest.skip("supysonic scans again only through a daemon of its own")
    return server_kind


def connect(library, real):
    return library.subsonic(real.url, user="listener", password=real.password)


def test_what_is_reported_as_sent_is_there_after_files_move_and_go(
    library, own_music, tmp_path, rescanning_kind
):
    with rescanning_kind(tmp_path / "server", own_music) as real:
        with connect(library, real) as server:
            server.send("Rock", library.tracks("rock"))
        (own_music / "rock/rock1.flac").unlink()
        (own_music / "rock/rock2.flac").rename(own_music / "piano/moved.flac")
        real.scan()
        with connect(library, real) as server:
            sent = server.send("Rock", library.tracks("rock"))
        assert real.playlists() == {"Rock": ["piano/moved.flac", "rock/rock3.flac"]}
    assert [track.title for track in sent.tracks] == ["rock 2", "rock 3"]


def test_either_id_of_a_file_in_two_libraries_leads_to_its_track(
    library, music, own_music, tmp_path, rescanning_kind
):
    real = rescanning_kind(tmp_path / "server", music, own_music)
    with real, connect(library, real) as server:
        assert server.refresh() == 12
        titles = {song["id"]: song["title"] for song in real.song_records()}
        assert {song_id: server.track(song_id).title for song_id in titles} == titles
    assert len(titles) == 24


def test_navidrome_imports_a_playlist_file_and_follows_its_changes(cli, fresh, own_music, tmp_path):
    with Navidrome(tmp_path / "server", own_music) as real:
        fresh.index(own_music, jobs=1)
        ids = set()
        for seed in ("rock 1", "piano 2"):
            saving = ("-o", own_music / "evening.m3u8", "--relative-to", own_music)
            written = cli("playlist", seed, "-n", 4, "--json", *saving).json
            real.scan()
            assert real.playlists() == {"evening": paths_of(written, own_music)}
            ids |= {playlist["id"] for playlist in real.playlist_records()}
        assert len(ids) == 1
        with connect(fresh, real) as server, pytest.raises(PlaylisterError, match="another name"):
            server.send("evening", fresh.tracks())
