"""The order in which a station uses tracks again, once few are left. No player is needed."""

from contextlib import closing

import numpy as np
import pytest

from playlister import Filters
from playlister.config import load_config
from playlister.library import playlist
from playlister.library.file import LibraryFile
from playlister.library.radio.settings import RadioSettings
from playlister.library.radio.station import Station
from playlister.playlists.options import PlaylistOptions


@pytest.fixture
def make_station(db):
    with closing(LibraryFile(db, load_config())) as file:

        def make(**filters):
            options = PlaylistOptions(artist_gap=0)
            return Station(file, RadioSettings(seeds=[], options=options, only=Filters(**filters)))

        yield make


def digests(picks):
    return [pick.audio for pick in picks]


@pytest.mark.parametrize("filters", [{}, {"genre": "rock"}])
@pytest.mark.parametrize("is_in_queue", [False, True])
def test_what_may_have_played_unseen_waits_for_the_older_half(make_station, filters, is_in_queue):
    station = make_station(**filters)
    fitting = digests(station.sample(24, []))
    station.decline(digests(make_station().sample(24, fitting)))
    station.decline(fitting)
    first, *older = fitting[: len(fitting) // 2]
    station.withdraw([] if is_in_queue else [first])
    behind = [first] if is_in_queue else []
    assert first not in digests(station.pick(len(fitting) // 4, behind, fitting[-1:]))
    assert digests(station.sample(len(older) + 1, [], behind)) == [*older, first]


def test_the_latest_replaced_picks_rest_though_the_earlier_ones_must_return(make_station):
    station = make_station()
    coming, *others = digests(station.sample(24, []))
    station.withdraw(others)
    picks = digests(station.pick(3, [], [coming]))
    assert (len(picks), set(picks) <= set(others[:8])) == (3, True)


def test_a_track_from_anywhere_is_a_fragment_only_if_no_other_is_left(make_station, monkeypatch):
    monkeypatch.setattr(playlist, "find_fragments", lambda lengths: np.arange(len(lengths)) < 10)
    station = make_station()
    whole = digests(station.sample(24, []))
    assert (len(whole), len(station.sample(24, whole))) == (14, 10)


def test_unheard_fragments_do_not_make_heard_tracks_return_early(make_station, monkeypatch):
    monkeypatch.setattr(playlist, "find_fragments", lambda lengths: np.arange(len(lengths)) < 10)
    station = make_station()
    coming, *others = digests(station.sample(24, []))
    heard, replaced = others[:4], others[4:]
    station.decline(heard)
    station.withdraw(replaced)
    picks = digests(station.pick(3, [], [coming]))
    assert (len(picks), set(picks) <= set(replaced)) == (3, True)
