"""Files that MPD's database lists but that it cannot open, from one song to the whole disk."""

import shutil
from contextlib import suppress

import pytest
from mpd import CommandError
from mpd_server import queued, update, wait_for

from playlister import Filters, Library
from playlister.library.radio import playable, retry
from playlister.library.radio.playback import Stop, cause_of_stop
from playlister.players.mpd.player import Mpd
from playlister.players.mpd.snapshot import Snapshot, Status
from playlister.players.mpd.songs import Song


@pytest.fixture
def disk(server, tmp_path):
    """Takes files or folders away, and puts them back."""

    class Disk:
        def __init__(self):
            self.away = []

        def take(self, *names):
            for name in names:
                self.away.append(name)
                shutil.move(server.music / name, tmp_path / name.replace("/", "-"))

        def take_all(self):
            self.take(*(path.name for path in server.music.iterdir()))

        def restore(self):
            while self.away:
                name = self.away.pop()
                shutil.move(tmp_path / name.replace("/", "-"), server.music / name)

    yield (disk := Disk())
    disk.restore()
    update(server.client())


def skip_until_it_stops(room):
    with suppress(CommandError):
        room.mpd.next()
    wait_for(lambda: [room.mpd.status()["state"] for _ in range(5)] == ["stop"] * 5)


def test_a_missing_track_is_never_queued_and_is_one_warning(room, disk, caplog):
    disk.take("piano/piano1.flac")
    room.switch_on("piano no0")
    room.radio._station.forget_unplayable()  # as after an update of MPD's database
    assert "piano/piano1.flac" not in room.listen(12)
    assert caplog.messages == ["MPD cannot open piano/piano1.flac, so it is passed over"]


@pytest.mark.parametrize("consume", [0, 1])
def test_a_pick_that_vanishes_is_no_play_and_no_skip(room, disk, caplog, consume):
    room.mpd.consume(consume)
    room.switch_on("piano no0")
    lost, following, last = room.upcoming
    disk.take(lost)
    room.mpd.seekcur(5)
    room.radio.update()
    with suppress(CommandError):
        room.mpd.next()
    wait_for(lambda: room.current == following and "audio" in room.mpd.status())
    room.update()
    assert (room.current, room.upcoming[0], len(room.upcoming)) == (following, last, 3)
    assert room.history() == [("piano no0", 0), (room.mpd.currentsong()["title"], 0)]
    assert caplog.messages == [f"MPD cannot open {lost}, so it is passed over"]


def test_a_player_that_stops_at_a_missing_song_goes_on_with_the_next(room, disk, caplog):
    room.switch_on("piano no0")
    lost = room.upcoming[-1]
    disk.take(lost)
    with suppress(CommandError):
        room.mpd.seek(3, 1)
    wait_for(lambda: room.mpd.status()["state"] == "stop")
    room.mpd.add("rock/rock0.flac")
    assert room.current == lost
    room.update()
    assert (room.current, len(room.upcoming)) == ("rock/rock0.flac", 3)
    assert [title for title, _ in room.history()] == ["piano no0", "rock no0"]
    assert caplog.messages == [f"MPD cannot open {lost}, so it is passed over"]


@pytest.mark.parametrize("consume", [0, 1])
def test_it_waits_for_the_disk_and_then_carries_on(room, disk, caplog, consume):
    room.mpd.consume(consume)
    room.switch_on("piano no0")
    disk.take_all()
    skip_until_it_stops(room)
    for _ in range(10):
        assert room.update() == []
    assert (caplog.text.count("waiting for its disk"), len(caplog.messages)) == (1, 4)
    room.radio.wait()  # for the events so far
    room.radio.wait()  # and this returns only by the clock
    disk.restore()
    assert (len(room.update()), room.mpd.status()["state"]) == (4, "pause")
    assert [skipped for _, skipped in room.history()] == [0, 0]
    assert len(set(room.listen(16))) == 16


def test_a_queue_that_is_cleared_while_the_disk_is_away_stays_empty(room, disk):
    room.switch_on("piano no0")
    disk.take_all()
    skip_until_it_stops(room)
    room.update()
    room.mpd.clear()
    room.update()
    disk.restore()
    assert (room.update(), queued(room.mpd)) == ([], [])


def test_it_outlasts_an_update_of_mpds_database_while_the_disk_is_away(room, disk):
    room.switch_on("piano no0")
    disk.take_all()
    skip_until_it_stops(room)
    room.update()
    update(room.mpd)
    wait_for(lambda: not queued(room.mpd))
    room.update()
    disk.restore()
    update(room.mpd)
    room.radio.wait()
    assert (len(room.update()), room.mpd.status()["state"]) == (4, "pause")


def test_it_can_be_started_before_the_disk_is_there(room, disk):
    disk.take_all()
    assert room.switch_on("piano no0") == []
    disk.restore()
    assert (len(room.update()), room.mpd.status()["state"]) == (4, "pause")


def test_it_finds_the_far_tracks_when_all_the_near_ones_are_away(room, disk, monkeypatch):
    monkeypatch.setattr(playable, "_MOST_UNOPENED", 2)
    room.put_on("piano/piano0.flac")
    disk.take("piano", "ambient", "techno")
    room.switch_on()
    assert [name[:4] for name in room.upcoming] == ["rock"] * 3


def test_songs_that_open_but_never_play_do_not_race_through_the_library(room, disk, monkeypatch):
    monkeypatch.setattr(Mpd, "can_open", lambda *_: True)
    monkeypatch.setattr(retry, "_SHORTEST_SECONDS", 20)
    disk.take_all()
    room.switch_on("piano no0", ahead=1)
    for _ in range(12):
        wait_for(lambda: room.mpd.status()["state"] == "stop")
        room.radio.update()
    assert (len(queued(room.mpd)) <= 2 * 6, room.history()) == (True, [])


def test_the_intervals_grow_to_half_a_minute_however_often_it_tries(monkeypatch):
    now, timer, intervals = 100.0, retry.RetryTimer(), []
    monkeypatch.setattr(retry.time, "monotonic", lambda: now)
    for _ in range(13):
        for _ in range(5):
            timer.failed()
        intervals.append(timer.seconds_left())
        now += intervals[-1]
    assert intervals[:5] == [1, 1, 1, 1.5, 2.25]
    assert (sorted(intervals), intervals[-1]) == (intervals, 30)
    timer.succeeded()
    timer.failed()
    assert timer.seconds_left() == 1


def test_it_follows_a_library_that_is_deleted_and_made_again(room, server, db, caplog, no_workers):
    room.mpd.consume(1)  # so that the queue remembers nothing either
    room.switch_on("rock no0", ahead=1)
    before = [*room.listen(1), room.current]
    db.unlink()
    room.mpd.seekcur(5)
    room.radio.update()
    room.mpd.next()
    assert (room.update(), caplog.text.count("no library at")) == ([], 1)
    before.append(room.current)
    with Library(db) as library:
        library.index(server.music / "rock", jobs=1)
    room.update()
    after = room.listen(4)[1:]
    assert sorted(before + after) == [f"rock/rock{number}.flac" for number in range(6)]


def test_an_error_that_mpd_has_played_past_does_not_undo_the_listeners_stop():
    def snapshot(state, **more):
        song = Song("a.flac", id=1, position=0)
        return Snapshot(Status(state, song, length=1, **more), tail=[song])

    error = "Failed to decode /music/b.flac"
    stopped = snapshot("stop", error=error)
    assert cause_of_stop(snapshot("play", is_open=True, error=error), stopped) is None
    assert cause_of_stop(snapshot("play", is_open=True), stopped) is Stop.BAD_SONG
    again = "Failed to decode /music/a.flac"  # the current song, which the listener went back to
    playing = snapshot("play", is_open=True, error=again)
    assert cause_of_stop(playing, snapshot("stop", error=again)) is Stop.BAD_SONG
    assert cause_of_stop(snapshot("play"), snapshot("stop", error="Failed to open output")) is None


def test_it_tries_again_at_once_when_only_missing_files_are_left(room, disk):
    room.switch_on("rock no0", only=Filters(genre="rock"), ahead=1)
    disk.take(*{f"rock/rock{number}.flac" for number in range(6)} - {*room.upcoming})
    room.skip()
    assert room.upcoming == []
    disk.restore()
    assert len(room.update()) == 1


def test_a_disk_that_is_away_for_a_moment_costs_no_track(room, disk, monkeypatch, caplog):
    def can_open(player, song):
        tried.append(song.name)
        if len(tried) == 10:
            disk.restore()
        return really_opens(player, song)

    tried, really_opens = [], Mpd.can_open
    room.put_on("piano/piano0.flac")
    monkeypatch.setattr(Mpd, "can_open", can_open)
    disk.take_all()
    room.switch_on()
    assert (len(room.upcoming), caplog.messages) == (3, [])
    assert set(tried[:5]) <= set(room.listen(24))
