"""A path of a set length between two tracks, with its largest step as small as can be found.

The exact problem holds the Hamiltonian path, so this is a beam search: after each step it keeps
the best few paths to every track. Among a few dozen tracks the beam is wide enough to be exact
in practice.
"""

from collections.abc import Sequence

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.errors import PlaylisterError
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.options import DEFAULT_LENGTH
from playlister.playlists.smoothing import smoothed

MAX_TRACKS = 500
_CANDIDATES = 600
_WORK = 2e7  # how many (path, next track) pairs to weigh in all; it sets the beam's width
_WIDEST_BEAM = 200
_TOTAL_WEIGHT = 1e-3  # of two paths with the same largest step, the shorter wins


def journey(pool: CandidatePool, opening: Sequence[int], goal: int) -> list[int]:
    """The rows from `opening` to `goal`. There are fewer than asked only if the tracks run out."""
    options = pool.options
    if options.minutes is None:
        return _path(pool, opening, goal, options.length or DEFAULT_LENGTH)

    # The time depends on which tracks are met on the way, so the count is found by trying.
    wanted, tried = 60 * options.minutes, dict[int, list[int]]()
    typical = pool.seconds([*opening, goal]) / (len(opening) + 1)
    while (length := max(len(opening) + 1, round(wanted / typical))) not in tried and len(
        tried
    ) < 6:
        tried[length] = path = _path(pool, opening, goal, min(length, MAX_TRACKS))
        typical = pool.seconds(path) / len(path)
    return min(tried.values(), key=lambda path: abs(pool.seconds(path) - wanted))


def _path(pool: CandidatePool, opening: Sequence[int], goal: int, length: int) -> list[int]:
    if not len(opening) < length <= MAX_TRACKS:
        raise PlaylisterError(f"this journey needs from {len(opening) + 1} to {MAX_TRACKS} tracks")
    ends = [*opening, goal]
    between = _on_the_way(pool, ends, length - len(ends), max(_CANDIDATES, length * 3 // 2))
    rows = np.concatenate([ends, between]).astype(int)
    conflicts = np.array([pool.conflicts(row, rows) for row in rows]) | np.eye(
        len(rows), dtype=bool
    )
    found = _search(pool, rows, conflicts, len(opening), length - len(ends))
    return smoothed(pool, found, head=len(opening), keep_last=True)


def _on_the_way(pool: CandidatePool, ends: list[int], hops: int, count: int) -> Ints:
    """The allowed rows that make the least detour between the last two of `ends`.

    Fragments are among them only as far as whole tracks are too few for the `hops`.
    """
    detour = np.sqrt(pool.space.squared_from(np.array(ends[-2:])).clip(min=0)).sum(axis=0)
    free = pool.allowed.copy()
    free[[*ends, *pool.unlike]] = False
    spare = pool.fragments[free[pool.fragments]]
    free[spare] = False
    free[spare[np.argsort(detour[spare], kind="stable")][: max(0, hops - free.sum())]] = True
    rows = pool.in_fixed_order(np.flatnonzero(free))
    rows = rows[np.argsort((detour + np.sqrt(pool.aversion))[rows], kind="stable")[:count]]
    for row in pool.unlike:
        rows = rows[~pool.conflicts(row, rows)]
    if pool.options.variety:  # leave out up to half, but never so many that the path falls short
        random = np.random.default_rng(pool.options.random_seed)
        keep = max(
            round(len(rows) * (1 - pool.options.variety / 2)), pool.options.length or DEFAULT_LENGTH
        )
        rows = random.permutation(rows)[:keep]
    return rows


def _search(pool: CandidatePool, rows: Ints, conflicts: Bools, goal: int, hops: int) -> list[int]:
    """`rows` holds the opening, then at index `goal` the goal, then the tracks to choose from."""
    cost = np.sqrt(pool.step_costs(rows) ** 2 + pool.aversion[rows])
    broken_rule = 2 * cost.max() + 1  # worse than any step
    width = int(np.clip(_WORK / max(hops, 1) / len(rows) ** 2, 1, _WIDEST_BEAM))

    paths = np.arange(goal)[np.newaxis]
    barred = np.array([conflicts[: goal + 1].any(axis=0)])
    largest: Floats = np.zeros(1)
    burden: Floats = np.zeros(1)

    def extended(targets: Ints) -> tuple[Floats, Floats]:
        """The largest step and the burden of each path, were it to go on to each target."""
        steps = cost[paths[:, -1]][:, targets]
        penalties = broken_rule * pool.rules.clashes(rows[paths], rows[targets])
        added = penalties + _TOTAL_WEIGHT / (hops + 1) * steps
        return np.maximum(largest[:, np.newaxis], steps), burden[:, np.newaxis] + added

    everywhere = np.arange(len(rows))
    for _ in range(hops):
        next_largest, next_burden = extended(everywhere)
        score = np.where(barred, np.inf, next_largest + next_burden)
        best = np.argpartition(score, min(width, len(paths)) - 1, axis=0)[:width]
        rank, target = np.nonzero(np.isfinite(score[best, everywhere]))
        if not len(target):
            break
        source = best[rank, target]
        largest, burden = next_largest[source, target], next_burden[source, target]
        paths, barred = np.column_stack([paths[source], target]), barred[source] | conflicts[target]

    winner = np.add(*extended(np.array([goal]))).argmin()
    return [int(row) for row in rows[[*paths[winner], goal]]]
