"""The routes of Navidrome's plugin, with real servers' ids and with the stand-in's."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import PurePath

import pytest
from audio_files import tune, write_audio
from subsonic_servers import wait_for

from playlister import Library
from playlister.store import subsonic_ids
from playlister.store.database import Database
from playlister.web.app import create_app
from playlister.web.service import Service


@pytest.fixture(autouse=True)
def patient_seeds(monkeypatch):
    """Otherwise a busy machine could answer before a listing of twelve songs is over."""
    monkeypatch.setattr("playlister.web.subsonic_songs._WAIT_FOR_SEED_SECONDS", 60)


@pytest.fixture
def ids(real_server):
    return {PurePath(path).stem: song_id for path, song_id in real_server.songs().items()}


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
def test_similar_artists_have_the_servers_ids_and_their_own_songs(ask, ids, real_server, parameter):
    indexes = real_server.call("getArtists")["artists"]["index"]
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


@pytest.fixture
def mix(ask, stand_in, service):
    """The ids in a mix from the stand-in, which has been listed once."""

    def get(song_id, n=100):
        return [item["item_id"] for item in ask("similar_tracks", item_id=song_id, n=n)]

    get("rock 1")
    service.server_songs().wait_for_listing(60)
    stand_in.calls.clear()
    return get


def test_a_mix_asks_the_server_about_its_seed_and_not_about_each_song(mix, stand_in):
    assert len(mix("piano 1")) == 11
    assert [method for method, _ in stand_in.calls] == ["getSong", "getScanStatus"]


def test_mixes_wait_for_the_server_at_the_same_time(mix, stand_in):
    together = threading.Barrier(5, timeout=20)
    stand_in.proxy = lambda request: "getSong" in request.path and together.wait() is None
    with ThreadPoolExecutor(5) as threads:
        mixes = threads.map(mix, [song["id"] for song in stand_in.songs[:5]])
    assert [*map(len, mixes)] == [11] * 5


def test_a_large_listing_waits_for_the_queries_that_are_under_way(mix, stand_in, service):
    others = [{"id": f"other {number}", "albumId": ""} for number in range(1500)]
    stand_in.songs += others
    songs, query_may_end = service.server_songs(), threading.Event()
    service.queries.start(lambda _: query_may_end.wait(60))
    try:
        songs.renew()
        wait_for(lambda: stand_in.listings, 20)
        songs.wait_for_listing(1)
        assert [method for method, _ in stand_in.calls].count("search3") == 1
    finally:
        query_may_end.set()
    songs.wait_for_listing(60)
    assert [method for method, _ in stand_in.calls].count("search3") > 3


def test_songs_that_the_library_lacks_bring_no_listing(ask, mix, stand_in):
    for number in range(3):
        stand_in.songs.append(stand_in.song("rock 1") | {"id": f"{number}", "title": "Other"})
        stand_in.songs[-1] |= {"size": 5, "path": "Other.flac"}
        ask("similar_tracks", 404, item_id=number)
    assert stand_in.listings == 0


def test_a_song_that_no_listing_gives_is_sought_only_once(client, mix, stand_in):
    stand_in.songs.append(stand_in.song("rock 1") | {"id": "gone"})
    stand_in.missing = {"gone"}
    for _ in range(3):
        client.get("/api/similar_tracks?item_id=gone")
    assert stand_in.listings == 1


def test_a_song_that_leaves_the_server_leaves_the_mixes(mix, stand_in):
    stand_in.missing = {"rock 2"}
    wait_for(lambda: "rock 2" not in mix("rock 1"), 20)
    assert (len(mix("rock 1")), stand_in.listings) == (10, 1)


def test_a_server_that_renumbers_its_songs_gets_its_new_ids(mix, stand_in):
    before = mix("rock 1")
    for song in stand_in.songs:
        song["id"] = song["id"].upper()
    assert mix("ROCK 1") == [song_id.upper() for song_id in before]


def wrong_songs(items, stand_in):
    titles = {song["id"]: song["title"] for song in stand_in.songs}
    return [item for item in items if titles.get(item["item_id"]) != item["title"]]


def hand_ids_on(songs):
    """As a server that counts its ids does, when its database is made again."""
    ids = [song["id"] for song in songs]
    for song, song_id in zip(songs, ids[1:] + ids[:1], strict=True):
        song["id"] = song_id


def test_stored_ids_that_now_name_other_songs_fill_no_gaps_during_a_scan(ask, mix, stand_in):
    hand_ids_on(stand_in.songs)
    stand_in.songs, stand_in.scan = stand_in.songs[:6], {"scanning": True}
    items = ask("similar_tracks", item_id=stand_in.songs[0]["id"])
    assert (len(items), wrong_songs(items, stand_in)) == (5, [])


def test_a_listing_from_before_a_scan_gives_no_wrong_songs(ask, mix, stand_in):
    hand_ids_on(stand_in.songs[1:])
    stand_in.scan = {"scanning": True}
    assert wrong_songs(ask("similar_tracks", item_id=stand_in.songs[0]["id"]), stand_in) == []


def test_stored_ids_give_a_mix_while_the_server_cannot_be_listed(ask, db, stand_in):
    with Library(db) as library, library.subsonic() as server:
        server.refresh()
    stand_in.faults["search3"] = lambda request: request.send(502)
    assert len(ask("similar_tracks", item_id="rock 1")) == 11


def test_a_listing_that_failed_is_tried_again_after_a_rest(mix, stand_in, service, monkeypatch):
    stand_in.missing = {"rock 2"}
    stand_in.faults["search3"] = lambda request: request.send(502)
    for _ in range(3):
        assert "rock 2" in mix("rock 1")
        service.server_songs().wait_for_listing(20)
    assert stand_in.listings == 1

    del stand_in.faults["search3"]
    monkeypatch.setattr(service.server_songs(), "_rest_until", 0)
    wait_for(lambda: "rock 2" not in mix("rock 1"), 20)


def test_a_new_song_gives_a_mix_though_the_listing_for_it_fails(mix, stand_in):
    before = mix("rock 1")
    stand_in.songs.append(stand_in.song("rock 1") | {"id": "new"})
    stand_in.scan = {"count": 12}  # so that only the seed brings a listing
    stand_in.faults["search3"] = lambda request: request.send(502)
    assert mix("new") == mix("new") == before
    assert stand_in.listings == 1


def test_an_artists_mix_checks_only_a_few_songs_during_a_scan(ask, mix, stand_in):
    stand_in.scan = {"scanning": True}
    found = ask("similar_artists", artist="id of The rock band")
    asked = [method for method, _ in stand_in.calls].count("getSong")
    assert (len(found), asked) == (3, 4 + 3)  # and one song of each artist, for their id


def test_a_song_gives_a_mix_once_it_is_indexed(ask, mix, stand_in, db, tmp_path, no_workers):
    file = tmp_path / "new" / "new.flac"
    write_audio(file, tune(5, 6), artist="New", title="Newer")
    song = {"id": "new", "artist": "New", "title": "Newer", "albumId": "", "duration": 6}
    stand_in.songs.append(song | {"size": file.stat().st_size})
    ask("similar_tracks", 404, item_id="new")
    with Library(db) as library:
        library.index(file.parent, jobs=1)
    assert len(mix("new")) == 12
    assert "new" in mix("rock 1")


def test_a_song_that_was_sought_once_is_found_again_after_its_file_moves(
    mix, stand_in, db, music, tmp_path, no_workers
):
    stand_in.song("rock 1")["id"] = "renumbered"
    before = mix("renumbered")
    with Library(db) as library:
        library.forget(music)
        library.index(shutil.copytree(music, tmp_path / "moved"), jobs=1)
    assert mix("renumbered") == before


def test_a_file_with_two_ids_gives_a_mix_by_either_and_is_in_a_mix_once(ask, mix, stand_in):
    before = mix("rock 1")
    stand_in.songs += [song | {"id": f"second {song['id']}"} for song in stand_in.songs]
    for seed in ("second rock 1", "rock 1"):
        assert [song_id.removeprefix("second ") for song_id in mix(seed)] == before
    path = ask("find_path", start_song_id="second rock 1", end_song_id="second piano 1")["path"]
    assert [path[0]["item_id"], path[-1]["item_id"]] == ["second rock 1", "second piano 1"]


def test_a_mix_is_filled_when_the_server_has_only_far_tracks(ask, stand_in, db):
    with Library(db) as library:
        titles = [match.track.title for match in library.similar("rock 1", 100)]
    farthest = [title for title in titles if title in {song["id"] for song in stand_in.songs}][-1]
    stand_in.songs = [stand_in.song("rock 1"), stand_in.song(farthest)]
    assert ask("similar_tracks", item_id="rock 1", n=1)[0]["item_id"] == farthest


def test_an_artist_is_not_taken_for_another_whose_name_holds_theirs(ask, mix):
    assert len(ask("similar_artists", artist="id of The rock band")) == 3
    ask("similar_artists", 404, artist="id of Rock")


def test_an_artist_has_their_own_id_in_a_song_that_credits_another_first(ask, mix, stand_in):
    for song in stand_in.songs:
        credits = [
            {"id": "host", "name": "A host"},
            {"id": song["artistId"], "name": song["artist"]},
        ]
        song |= {"artistId": "host", "artists": credits}
    found = ask("similar_artists", artist="id of The rock band")
    assert [other["artist_id"] for other in found] == [f"id of {o['artist']}" for o in found] != []


def test_no_kind_of_mix_has_what_is_avoided_or_never_to_play(stand_in, db, tmp_path):
    (config := tmp_path / "config.json").write_text('{"avoid": {"genres": ["techno"]}}')
    with Library(db) as library:
        for title in ("rock 2", "piano 2"):
            library.never_play(title)
    with closing(Service(partial(Library, db, config=config))) as service:
        client = create_app(service, None).test_client()
        for query in (
            "similar_tracks?item_id=rock 1",
            "find_path?start_song_id=rock 1&end_song_id=piano 1",
            "similar_artists?artist=id of The rock band&include_component_matches=true",
        ):
            reply = client.get(f"/api/{query}").text
            found = [word in reply for word in ("piano 1", "techno", "rock 2", "piano 2")]
            assert found == [True, False, False, False], query


def test_the_page_has_its_mixes_when_the_server_is_down(api, stand_in):
    stand_in.faults["ping"] = lambda request: request.send(502)
    reply = api.get("mixes")
    assert (len(reply["mixes"]) > 0, "without the server's stars" in reply["notes"][0]) == (1, 1)
    del stand_in.faults["ping"]
    assert api.get("mixes")["notes"] == []


def test_the_page_says_when_its_mixes_may_miss_ratings(api, stand_in):
    stand_in.scan = {"scanning": True}
    (note,) = api.get("mixes")["notes"]
    assert "still scanning" in note
