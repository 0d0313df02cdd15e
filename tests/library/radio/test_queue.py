"""What the radio does to MPD's queue, and how it bears with MPD and with the library."""

import os
import sqlite3
from contextlib import closing

import pytest
from audio_files import tune, write_audio
from mpd_server import hold, queued

from playlister import Filters, Library, PlaylisterError
from playlister.library.radio import queue_filler
from playlister.store import database


def ids(mpd):
    return {song["id"] for song in mpd.playlistinfo()}


def test_it_waits_for_the_listener_to_play_and_after_a_clear(room, caplog):
    assert room.switch_on() == []
    assert "playing nothing" in caplog.text
    room.put_on("rock/rock0.flac")
    assert len(room.update()) == 3
    room.mpd.clear()
    room.mpd.add("piano")
    assert (room.update(), room.mpd.status()["state"]) == ([], "stop")


def test_with_wait_it_queues_the_seed_but_does_not_start(room):
    assert len(room.switch_on("rock no0", wait=True, ahead=5)) == 6
    assert (queued(room.mpd)[0], room.mpd.status()["state"]) == ("rock/rock0.flac", "stop")


def test_a_seed_takes_its_turn_after_what_is_queued(room, caplog):
    room.mpd.add("piano")
    hold(room.mpd, 0)
    room.switch_on("rock no0")
    assert "after the 5 songs" in caplog.text
    assert [name[:4] for name in room.listen(9)] == ["pian"] * 6 + ["rock"] * 3


def test_it_removes_its_own_old_picks_but_never_the_listeners_songs(room, monkeypatch):
    monkeypatch.setattr(queue_filler, "KEPT_BEHIND", 4)
    room.put_on("rock/rock0.flac")
    room.switch_on()
    # The very song that the radio has queued too.
    theirs = {room.mpd.currentsong()["id"], room.mpd.addid(room.upcoming[1], 3)}
    room.update()
    for _ in range(20):
        room.skip()
    assert theirs <= ids(room.mpd)
    assert len(ids(room.mpd) - theirs) == 4 + 1 + 3


def test_a_full_queue_makes_room_or_is_one_warning(room, caplog):
    for _ in range(193):
        room.mpd.add("stranger.flac")
    room.put_on("rock/rock0.flac")
    theirs = ids(room.mpd)
    room.switch_on()
    room.listen(10)
    assert (len(room.upcoming), theirs <= ids(room.mpd), caplog.text) == (3, True, "")
    room.mpd.clear()
    for _ in range(200):
        room.mpd.add("rock/rock0.flac")
    hold(room.mpd, 199)
    assert (room.update(), caplog.text.count("queue is full")) == ([], 1)


def test_it_carries_on_when_skipping_outruns_it(room):
    room.switch_on("rock no0")
    for _ in range(2):  # the second time, before it has even seen the player start
        for _ in range(4):
            room.mpd.next()
        assert room.mpd.status()["state"] == "stop"
        room.radio.update()
    assert (room.mpd.status()["song"], len(set(queued(room.mpd)))) == ("8", 12)


@pytest.mark.parametrize("mode", ["consume", "random", "repeat"])
def test_mpds_modes(room, mode):
    getattr(room.mpd, mode)(1)
    room.switch_on("rock no0")
    assert len(set(room.listen(10))) == 10


def test_after_mpds_restart_an_old_id_is_not_taken_for_its_own(room, server):
    def restart():
        server.stop()
        os.remove(server.home / "mpd.state")
        server.start()
        room.mpd = server.client()

    restart()
    room.switch_on("rock no0")
    picks = room.mpd.playlistinfo()
    restart()
    assert [room.mpd.addid(song["file"]) for song in picks] == [song["id"] for song in picks]
    hold(room.mpd, 0)
    room.reconnect()
    room.skip()
    assert queued(room.mpd)[:4] == [song["file"] for song in picks]
    assert len(room.upcoming) == 3


def test_tracks_that_mpd_lacks_are_left_out_and_new_ones_are_noticed(room, server, db, tmp_path):
    room.switch_on("rock no0", only=Filters(not_genre=["piano", "rock"]))
    write_audio(tmp_path / "elsewhere" / "outsider.flac", tune(3, 2))
    with Library(db) as library:
        library.index([tmp_path / "elsewhere", server.music], jobs=1)
    with database.writer_lock(db):  # as while `index` runs
        assert len(set(room.listen(14))) == 14
    assert "stranger.flac" in queued(room.mpd)


def test_it_stops_if_mpd_has_none_of_the_music(room, db, tmp_path):
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute("UPDATE files SET path = CAST(id || '.mp3' AS BLOB)")
    with pytest.raises(PlaylisterError, match="knows none"):
        room.switch_on("rock no0")


def test_it_outlasts_a_disk_that_is_unplugged(room, db, caplog):
    def set_missing(missing):
        with closing(sqlite3.connect(db)) as connection, connection:
            connection.execute("UPDATE files SET missing = ?", [missing])

    room.switch_on("rock no0")
    set_missing(True)
    room.listen(2)
    assert (len(room.upcoming), caplog.text.count("no tracks with sound")) == (1, 1)
    set_missing(False)
    assert len(room.update()) == 2


def test_a_read_only_library_is_one_warning_and_no_repeats(room, db, monkeypatch, caplog):
    connect, before = database._connect, db.read_bytes()
    # File modes would not stop root, whom CI runs as.
    monkeypatch.setattr(database, "_connect", lambda p, mode: connect(p, mode.replace("rw", "ro")))
    room.mpd.consume(1)  # so that the queue remembers nothing either
    room.switch_on("rock no0")
    heard = room.listen(20)
    assert (len(set(heard)), caplog.text.count("read-only"), db.read_bytes()) == (20, 1, before)
