"""The listener is quicker than the radio, or acts in the middle of what the radio is doing."""

import pytest
from mpd_server import at_once, hold, pause_once_heard, queued

from playlister.library.radio.queue_filler import QueueFiller
from playlister.library.radio.station import Station
from playlister.players.mpd.player import Mpd
from playlister.players.mpd.watched_queue import WatchedQueue


@pytest.fixture
def interrupt(monkeypatch):
    """Run an action once, just before the radio next calls a method."""

    def before(owner, name, action):
        method = getattr(owner, name)

        def interrupted(self, *arguments):
            monkeypatch.setattr(owner, name, method)
            action(*arguments)
            return method(self, *arguments)

        monkeypatch.setattr(owner, name, interrupted)

    return before


def test_a_song_that_begins_just_as_it_is_being_removed_stays(room, interrupt):
    begun = []

    def begin(song_id):
        begun.append(str(song_id))
        hold(room.mpd, room.mpd.playlistid(song_id)[0]["pos"])

    room.switch_on("piano no0")
    interrupt(WatchedQueue, "remove", begin)
    room.skip()
    assert ([room.mpd.status()["songid"]], len(room.upcoming)) == (begun, 3)


@pytest.mark.parametrize(
    "step", [(Station, "pick"), (WatchedQueue, "add"), (WatchedQueue, "remove")]
)
@pytest.mark.parametrize("consume", [0, 1])
def test_one_more_skip_at_any_step_costs_no_song_and_no_error(
    room, server, interrupt, step, consume
):
    begun = []

    def skip(*_):
        room.mpd.next()
        pause_once_heard(room.mpd)
        begun.append(room.current)

    room.mpd.consume(consume)
    room.switch_on("piano no0")
    interrupt(*step, skip)
    room.skip()
    room.update()
    assert ([room.current], len(room.upcoming), server.errors()) == (begun, 3, [])
    assert len(set(queued(room.mpd))) == len(queued(room.mpd))


def test_it_looks_before_a_removal_so_that_mpd_need_not_refuse_it(room, server, interrupt):
    def begin_the_last_song():
        begun.append(queued(room.mpd)[-1])  # a replaced pick, and the first that is to go
        hold(room.mpd, len(queued(room.mpd)) - 1)

    begun = []
    room.switch_on("piano no0")
    interrupt(QueueFiller, "_remove_unwanted", begin_the_last_song)
    room.skip()
    assert ([room.current], server.errors()) == (begun, [])


def test_a_pick_that_the_listener_deletes_first_leaves_no_error(room, server, interrupt):
    room.switch_on("piano no0")
    interrupt(WatchedQueue, "remove", room.mpd.deleteid)
    room.skip()
    assert (len(room.upcoming), server.errors()) == (3, [])


def test_a_queue_that_is_cleared_while_it_chooses_stays_empty(room, interrupt):
    room.switch_on("piano no0")
    interrupt(Station, "pick", lambda *_: room.mpd.clear())
    room.skip()
    assert queued(room.mpd) == []


@pytest.mark.parametrize("consume", [0, 1])
def test_songs_that_a_burst_passes_are_neither_history_nor_queued_again(room, consume):
    room.mpd.consume(consume)
    room.switch_on("piano no0", mode="radius")
    passed = [room.current, *room.upcoming]
    room.mpd.seekcur(5)  # so that no skip steers the radio away from them
    room.update()
    at_once(room.mpd, *[("next",)] * 4)
    assert room.mpd.status()["state"] == "stop"
    room.update()
    assert room.history() == [("piano no0", 0), (room.mpd.currentsong()["title"], 0)]
    assert not set(passed) & set(room.listen(6))


def test_a_replaced_pick_that_played_between_two_looks_does_not_come_back(room):
    room.switch_on("piano no0", mode="radius")
    _, glimpsed, _ = room.upcoming
    hold(room.mpd, 2)
    hold(room.mpd, 1)
    room.update()
    assert glimpsed not in room.listen(12)


@pytest.mark.parametrize("consume", [0, 1])
@pytest.mark.parametrize(
    "commands",
    [
        [("clear",)],
        [("next",), ("clear",)],
        [("clear",), ("add", "rock")],
        [("stop",)],
        [("stop",), ("random", 1)],
    ],
)
def test_a_player_that_the_listener_stops_stays_stopped(room, consume, commands):
    room.mpd.consume(consume)
    room.switch_on("piano no0")
    room.mpd.pause(0)
    room.radio.update()
    at_once(room.mpd, *commands)
    room.update()
    assert (room.mpd.status()["state"], room.history()) == ("stop", [("piano no0", 0)])


def test_the_song_that_single_mode_pauses_at_has_not_played(room):
    room.switch_on("piano no0")
    at_once(room.mpd, ("single", 1), ("seekcur", 7.8))
    room.radio.update()
    room.mpd.pause(0)
    while (status := room.mpd.status())["song"] != "1" or status["state"] != "pause":
        room.mpd.idle("player")
    room.radio.update()
    room.mpd.seekcur(1)
    room.radio.update()
    assert (room.history(), len(room.upcoming)) == ([("piano no0", 0)], 3)


@pytest.mark.parametrize("mode", ["random", "repeat", "consume"])
def test_going_back_is_no_skip_in_any_mode(room, mode):
    room.switch_on("piano no0")
    room.listen(2)
    getattr(room.mpd, mode)(1)
    room.update()
    room.listen(1)
    room.mpd.previous()
    room.update()
    assert [skipped for _, skipped in room.history()] == [0] * 5


@pytest.mark.parametrize(
    ("consume", "first"),
    [(0, [("consume", 1)]), (0, [("delete", 0), ("play", 0)]), (1, [("random", 1)])],
)
def test_it_carries_on_when_the_player_runs_out_amid_other_changes(room, consume, first):
    room.mpd.consume(consume)
    room.switch_on("piano no0")
    at_once(room.mpd, *first)
    while room.mpd.status()["state"] != "stop":
        room.mpd.next()
    room.update()
    assert (room.mpd.status()["state"], len(room.upcoming)) == ("pause", 3)


def test_picks_that_a_burst_passed_on_its_way_round_are_not_the_first_to_return(room):
    room.switch_on("piano no0")
    room.listen(20)
    room.mpd.repeat(1)
    room.update()
    passed = room.upcoming
    at_once(room.mpd, *[("next",)] * 5, ("repeat", 0))
    hold(room.mpd, 1)
    room.update()
    room.mpd.delete((2,))
    room.update()
    assert not set(passed) & set(room.upcoming)


@pytest.mark.parametrize(
    ("consume", "commands", "state"),
    [
        (0, [("play", 3), ("next",), ("add", "stranger.flac")], "pause"),
        (0, [("shuffle",)], "stop"),
        (1, [("play",), *[("next",)] * 4], "pause"),
        (1, [("delete", 0)], "stop"),
    ],
)
def test_a_stopped_player_that_lost_its_song_restarts_only_if_it_ran_out(
    room, consume, commands, state
):
    room.mpd.consume(consume)
    room.switch_on("piano no0")
    room.mpd.stop()
    room.update()
    at_once(room.mpd, *commands)
    room.update()
    assert room.mpd.status()["state"] == state


def test_running_out_from_the_last_song_is_not_hidden_by_random_mode(room):
    room.switch_on("rock no0")
    hold(room.mpd, 3)
    room.radio._look()  # but it has had no time to top up
    at_once(room.mpd, ("next",), ("random", 1))
    room.update()
    assert room.mpd.status()["state"] == "pause"


@pytest.mark.parametrize("consume", [0, 1])
def test_it_carries_on_if_the_queue_ran_out_while_it_was_cut_off(room, consume):
    room.mpd.consume(consume)
    room.switch_on("piano no0", mode="radius")
    played = queued(room.mpd)
    at_once(room.mpd, *[("next",)] * 4)
    room.reconnect()
    assert room.mpd.status()["state"] == "pause"
    assert not set(played) & {room.current, *room.upcoming}


@pytest.mark.parametrize("commands", [[("stop",)], [("clear",)], [("clear",), ("add", "rock")]])
def test_a_player_that_was_stopped_while_it_was_cut_off_stays_stopped(room, commands):
    room.switch_on("piano no0")
    at_once(room.mpd, *commands)
    room.reconnect()
    assert room.mpd.status()["state"] == "stop"


def test_a_song_of_the_listeners_that_played_unseen_and_was_deleted_does_not_come_back(room):
    room.put_on("piano/piano0.flac")
    for number in range(1, 5):
        room.mpd.add(f"piano/piano{number}.flac")
    room.switch_on(mode="radius")
    at_once(room.mpd, ("play", 3), ("play", 0), ("pause", 1), ("delete", (1,)))
    room.update()
    assert "piano/piano3.flac" not in room.upcoming


def test_a_long_queue_of_the_listeners_does_not_all_count_as_heard(room, monkeypatch):
    declined = []
    monkeypatch.setattr(Station, "decline", lambda _, digests: declined.extend(digests))
    for number in range(40):
        room.mpd.add(f"piano/piano{number % 5}.flac")
    at_once(room.mpd, ("random", 1), ("play", 0), ("pause", 1))
    room.switch_on()
    elsewhere = min({1, 2} - {int(room.mpd.status()["nextsong"])})
    at_once(room.mpd, ("play", elsewhere), ("pause", 1))
    room.update()
    assert len(declined) < 10


def test_a_song_of_the_listeners_that_random_mode_played_unseen_counts_as_heard(room):
    room.switch_on("piano no0")
    room.listen(16)  # so few tracks are left that a song which only rests would return
    room.mpd.random(1)
    room.update()
    names = {song["file"] for song in room.mpd.listall() if "file" in song}
    glimpsed = min(names - {*queued(room.mpd), "stranger.flac"})
    elsewhere = min({0, 1} - {int(room.mpd.status().get("nextsong", -1))})
    song_id = room.mpd.addid(glimpsed)
    at_once(room.mpd, ("playid", song_id), ("play", elsewhere), ("pause", 1))
    room.update()
    at_once(room.mpd, ("random", 0), ("deleteid", song_id))
    room.put_on("piano/piano0.flac")
    room.update()
    assert glimpsed not in room.listen(6)


def test_a_song_that_the_listener_queues_while_it_chooses_is_not_queued_twice(room, interrupt):
    room.mpd.random(1)  # where the listener's songs do not count as coming
    room.put_on("piano/piano0.flac")
    interrupt(QueueFiller, "_add_pick", lambda choice: room.mpd.add(choice.song.name))
    room.switch_on()
    assert len(set(queued(room.mpd))) == len(queued(room.mpd))


def test_songs_that_were_passed_are_remembered_though_mpd_goes_away_just_then(room, interrupt):
    def hang_up(_):
        raise ConnectionResetError

    room.mpd.consume(1)
    room.switch_on("piano no0", mode="radius")
    passed = room.upcoming
    at_once(room.mpd, *[("next",)] * 4)
    interrupt(Mpd, "can_open", hang_up)
    with pytest.raises(ConnectionResetError):
        room.update()
    room.reconnect()
    assert not set(passed) & {room.current, *room.upcoming}
