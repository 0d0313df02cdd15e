"""The default mode, on made-up points: small steps that do not wander off."""

from dataclasses import replace

import numpy as np
import pytest

from playlister.playlists.anchor import Anchor
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.chain import grow
from playlister.playlists.endless import EndlessChain, reluctance
from playlister.playlists.fragments import find_fragments
from playlister.playlists.habits import Habits
from playlister.playlists.journey import journey
from playlister.playlists.options import PlaylistOptions
from playlister.playlists.plan import Plan, Start
from playlister.similarity.space import Space
from playlister.store.facts import FACTS


def pool_of(points, style_axes=0, **options):
    facts = np.zeros(len(points), FACTS)
    facts["place"], facts["duration"] = np.arange(len(points)), 200
    space = Space(np.asarray(points, np.float32), style_axes=style_axes)
    everything = np.ones(len(points), bool)
    return CandidatePool(
        space, facts, PlaylistOptions(**options), everything, lambda row, rows: rows == row
    )


def cloud(count, dimensions=6):
    return np.random.default_rng(0).normal(size=(count, dimensions))


def test_each_track_has_the_least_step_plus_pull():
    points = cloud(80)
    squared, expected = ((points[:, None] - points) ** 2).sum(axis=2), [5]
    while len(expected) < 30:
        cost = squared[expected[-1]] + squared[5] / 2 + squared[expected].mean(axis=0) / 2
        cost[expected] = np.inf
        expected.append(int(cost.argmin()))
    assert grow(pool_of(points, length=30), [5]) == expected


def test_it_ends_nearer_than_a_chain_and_steps_less_than_a_radius():
    points, endings, steps = cloud(2000), {}, {}
    for mode in ("anchor", "chain", "radius"):
        lists = np.array([grow(pool_of(points, mode=mode), [seed]) for seed in range(20)])
        endings[mode] = np.linalg.norm(points[lists[:, 15:]] - points[lists[:, :1]], axis=2).mean()
        steps[mode] = np.linalg.norm(np.diff(points[lists], axis=1), axis=2).mean()
    assert endings["anchor"] < 0.75 * endings["chain"]
    assert steps["anchor"] < 0.75 * steps["radius"]


def test_it_keeps_the_seeds_style_rather_than_its_other_traits():
    angles = np.array([[0, 0], [0, 0.6], [0.7, 0]])  # of the descriptor, and of the style
    points = np.stack([np.cos(angles), np.sin(angles)], axis=2).reshape(3, 4) / np.sqrt(2)
    assert grow(pool_of(points, length=2), [0]) == [0, 1]
    assert grow(pool_of(points, style_axes=2, length=2), [0]) == [0, 2]


@pytest.mark.parametrize("is_radio", [False, True])
def test_a_long_playlist_widens_slowly(is_radio):
    points = cloud(3000, 4)
    pool, anchor = pool_of(points, length=300), Anchor.at_start([[0]], [0])
    rows = [0] if is_radio else grow(pool, [0])
    while len(rows) < 300:
        picks = EndlessChain().carry_on(pool, rows, [], anchor, 1)
        rows, anchor = rows + picks, anchor.after(picks)
    ranks = np.linalg.norm(points - points[0], axis=1).argsort().argsort()[rows]
    assert all(ranks[:count].max() < 4 * count for count in (50, 150, 300))


@pytest.mark.parametrize("size", [{"length": 22}, {"minutes": 22 * 200 / 60}])
def test_two_seeds_of_different_kinds_each_get_half(size):
    points = cloud(400) + 4 * np.eye(6)[np.arange(400) % 4]
    starts = [Start("track", "", [0]), Start("track", "", [1])]
    kinds = [row % 4 for row in Plan(pool_of(points, **size), starts).rows()]
    assert kinds[:12] == [0] + [1] * 11
    assert kinds[14:] == [0] * 8


@pytest.mark.parametrize(
    ("durations", "fragments"),
    [
        ([240, 200, 31, 24, 4], [24, 4]),
        ([30] * 5 + [4] * 9, [4] * 9),
        ([5, 4, 6], []),
        ([30] * 30 + [400], []),
    ],
)
def test_a_fragment_is_short_beside_the_librarys_tracks(durations, fragments):
    durations = np.array(durations, float)
    assert durations[find_fragments(durations)].tolist() == fragments


def test_fragments_play_only_once_no_whole_track_is_left():
    def with_fragments(**options):
        return replace(pool_of(np.arange(8)[:, None], **options), fragments=np.array([1, 2, 4]))

    assert grow(with_fragments(length=6), [0]) == [0, 3, 5, 6, 7, 4]
    assert journey(with_fragments(length=5), [0], 7) == [0, 3, 5, 6, 7]
    assert len({1, 2, 4}.intersection(journey(with_fragments(length=6), [0], 7))) == 1
    assert Plan(with_fragments(length=1), [Start("album", "", [1, 2, 3])]).rows() == [3]
    anchor = Anchor.at_start([[0]], [0])
    assert EndlessChain().carry_on(with_fragments(), [0, 3, 5, 6], [7], anchor, 1) == [3]
    assert EndlessChain().carry_on(with_fragments(), [], [0, 3, 5, 6, 7], anchor, 1) == [4]


@pytest.mark.parametrize(("skips", "plays", "follower"), [(2, 0, 1), (3, 0, 2), (9, 1, 1)])
def test_the_radio_puts_off_a_track_that_is_always_skipped(skips, plays, follower):
    pool, habits = pool_of(np.arange(20)[:, None], length=2), Habits.unknown(20)
    habits.skips[1], habits.plays[1] = skips, plays
    assert grow(replace(pool, pull=reluctance(pool, habits)), [0]) == [0, follower]


@pytest.mark.parametrize("into_turn", [100, 101, 150])
def test_a_long_turn_remembers_its_latest_hundred_tracks(into_turn):
    space = pool_of(cloud(200)).space
    anchor = Anchor.at_start([[0], [1]], [0, 1], turn=300).after(range(2, 2 + into_turn))
    followers = [1, *range(into_turn - 98, into_turn + 2)]
    expected = Anchor([[1]], followers, 1).costs(space, 5)
    np.testing.assert_allclose(anchor.costs(space, 5), expected)


def test_a_journey_passes_through_only_one_of_two_copies():
    places = [0, 1, 2, 2.01, 3, 4, 9]
    pool = replace(
        pool_of([[place, 0] for place in places], length=6),
        conflicts=lambda row, rows: (rows == row) | (np.isin(rows, (2, 3)) & (row in (2, 3))),
    )
    rows = journey(pool, [0], 5)
    assert len(rows) == 6
    assert len({2, 3} & set(rows)) == 1
