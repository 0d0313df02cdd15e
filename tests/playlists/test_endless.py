"""Endless chains over points on a line, where the right order is plain to see."""

from dataclasses import replace

import numpy as np

from playlister.playlists.anchor import Anchor
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.chain import grow
from playlister.playlists.endless import SKIP_FADES_OVER, EndlessChain, shunning
from playlister.playlists.options import PlaylistOptions
from playlister.similarity.space import Space
from playlister.store.facts import FACTS

FROM_0 = Anchor.at_start([[0]], [0])


def line(count, **changes):
    facts = np.zeros(count, FACTS)
    facts["place"] = np.arange(count)
    space = Space(np.arange(count, dtype=np.float32)[:, np.newaxis])
    pool = CandidatePool(
        space,
        facts,
        PlaylistOptions(mode="chain"),
        np.ones(count, bool),
        lambda row, rows: rows == row,
    )
    return replace(pool, **changes)


def test_the_oldest_return_first_and_what_is_queued_never():
    assert EndlessChain().carry_on(line(8), range(5), [5], FROM_0, 4) == [6, 7, 1, 0]
    assert EndlessChain().carry_on(line(3), [0, 1, 2], [1, 2], FROM_0, 3) == [0]


def test_a_skip_shuns_the_nearest_third_and_fades():
    def next_after(since):
        pool = line(91)
        pool = replace(pool, pull=shunning(pool, {0: since}))
        return EndlessChain().carry_on(pool, [0], [1], FROM_0, 1)[0]

    assert [next_after(0), next_after(SKIP_FADES_OVER - 1), next_after(SKIP_FADES_OVER)] == [
        30, 2, 2,
    ]  # fmt: skip


def test_a_copy_of_a_played_track_is_told_once_and_freed_with_it():
    asked = []

    def mirrored(row, rows):
        asked.append(row)
        return rows // 2 == row // 2

    pool, chain, heard = (
        line(40, conflicts=mirrored, options=PlaylistOptions(mode="radius")),
        EndlessChain(),
        [0],
    )
    for _ in range(19):
        heard += chain.carry_on(pool, heard, [], FROM_0, 1)
    assert (heard, asked) == ([*range(0, 40, 2)], [*range(1, 39)])
    assert chain.carry_on(pool, [0, *heard[2:]], [], FROM_0, 2) == [2, 0]


def test_a_playlist_joins_on_to_the_rows_before_it():
    pool = line(20, options=PlaylistOptions(length=3, mode="chain"), before=[3, 9])
    pool.allowed[[3, 9]] = False
    assert grow(pool, [9]) == [9, 8, 7]
    assert grow(pool, [3]) == [3, 6, 4]  # from the end of the queue, back towards the seed
