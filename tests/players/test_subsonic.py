"""Against a real supysonic."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from audio_files import tune, write_audio
from subsonic_servers import Supysonic

from playlister import Library, PlaylisterError


def paths_of(records, music):
    return [Path(record["path"]).relative_to(music).as_posix() for record in records]


def test_a_playlist_arrives_in_order_and_is_replaced_in_place(cli, library, supysonic, music):
    name = "Evening <b>& 100% Čajkovskij"
    first = cli("playlist", "rock 1", "-n", 7, "--subsonic", name, "--json")
    assert supysonic.playlists() == {name: paths_of(first.json, music)}
    assert f"Made {name} on the server: 7 tracks" in first.err
    (before,) = supysonic.playlist_records()

    second = cli("playlist", "piano 2", "-n", 3, "--subsonic", name, "--json")
    assert supysonic.playlists() == {name: paths_of(second.json, music)}
    assert [playlist["id"] for playlist in supysonic.playlist_records()] == [before["id"]]
    assert "Replaced" in second.err


def test_no_other_playlist_is_touched(cli, library, supysonic):
    song = supysonic.songs()["piano/piano1.flac"]
    for user, name in (("neighbour", "Run"), ("listener", "run"), ("listener", "Run 2")):
        supysonic.call("createPlaylist", user, name=name, songId=song)
    (theirs,) = supysonic.playlist_records("neighbour")
    supysonic.call("updatePlaylist", "neighbour", playlistId=theirs["id"], public="true")

    assert cli("playlist", "rock 1", "-n", 1, "--subsonic", "Run").status == 0
    untouched = ["piano/piano1.flac"]
    assert supysonic.playlists("neighbour") == {"Run": untouched}
    assert supysonic.playlists() == {
        "Run": ["rock/rock1.flac"],
        "run": untouched,
        "Run 2": untouched,
    }


@pytest.mark.parametrize("daily", [[], ["--daily"]])
def test_mixes_are_described_and_do_not_pile_up(cli, library, supysonic, music, daily):
    for day in ("2030-01-01", "2030-01-02"):
        mixes = cli("mixes", "--subsonic", "--json", *daily, *(daily and ["--day", day])).json
        assert list(supysonic.playlists().values()) == [paths_of(m["tracks"], music) for m in mixes]
        comments = [playlist["comment"] for playlist in supysonic.playlist_records()]
        assert comments == [mix["description"] for mix in mixes]
    assert " earlier mix" in cli("mixes", "--subsonic", "--count", 1, *daily).err


def test_daily_mixes_follow_the_servers_stars_and_ratings(cli, library, supysonic, music):
    songs = supysonic.songs()
    supysonic.call("star", id=songs["piano/piano1.flac"])
    for number in (1, 2, 3):
        supysonic.call("setRating", id=songs[f"rock/rock{number}.flac"], rating=1)
    *others, discovery = cli("mixes", "--daily", "-n", 4, "--json").json
    assert [mix["discovery"] for mix in [*others, discovery]] == [False, True]
    assert "piano/piano1.flac" not in paths_of(discovery["tracks"], music)
    assert "rock" not in {t["genre"] for mix in [*others, discovery] for t in mix["tracks"]}
    assert supysonic.playlists() == {}


def test_ids_lead_to_tracks_and_back(library, supysonic, music):
    songs, tracks = supysonic.songs(), library.tracks()
    with library.subsonic() as server:
        assert server.track(songs["rock/rock2.flac"]).title == "rock 2"
        assert server.track("no such id") is None
        expected = [songs[track.path.relative_to(music).as_posix()] for track in tracks]
        assert server.song_ids(tracks) == expected


def test_stored_ids_are_only_a_cache(cli, library, supysonic):
    command = ("playlist", "rock 1", "-n", 1, "--subsonic", "One", "-v")
    assert "the server has 12 songs" in cli(*command).err
    assert "the server has" not in cli(*command).err
    for stale in (supysonic.songs()["piano/piano1.flac"], "an id of another server"):
        with closing(sqlite3.connect(library.path)) as db, db:
            db.execute("UPDATE subsonic_ids SET song_id = ?", [stale])
        assert cli(*command).status == 0
        assert supysonic.playlists() == {"One": ["rock/rock1.flac"]}


def test_the_password_is_nowhere(cli, library, supysonic, monkeypatch, caplog):
    caplog.set_level("DEBUG")
    results = [cli("mixes", "--daily", "--subsonic", "-v", "--json")]
    monkeypatch.setenv("SUBSONIC_PASSWORD", supysonic.password + "!")
    results.append(cli("mixes", "--subsonic", "-v"))
    assert [result.status for result in results] == [0, 1]
    assert "check SUBSONIC_USER and SUBSONIC_PASSWORD" in results[1].err
    seen = f"{results} {caplog.text}".encode() + library.path.read_bytes()
    for form in ("sésame", "s%C3%A9same", "sésame".encode().hex()):
        assert form.encode() not in seen


def test_a_released_library_is_not_written_to(tmp_path, supysonic):
    path = tmp_path / "old.db"
    with closing(sqlite3.connect(path)) as db:
        db.executescript((Path(__file__).parents[1] / "store/formats/library-1.sql").read_text())
    before = path.read_bytes()
    with Library(path) as old, old.subsonic() as server:
        server.refresh()
        assert len(old.daily_mixes(server=server)) == 2
    assert path.read_bytes() == before


def test_a_server_with_part_of_the_music_arranged_its_own_way(cli, fresh, tmp_path, monkeypatch):
    ours, theirs = tmp_path / "ours", tmp_path / "theirs"
    for number, title in enumerate(("same", "moved", "encoded", "absent")):
        write_audio(ours / "A" / f"{title}.flac", tune(number, 3), artist="A", title=title)
    write_audio(ours / "image.flac", tune(9, 6))
    (ours / "image.cue").write_text(
        'FILE "image.flac" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n'
        "TRACK 02 AUDIO\nINDEX 01 00:03:00\n"
    )
    shutil.copytree(ours, theirs)
    (theirs / "A" / "moved.flac").rename(theirs / "elsewhere.flac")
    (theirs / "A" / "encoded.flac").unlink()
    write_audio(theirs / "small.mp3", tune(2, 3), artist="A", title="encoded")
    write_audio(theirs / "A" / "absent.flac", tune(7, 3), artist="B", title="an impostor")
    fresh.index(ours, jobs=1)

    with Supysonic(tmp_path / "server", theirs) as real:
        with fresh.subsonic(real.url, user="listener", password=real.password) as server:
            sent = server.send("All", fresh.tracks())
            with pytest.raises(PlaylisterError, match="none of its 3 tracks matched"):
                server.send("All", sent.left_out)
        assert real.playlists() == {"All": ["small.mp3", "elsewhere.flac", "A/same.flac"]}

        for name, value in real.environment.items():
            monkeypatch.setenv(name, value)
        notes = cli("playlist", ours / "A" / "same.flac", "--subsonic", "All").err
    assert "All: 3 of 6 tracks did not match" in notes
    assert f"left out {ours}/A/absent.flac" in notes
    assert "left out 2 CUE tracks" in notes
