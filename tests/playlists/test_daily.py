"""Choosing a day's mixes, in a made-up library of four well-parted styles."""

from collections import Counter
from datetime import date, datetime, timedelta
from itertools import combinations, pairwise

import numpy as np
import pytest

from playlister.playlists.candidates import CandidatePool
from playlister.playlists.daily import choose_mixes
from playlister.playlists.habits import Habits
from playlister.playlists.options import PlaylistOptions
from playlister.similarity.space import Space
from playlister.store.facts import FACTS

DAY = date(2030, 3, 10)
NOON = datetime(2030, 3, 10, 12).timestamp()


def pool_of(size, conflicts=lambda row, others: others == row):
    """Row n is in style n % 4."""
    random = np.random.default_rng(0)
    points = random.normal(size=(size, 8)) + 12 * np.eye(8)[np.arange(size) % 4]
    facts = np.zeros(size, FACTS)
    facts["place"] = random.permutation(size)
    facts["artist"] = 1 + np.arange(size) % 100
    space = Space(points.astype(np.float32))
    return CandidatePool(space, facts, PlaylistOptions(), np.ones(size, bool), conflicts)


def days(pool, habits, number, count=None, length=None):
    return [choose_mixes(pool, habits, DAY + timedelta(n), count, length) for n in range(number)]


def rows_of(made):
    return [row for mix in made.mixes for row in mix]


def test_each_mix_keeps_its_style_while_its_tracks_change():
    week = days(pool_of(800), Habits.unknown(800), 7, 4, 10)
    for made in week:
        assert (len(set(rows_of(made))), made.discovery) == (40, False)
    for number in range(4):
        assert len({row % 4 for made in week for row in made.mixes[number]}) == 1
    for one, other in combinations(week, 2):
        assert set(rows_of(one)).isdisjoint(rows_of(other))


def test_a_shift_gives_other_mixes_when_its_turn_comes_again():
    pool, habits = pool_of(2000), Habits.unknown(2000)
    first, again, later = (choose_mixes(pool, habits, DAY + timedelta(n), 4, 10) for n in (0, 0, 7))
    assert first == again
    assert len(set(rows_of(first)) & set(rows_of(later))) < 20


@pytest.mark.parametrize("size", [4, 12, 61])
def test_a_small_library_gives_shorter_mixes_rather_than_the_same(size):
    for one, other in pairwise(days(pool_of(size), Habits.unknown(size), 3)):
        assert list(map(len, one.mixes)) == [size // 4] * 2
        assert set(rows_of(one)).isdisjoint(rows_of(other))


def test_a_length_that_is_asked_for_is_met_and_one_track_is_one_mix():
    assert list(map(len, choose_mixes(pool_of(60), Habits.unknown(60), DAY, 2, 25).mixes)) == [
        25,
        25,
    ]
    assert choose_mixes(pool_of(1), Habits.unknown(1), DAY, None, None).mixes == [[0]]


@pytest.mark.parametrize(("habit", "value"), [("starred", 1), ("ratings", 4), ("plays", 3)])
def test_mixes_gather_around_favourites_and_the_last_is_new(habit, value):
    habits, favourites = Habits.unknown(1200), set(range(1, 400, 4))
    getattr(habits, habit)[list(favourites)] = value
    for made in days(pool_of(1200), habits, 2, 3, 8):
        *familiar, new = made.mixes
        assert (made.discovery, {row % 4 for row in rows_of(made)}) == (True, {1})
        assert len(favourites.intersection(familiar[0] + familiar[1])) >= 4
        assert favourites.isdisjoint(new)


def test_the_last_unheard_track_is_offered_whatever_its_shift():
    habits = Habits.unknown(80)
    habits.plays[1:] = 1
    assert [made.mixes[-1] for made in days(pool_of(80), habits, 2)] == [[0], [0]]


def test_one_star_does_not_make_every_mix_alike():
    habits = Habits.unknown(800)
    habits.starred[2] = True
    first, *others, new = choose_mixes(pool_of(800), habits, DAY, 5, 8).mixes
    assert {row % 4 for row in first + new} == {2}
    assert {row % 4 for mix in others for row in mix} == {0, 1, 3}


def test_the_low_rated_their_copies_and_the_lately_played_are_left_out():
    pool = pool_of(80, lambda row, others: others % 70 == row % 70)
    habits = Habits.unknown(80)
    habits.ratings[:30], habits.starred[0] = np.repeat([1, 2, 3], [5, 5, 20]), True
    habits.last_played[30:50] = NOON - 86400 * np.repeat([0.1, 6, 9], [5, 5, 10])
    assert set(rows_of(choose_mixes(pool, habits, DAY, 1, 80))) == {*range(10, 30), *range(40, 70)}


def test_when_all_has_played_lately_the_longest_rested_return():
    habits = Habits.unknown(40)
    habits.plays[:], habits.last_played[:] = 1, NOON - np.arange(40)
    made = choose_mixes(pool_of(40), habits, DAY, None, None)
    assert (len(made.mixes), made.discovery, min(rows_of(made)) >= 20) == (2, False, True)


def test_no_artist_takes_over_a_mix():
    pool = pool_of(800)
    pool.facts["artist"][pool.space.points[:, 7] > 0] = 999
    for mix in choose_mixes(pool, Habits.unknown(800), DAY, 4, 16).mixes:
        assert max(Counter(pool.facts["artist"][mix].tolist()).values()) <= 3
    pool.facts["artist"] = 1 + np.arange(800) % 4  # unless the style is theirs alone
    for mix in choose_mixes(pool, Habits.unknown(800), DAY, 4, 16).mixes:
        assert len({row % 4 for row in mix}) == 1


def test_a_track_that_is_always_skipped_comes_up_less_often():
    habits = Habits.unknown(16)
    habits.skips[:8], habits.plays[4:8] = 4, 1
    month = days(pool_of(16), habits, 30, 1, 16)
    counts = np.bincount([row for made in month for row in rows_of(made)])
    assert 10 < counts[:4].sum() < 50  # one day in four
    assert counts[4:].tolist() == [30] * 12


def test_mixes_go_by_style_rather_than_by_other_traits():
    pool, rows = pool_of(400), np.arange(400)
    traits, styles = np.eye(2)[rows % 2] * 0.8, np.eye(2)[rows // 2 % 2] * 0.6
    pool.space = Space(np.hstack([traits, styles]).astype(np.float32), style_axes=2)
    pool.space.points += np.random.default_rng(0).normal(0, 0.01, (400, 4)).astype(np.float32)
    mixes = choose_mixes(pool, Habits.unknown(400), DAY, 2, 80).mixes
    assert sorted([*{row // 2 % 2 for row in mix}] for mix in mixes) == [[0], [1]]
