"""The routes of Navidrome's plugin, with a real supysonic's ids."""

from pathlib import PurePath

import pytest

from playlister import Library
from playlister.store import subsonic_ids
from playlister.store.database import Database


@pytest.fixture
def ids(supysonic):
    return {PurePath(path).stem: song_id for path, song_id in supysonic.songs().items()}


@pytest.fixture
def ask(client):
    def get(route, status=200, **values):
        response = client.get(f"/api/{route}", query_string=values)
        assert response.status_code == status, response.text
        return response.json

    return get


def test_similar_tracks_come_in_order_with_distances_from_0_to_1(ask, ids, db):
    items = ask("similar_tracks", item_id=ids["piano1"], n=1000, radius_similarity="true")
    with Library(db) as library:
        matches = [m for m in library.similar("piano 1", 100) if m.track.path.stem in ids]
    assert [item["item_id"] for item in items] == [ids[m.track.path.stem] for m in matches]
    assert len(items) == 11
    assert (items[0]["author"], items[0]["album"]) == ("The piano band", "piano album")
    distances = [item["distance"] for item in items]
    assert distances == sorted(distances)
    assert 0 < distances[0] < distances[-1] <= 1
    assert ask("similar_tracks", item_id=ids["piano1"], n=2) == items[:2]


def test_a_path_has_both_its_ends(ask, ids):
    ends = {"start_song_id": ids["rock1"], "end_song_id": ids["ambient2"]}
    path = ask("find_path", **ends, max_steps=4)["path"]
    assert [path[0]["title"], path[-1]["item_id"]] == ["rock 1", ids["ambient2"]]
    assert 2 < len(path) <= 4


@pytest.mark.parametrize("parameter", ["artist", "artist_id"])
def test_similar_artists_have_the_servers_ids_and_their_own_songs(ask, ids, supysonic, parameter):
    indexes = supysonic.call("getArtists")["artists"]["index"]
    artists = {artist["name"]: artist["id"] for index in indexes for artist in index["artist"]}
    found = ask(
        "similar_artists",
        include_component_matches="true",
        **{parameter: artists.pop("The rock band")},
    )
    assert {other["artist"]: other["artist_id"] for other in found} == artists
    for other in found:
        (pair,) = other["component_matches"]
        for side, style in ((1, "rock"), (2, other["artist"].split()[1])):
            songs = {song["item_id"] for song in pair[f"artist{side}_representative_songs"]}
            assert songs == {ids[f"{style}{number}"] for number in (1, 2, 3)}


def test_ids_that_have_gone_stale_are_renewed(ask, ids, db):
    stale = Database(db)
    subsonic_ids.keep_pairings(stale, [(1, "an id from before", 0)])
    stale.close()
    assert ask("similar_tracks", item_id=ids["rock2"], n=1)[0]["author"] == "The rock band"


def test_an_unknown_song_or_artist_is_not_found(ask, ids):
    assert "not in the library" in ask("similar_tracks", 404, item_id="nothing")["error"]
    assert "no such artist" in ask("similar_artists", 404, artist="nothing")["error"]


def test_without_a_server_it_says_what_to_set(ask):
    assert "SUBSONIC_URL" in ask("similar_tracks", 503, item_id="1")["error"]
