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
_WORK = 1e7  # the most (path, next track) pairs to weigh in all; it sets the beam's width
_WIDEST_BEAM = 200
_APPROACHES_A_HOP, _APPROACHES_IN_ALL = 3, 1200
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
    # Conflicts are costly to find and rare, so at first only those with the ends are looked for.
    for checked in (len(ends), len(rows)):
        conflicts = np.eye(len(rows), dtype=bool)
        for place, row in enumerate(rows[:checked]):
            conflicts[place, place:] |= pool.conflicts(row, rows[place:])
        found = _search(pool, rows, conflicts | conflicts.T, len(opening), length - len(ends))
        if not any(pool.has_conflict(row, found[:place]) for place, row in enumerate(found)):
            break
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

    def extended(sources: Ints, targets: Ints) -> tuple[Floats, Floats]:
        """The largest step and the burden of each source path, were it to go on to its target.

        `sources` has shape (len(targets), paths for each), and so have the results.
        """
        across = np.arange(len(targets))[:, np.newaxis]
        steps = cost[paths[:, -1][sources], targets[:, np.newaxis]]
        clashes = pool.rules.clashes(rows[paths], rows[targets])[sources, across]
        added = broken_rule * clashes + _TOTAL_WEIGHT / (hops + 1) * steps
        return np.maximum(largest[sources], steps), burden[sources] + added

    everywhere, approaches = np.arange(len(rows)), _approaches(cost, hops)
    sources = np.zeros((len(rows), 1), int)  # the paths that may go on to each track, or -1
    for _ in range(hops):
        next_largest, next_burden = extended(sources, everywhere)
        is_open = (sources >= 0) & ~barred[sources, everywhere[:, np.newaxis]]
        score = np.where(is_open, next_largest + next_burden, np.inf)
        best = np.argpartition(score, min(width, score.shape[1]) - 1, axis=1)[:, :width]
        target, rank = np.nonzero(np.isfinite(np.take_along_axis(score, best, axis=1)))
        if not len(target):
            break
        chosen = target, best[target, rank]
        largest, burden, source = next_largest[chosen], next_burden[chosen], sources[chosen]
        paths = np.column_stack([paths[source], target])
        barred = barred[source] | conflicts[target]
        ending_at = np.full(best.shape, -1)
        ending_at[target, rank] = np.arange(len(paths))
        sources = ending_at[approaches].reshape(len(rows), -1)

    winner = np.add(*extended(np.arange(len(paths))[np.newaxis], np.array([goal]))).argmin()
    return [int(row) for row in rows[[*paths[winner], goal]]]


def _approaches(cost: Floats, hops: int) -> Ints:
    """For each track, the nearest ones, which are all that a path may reach it from.

    A journey of few hops needs long steps, and one of many uses its neighbours up. Both get more.
    """
    count = max(_APPROACHES_A_HOP * hops, _APPROACHES_IN_ALL // max(hops, 1))
    count = min(count, len(cost))
    return np.sort(np.argpartition(cost.T, count - 1, axis=1)[:, :count])
