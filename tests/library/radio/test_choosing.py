"""What the radio plays, and how it answers the listener."""

import sqlite3
import time
from contextlib import closing

import pytest
from mpd_server import hold, queued

from playlister import Filters, Library
from playlister.store import history
from playlister.store.database import Database


def styles(names):
    return {name.partition("/")[0] for name in names}


def test_it_starts_on_the_seed_and_plays_the_playlists_chain(room, db):
    room.switch_on("piano no0", artist_gap=2)
    with Library(db) as library:
        chain = [match.track.path.name for match in library.playlist("piano no0", 8)]
    assert [name.partition("/")[2] for name in room.listen(8)] == chain
    assert len(room.upcoming) == 3


def test_it_can_stay_near_its_seed(room, db):
    room.switch_on("piano no0", mode="radius")
    with Library(db) as library:
        nearest = [match.track.path.name for match in library.similar("piano no0", 9)]
    assert [name.partition("/")[2] for name in room.listen(10)[1:]] == nearest


def test_filters_hold_and_can_start_it(room):
    room.switch_on(only=Filters(genre=["rock", "piano"]), unlike=["rock no1"])
    heard = room.listen(14)
    assert styles(heard) == {"rock", "piano"}
    assert "rock/rock1.flac" not in heard


def test_a_sound_starts_it_among_the_best_fits_whatever_is_playing(room, db):
    with Library(db) as library:
        best = [track.path.name for track in library.tracks(sounds="rock")[:10]]
        room.put_on(library.tracks(sounds="rock")[-1].path.as_posix().partition("music/")[2])
    room.switch_on(sounds=["rock"])
    assert {name.partition("/")[2] for name in room.upcoming} <= set(best)


@pytest.mark.parametrize("mode", ["chain", "radius"])
@pytest.mark.parametrize("how", ["now", "next", "last"])
def test_it_follows_a_song_that_the_listener_picks(room, mode, how):
    room.switch_on("piano no0", mode=mode)
    if how == "now":
        room.put_on("rock/rock0.flac", 1)
    else:
        room.mpd.addid("rock/rock0.flac", 1 if how == "next" else 4)
    room.update()
    heard = room.listen(8)
    assert styles(heard[heard.index("rock/rock0.flac") :][:4]) == {"rock"}


def test_nothing_repeats_until_the_library_runs_short_even_after_a_restart(room):
    room.switch_on("piano no0")
    heard = room.listen(9)
    heard.append(room.current)
    room.mpd.clear()
    room.switch_on("piano no0")
    heard += room.listen(40)
    assert len(set(heard[:24])) == 24
    assert all(name not in heard[max(0, n - 16) : n] for n, name in enumerate(heard))


def test_what_played_over_a_week_ago_is_free_again(room, db):
    room.switch_on("piano no0")
    first = room.listen(4)
    room.mpd.clear()
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute("UPDATE plays SET time = time - 8 * 86400")
    room.switch_on("piano no0")
    assert queued(room.mpd) == first


def test_an_early_skip_steers_away_and_is_no_lasting_dislike(room, db):
    room.switch_on("piano no0")
    assert styles(room.upcoming) == {"piano"}
    room.skip()
    assert len(room.upcoming) == 3
    assert styles(room.upcoming) != {"piano"}
    with Library(db) as library:
        assert library.taste().judgements == []


def test_only_an_early_move_forwards_is_a_skip(room, db):
    room.switch_on("piano no0")
    room.listen(1)
    planned = queued(room.mpd)
    hold(room.mpd, 0)  # back to the one before
    room.update()
    room.mpd.stop()
    room.update()
    assert queued(room.mpd) == planned
    hold(room.mpd, 2)
    room.update()
    room.skip()
    assert [skipped for _, skipped in room.history()] == [0, 0, 0, 1, 0]


def test_a_restart_in_the_middle_of_a_song_counts_it_once(room, db):
    room.switch_on("piano no0")
    room.switch_on()
    room.skip()
    assert room.history()[:-1] == [("piano no0", 1)]
    with closing(Database(db)) as opened:
        assert max(tally.last_played for tally in history.tallies(opened).values()) <= time.time()


def test_a_pick_that_the_listener_deletes_stays_out(room):
    room.switch_on("piano no0")
    unwanted = room.upcoming[-1]
    room.mpd.delete(3)
    room.update()
    assert unwanted not in room.listen(8)


def test_a_song_that_the_library_lacks_is_passed_over(room):
    room.put_on("stranger.flac")
    room.switch_on()
    assert len(room.upcoming) == 3  # even with nothing to go by
    room.mpd.clear()
    room.put_on("rock/rock0.flac")
    room.put_on("stranger.flac")
    room.update()
    assert (len(room.upcoming), styles(room.upcoming)) == (3, {"rock"})
