"""Replacing a playlist on servers that each do it their own way."""

import pytest
from subsonic_stand_in import RefusalError

from playlister import PlaylisterError

SEND = ("playlist", "rock 1", "-n", 4, "--subsonic", "Loud")
WAYS = ["replaces", "appends", "refuses", "ignores"]


@pytest.fixture
def send(library, stand_in):
    """Send the tracks with these titles over a new connection, as a later run would."""
    tracks = {track.title: track for track in library.tracks()}

    def run(*titles, **options):
        with library.subsonic() as server:
            return server.send("Mix", [tracks[title] for title in titles], **options)

    return run


def titles_of(tracks):
    return [track.title for track in tracks]


@pytest.mark.parametrize("way", [*WAYS, "merges"])
def test_the_songs_are_replaced_whatever_creating_does(stand_in, send, way):
    stand_in.replaces = way
    for titles in (
        ["rock 1", "rock 2"],
        ["rock 1", "rock 2", "rock 3"],
        ["rock 1", "rock 2", "rock 3"],
        ["rock 3", "rock 1", "rock 2"],
        ["piano 1", "rock 1", "piano 1"],
    ):
        assert titles_of(send(*titles).tracks) == titles
        assert (stand_in.held(), [*stand_in.playlists]) == ([titles], ["0"])


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("comment", [None, "About it"])
@pytest.mark.parametrize("public", [True, False])
def test_a_playlist_stays_shared_or_private(stand_in, send, way, comment, public):
    stand_in.replaces, stand_in.forgets_sharing = way, True
    send("rock 1")
    stand_in.playlists["0"]["public"] = public
    send("rock 2", comment=comment)
    assert stand_in.playlists["0"]["public"] is public


@pytest.mark.parametrize("status", [400, 422])
def test_a_refusal_to_replace_may_be_a_bare_http_status(stand_in, send, status):
    send("rock 1")
    stand_in.faults["createPlaylist"] = lambda request: request.send(status, b"name is required")
    send("rock 2", "rock 3")
    assert stand_in.held() == [["rock 2", "rock 3"]]


def test_a_playlist_stays_shared_when_sending_the_same_songs_fails(stand_in, send):
    def lose_the_reply(request):
        stand_in.answer("createPlaylist", stand_in.calls[-1][1])
        request.send(504)

    stand_in.forgets_sharing = True
    send("rock 1")
    stand_in.playlists["0"]["public"] = True
    stand_in.faults["createPlaylist"] = lose_the_reply
    with pytest.raises(PlaylisterError, match="HTTP 504"):
        send("rock 1")
    assert stand_in.playlists["0"]["public"]


def test_a_playlist_that_cannot_be_shared_again_is_said_to_be_private(stand_in, send, caplog):
    stand_in.forgets_sharing = True
    send("rock 1")
    stand_in.playlists["0"]["public"] = True
    stand_in.faults["updatePlaylist"] = lambda request: request.send(502)
    send("rock 2", comment="About it")
    assert "Mix is no longer shared" in caplog.text


def test_old_songs_that_cannot_be_put_back_are_not_said_to_be_safe(stand_in, send):
    def take_and_go_down(request):
        stand_in.answer("createPlaylist", stand_in.calls[-1][1])
        stand_in.faults["getPlaylist"] = lambda later: later.send(502)
        request.send(502)

    send("rock 1")
    stand_in.faults["createPlaylist"] = take_and_go_down
    with pytest.raises(PlaylisterError, match=r"Mix may have been changed.*at createPlaylist"):
        send("rock 2")


def test_a_song_that_the_playlist_hides_is_not_reported_as_sent(stand_in, send):
    send("rock 1", "rock 2", "rock 3")
    stand_in.missing = {"rock 2"}
    sent = send("rock 1", "rock 2", "rock 3")
    assert (titles_of(sent.tracks), titles_of(sent.left_out)) == (["rock 1", "rock 3"], ["rock 2"])


def test_a_hidden_song_that_has_a_new_id_is_found_again(stand_in, send):
    send("rock 1", "rock 2")
    stand_in.songs.append(stand_in.song("rock 2") | {"id": "moved"})
    stand_in.missing = {"rock 2"}
    assert send("rock 1", "rock 2").left_out == []
    assert stand_in.held() == [["rock 1", "moved"]]


@pytest.mark.parametrize("before", [[], [["piano 1"]]])
def test_songs_that_are_all_hidden_leave_things_as_they_were(library, stand_in, send, before):
    with library.subsonic() as server:
        server.refresh()
    for titles in before:
        send(*titles)
    stand_in.missing = {"rock 1", "rock 2"}
    with pytest.raises(PlaylisterError, match="none of its 2 tracks matched"):
        send("rock 1", "rock 2")
    assert stand_in.held() == before


@pytest.mark.parametrize("way", WAYS[:2])
def test_a_playlist_that_the_server_left_half_full_is_put_back(library, stand_in, way):
    stand_in.replaces = way
    with library.subsonic() as server:
        server.send("Mix", library.tracks("piano"))
        before = stand_in.held()

        def lose_a_song(request):
            if "createPlaylist" in request.path:
                stand_in.songs = [song for song in stand_in.songs if song["id"] != "rock 2"]

        stand_in.proxy = lose_a_song
        with pytest.raises(PlaylisterError, match="refused createPlaylist"):
            server.send("Mix", library.tracks("rock"))
    assert stand_in.held() == before


def test_a_server_that_keeps_the_old_songs_is_not_believed(stand_in, send):
    def agree(request):
        request.send(200, b'{"subsonic-response": {"status": "ok"}}')

    send("piano 1")
    stand_in.faults = {"createPlaylist": agree, "updatePlaylist": agree}
    with pytest.raises(PlaylisterError, match="did not replace the songs of Mix"):
        send("rock 1")


def test_a_playlist_that_cannot_be_read_is_not_changed(stand_in, send):
    send("piano 1")
    nothing = b'{"subsonic-response": {"status": "ok"}}'
    stand_in.faults["getPlaylist"] = lambda request: request.send(200, nothing)
    with pytest.raises(PlaylisterError, match="did not give the songs of Mix"):
        send("rock 1")
    assert stand_in.held() == [["piano 1"]]


def test_the_first_namesake_is_replaced_where_creation_is_the_last_change(stand_in, send):
    for key, time in (("0", "2025-02-01"), ("1", "2024-02-01")):  # as gonic lists them
        times = {"created": time, "changed": time}
        stand_in.playlists[key] = {"id": key, "name": "Mix", "entry": [], **times}
    send("rock 1")
    assert stand_in.held() == [["rock 1"], []]


def test_a_refused_comment_is_only_a_warning(stand_in, send, caplog):
    def refuse(_):
        raise RefusalError(50, "not allowed")

    stand_in.faults["updatePlaylist"] = refuse
    send("rock 1", comment="About it")
    assert (stand_in.held(), "not its description" in caplog.text) == ([["rock 1"]], True)


def test_a_smart_playlist_and_later_namesakes_are_left_alone(cli, stand_in):
    for key, made in (("0", "2025-02-01"), ("1", "2024-02-01")):
        stand_in.playlists[key] = {"id": key, "name": "Loud", "created": made, "entry": []}
    stand_in.playlists["1"]["readonly"] = True
    assert "choose another name" in cli(*SEND).err
    stand_in.playlists["1"]["readonly"] = False
    assert "the oldest is replaced" in cli(*SEND).err
    assert list(map(len, stand_in.held())) == [0, 4]
