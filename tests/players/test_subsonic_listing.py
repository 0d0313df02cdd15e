"""Listing a server's songs, and what a listing that came back short must not do."""

import json
from contextlib import closing

import pytest
from subsonic_stand_in import RefusalError

from playlister import PlaylisterError
from playlister.players.subsonic.account import Account
from playlister.players.subsonic.client import Client
from playlister.players.subsonic.listing import list_songs


@pytest.fixture
def listed(stand_in):
    with closing(Client(Account.find())) as client:
        yield lambda: list_songs(client)


def refuse(_):
    raise RefusalError(70, "no such method")


def stored_ids(library, stand_in):
    """Those that a new connection finds without a listing."""
    listings = stand_in.listings
    with library.subsonic() as server:
        ids = server.song_ids(library.tracks(), max_age=float("inf"))
    assert stand_in.listings == listings
    return [song_id for song_id in ids if song_id]


def test_listing_pages_through_100_000_songs(stand_in, listed):
    stand_in.songs = [{"id": number} for number in range(100_000)]
    assert [song.id for song in listed().songs] == list(map(str, range(100_000)))
    assert len(stand_in.calls) < 210


@pytest.mark.parametrize("can_search", [True, False])
def test_listing_goes_on_after_a_short_page(stand_in, listed, can_search):
    stand_in.page_limit, stand_in.can_search = 3, can_search
    assert sorted(song.id for song in listed().songs) == sorted(s["id"] for s in stand_in.songs)


def test_a_search_that_ignores_its_offset_gives_way_to_albums(stand_in, listed):
    page = {"status": "ok", "searchResult3": {"song": stand_in.songs[:5] * 100}}
    body = json.dumps({"subsonic-response": page}).encode()
    stand_in.faults["search3"] = lambda request: request.send(200, body)
    assert len(listed().songs) == 12


@pytest.mark.parametrize("failing", [{0}, {4}, {3, 4}, range(5, 99)])
@pytest.mark.parametrize("counts", [True, False])
def test_a_search_that_fails_as_an_empty_page_is_made_good(stand_in, listed, failing, counts):
    stand_in.page_limit, stand_in.failing_offsets = 4, failing
    if not counts:
        stand_in.faults["getScanStatus"] = lambda request: request.send(500)
    listing = listed()
    assert (len(listing.songs), listing.doubt) == (12, "")


def test_a_search_that_ends_early_is_made_good_by_the_albums_that_it_missed(stand_in, listed):
    page = {"status": "ok", "searchResult3": {"song": stand_in.songs[:7]}}
    body = json.dumps({"subsonic-response": page}).encode()
    stand_in.faults["search3"] = lambda request: request.send(200, body)
    assert len(listed().songs) == 12
    assert sum(method == "getAlbum" for method, _ in stand_in.calls) == 2


def test_albums_that_come_back_empty_do_not_make_a_short_search_good(stand_in, listed):
    stand_in.page_limit, stand_in.failing_offsets = 4, range(4, 99)
    stand_in.faults["getAlbum"] = lambda r: r.send(200, b'{"subsonic-response": {"status": "ok"}}')
    assert listed().doubt == "the server listed 7 of its 12 songs"


def test_gonic_lists_its_untitled_songs_without_its_albums_being_read(stand_in, listed):
    stand_in.type = "gonic"
    del stand_in.songs[0]["title"]
    assert (len(listed().songs), "getAlbumList2" in dict(stand_in.calls)) == (12, False)


def test_a_count_that_takes_in_other_users_libraries_is_no_cause_for_doubt(stand_in, listed):
    stand_in.scan = {"count": 5000}
    assert listed().doubt == ""
    assert "getAlbum" not in dict(stand_in.calls)


def test_a_listing_that_cannot_be_finished_fails_and_keeps_the_stored_ids(library, stand_in):
    with library.subsonic() as server:
        server.refresh()
        stand_in.page_limit, stand_in.failing_offsets = 4, range(3, 99)
        stand_in.faults["getAlbumList2"] = refuse
        with pytest.raises(PlaylisterError, match="in the middle of listing"):
            server.refresh()
    assert len(stored_ids(library, stand_in)) == 12


@pytest.mark.parametrize(
    ("scan", "doubt"), [({"scanning": True}, "still scanning"), ({"count": 12}, "3 of its 12")]
)
def test_a_doubtful_listing_cuts_down_neither_a_playlist_nor_the_ids(
    cli, library, stand_in, scan, doubt
):
    send = ("playlist", "rock 1", "-n", 8, "--subsonic", "Mix")
    cli(*send)
    before, songs = stand_in.held(), stand_in.songs
    stand_in.songs = [song for song in songs if "rock" in song["id"]]
    stand_in.scan, stand_in.faults["getAlbumList2"] = scan, refuse
    result = cli(*send)
    assert (result.status, doubt in result.err, stand_in.held()) == (1, True, before)
    assert doubt in cli(*send[:-1], "New").err  # there is nothing to lose
    assert len(stand_in.held()) == 2

    stand_in.songs = songs
    assert len(stored_ids(library, stand_in)) == 12


def test_stored_ids_that_still_hold_fill_the_gaps_of_a_doubtful_listing(library, stand_in):
    new = stand_in.songs.pop()
    with library.subsonic() as server:
        server.refresh()
    page = {"status": "ok", "searchResult3": {"song": [new]}}
    body = json.dumps({"subsonic-response": page}).encode()
    stand_in.songs.append(new)
    stand_in.faults = {"search3": lambda r: r.send(200, body), "getAlbumList2": refuse}
    with library.subsonic() as server:
        assert len(server.send("All", library.tracks()).tracks) == 12


@pytest.mark.parametrize("count", [None, 2])
def test_a_server_with_no_true_count_is_checked_by_the_stored_ids(library, stand_in, count):
    if count:
        stand_in.scan = {"count": count}
    else:
        stand_in.faults["getScanStatus"] = refuse
    page = {"status": "ok", "searchResult3": {"song": stand_in.songs[:3]}}
    body = json.dumps({"subsonic-response": page}).encode()
    with library.subsonic() as server:
        server.refresh()
        stand_in.faults["search3"] = lambda request: request.send(200, body)
        server.refresh()
    assert len(stored_ids(library, stand_in)) == 12


@pytest.mark.parametrize("scan", [{}, {"count": 0}, {"count": 2}])
def test_songs_that_have_really_gone_do_shorten_a_playlist(library, stand_in, scan):
    stand_in.scan = scan
    with library.subsonic() as server:
        server.send("All", library.tracks())
    del stand_in.songs[3:]
    with library.subsonic() as server:
        assert len(server.send("All", library.tracks()).tracks) == 3


def test_a_song_that_no_track_could_match_brings_no_listing(library, stand_in):
    stand_in.songs.append(stand_in.songs[0] | {"id": "new", "title": "Other", "size": 5})
    with library.subsonic() as server:
        assert (server.track("new"), stand_in.listings) == (None, 0)
        assert (server.track("rock 2").title, stand_in.listings) == ("rock 2", 1)


def test_a_file_that_is_listed_twice_has_the_taste_of_both_entries(cli, library, stand_in):
    stand_in.song("rock 1")["userRating"] = 4
    stand_in.songs += [
        song | {"id": f"second {song['id']}", "userRating": 1 if "rock" in song["id"] else 0}
        for song in stand_in.songs
    ]
    mixes = cli("mixes", "--daily", "--subsonic", "--json").json
    titles = [[track["title"] for track in mix["tracks"]] for mix in mixes]
    assert [[n.removeprefix("second ") for n in held] for held in stand_in.held()] == titles
    assert [title for mix in titles for title in mix if "rock" in title] == []


def test_daily_mixes_from_a_doubtful_listing_are_not_kept_for_the_day(cli, stand_in):
    def has_rock():
        result = cli("mixes", "--daily", "--json")
        titles = [track["title"] for mix in result.json for track in mix["tracks"]]
        return any("rock" in title for title in titles), "still scanning" in result.err

    songs = [song | {"userRating": int("rock" in song["id"])} for song in stand_in.songs]
    stand_in.songs = [song for song in songs if not song["userRating"]]
    stand_in.scan = {"scanning": True}
    assert has_rock() == (True, True)
    stand_in.songs, stand_in.scan = songs, {}
    assert has_rock() == (False, False)
    assert (has_rock(), stand_in.listings) == ((False, False), 2)
