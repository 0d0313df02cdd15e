import pytest
from mpd_server import MpdServer

from playlister import Library, write_playlist


@pytest.mark.parametrize(
    "options",
    [
        {"length": 6, "variety": 0.5, "random_seed": 3},
        {"length": 5, "mode": "radius", "harmonic": True, "artist_gap": 0},
        {"length": 4, "year": "1980-1995", "not_genre": "piano"},
        {"length": 5, "sounds": "ambient", "album_gap": 3},
        {"length": 5, "to": "ambient 2"},
    ],
)
def test_a_playlist_is_the_librarys(api, db, options):
    with Library(db) as library:
        tracks = [match.track for match in library.playlist("rock 1", **options)]
    goal = {"to": api.id(options["to"])} if "to" in options else {}
    titles = api.titles("playlist", seed=api.id("rock 1"), **options | goal)
    assert titles == [track.title or track.path.stem for track in tracks]


def test_a_sound_is_left_out_of_a_playlist_and_of_a_substitute(api):
    seed, usual = api.get("playlist", seed=api.id("rock 1"), length=2)["tracks"]
    word = usual["words"][0]
    others = {one["title"] for one in api.get("tracks")["tracks"] if word not in one["words"]}
    picked = api.titles("playlist", seed=seed["id"], not_sounds=word)[1:]
    assert set(picked) == others - {seed["title"]} != set()

    listed = [api.id(title) for title in ("rock 1", "piano 1", "rock 2")]
    asked = {"track": listed, "replace": listed[1], "artist_gap": 0}
    word = api.post("playlist/substitute", **asked)["words"][0]
    assert word not in api.post("playlist/substitute", **asked, not_sounds=[word])["words"]
    assert "ambient" in api.get("playlist", 400, seed=seed["id"], not_sounds="ambiant")["error"]


def test_what_could_not_be_had_is_noted_or_refused(api):
    seed = api.id("rock 1")
    assert "ends at 3 track" in api.get("playlist", seed=seed, genre="rock")["notes"][0]
    assert "not a range" in api.get("playlist", 400, seed=seed, bpm="fast")["error"]
    assert "limit is 20" in api.get("playlist", 400, seed=[seed] * 21)["error"]


def test_a_substitute_suits_its_neighbours_and_is_new_each_time(api):
    listed = [api.id(title) for title in ("rock 1", "piano 1", "rock 2")]
    asked = {"track": listed, "replace": listed[1], "artist_gap": 0}
    first = api.get("playlist/substitute", **asked)
    assert first["title"] == "rock 3"
    assert api.get("playlist/substitute", **asked, without=first["id"])["genre"] != "rock"
    assert api.get("playlist/substitute", **asked | {"artist_gap": 1})["genre"] != "rock"
    assert api.get("playlist/substitute", **asked, genre="ambient")["genre"] == "ambient"
    refused = api.get("playlist/substitute", 422, **asked, genre="rock", without=first["id"])
    assert "no other track fits" in refused["error"]


@pytest.mark.parametrize("suffix", ["m3u8", "m3u", "pls", "xspf"])
def test_a_download_is_the_file_that_the_command_writes(client, api, db, tmp_path, suffix):
    titles = ["techno 2", "High part", "ambient 1"]
    with Library(db) as library:
        tracks = [t for title in titles for t in library.tracks() if t.title == title]
    write_playlist(tracks, written := tmp_path / f"list.{suffix}")
    listed = [*map(api.id, titles), "99-000000000000"]  # the last has left the library
    response = client.get(f"/api/v1/playlist.{suffix}", query_string={"track": listed})
    assert response.data == written.read_bytes()


def test_the_days_mixes_are_the_librarys(api, db):
    shown = [(m["name"], m["description"], len(m["tracks"])) for m in api.get("mixes")["mixes"]]
    with Library(db) as library:
        assert shown == [(m.name, m.description, len(m.tracks)) for m in library.daily_mixes()]


def test_players_that_are_not_set_up_say_so(api):
    track = api.id("rock 1")
    assert api.get("players") == {"mpd": False, "subsonic": False}
    assert "MPD" in api.post("players/mpd", 422, track=track)["error"]
    assert "SUBSONIC_URL" in api.post("players/subsonic", 422, track=track, name="A")["error"]


def test_sending_to_subsonic(api, supysonic):
    listed = [api.id(title) for title in ("techno 2", "Windows", "piano 1")]
    assert api.get("players")["subsonic"]
    assert api.post("players/subsonic", name="Évening", track=listed) == {"sent": 2, "left_out": 1}
    assert supysonic.playlists() == {"Évening": ["techno/techno2.flac", "piano/piano1.flac"]}


def test_sending_to_mpd(api, music, tmp_path, monkeypatch):
    with MpdServer(tmp_path / "mpd", music) as server:
        monkeypatch.setenv("MPD_HOST", server.host)
        assert api.get("players")["mpd"]
        assert api.post("players/mpd", track=[api.id("techno 2"), api.id("piano 1")])["sent"] == 2
        queued = [song["file"] for song in server.client().playlistinfo()]
    assert queued == ["techno/techno2.flac", "piano/piano1.flac"]
