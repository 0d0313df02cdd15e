"""Reorder a playlist to take out its jumps.

A greedy chain uses up a region and then has to leap. This is the travelling salesman's local
search (reversing a stretch, or moving a short one), on steps raised to a high power so that the
largest ones are what it works on.
"""

from collections.abc import Iterator

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.errors import PlaylisterError
from playlister.playlists.candidates import CandidatePool

MAX_TRACKS = 5000
_POWER = 8
_LONGEST_MOVE = 3
_TRIES = 8  # of the best moves at one place, when the very best breaks a rule


def smoothed(
    pool: CandidatePool, playlist: list[int], *, head: int = 1, keep_last: bool = False
) -> list[int]:
    """Reorder all but the first `head` tracks. No rule is broken more, and no step is larger."""
    if len(playlist) > MAX_TRACKS:
        raise PlaylisterError(f"--smooth can reorder up to {MAX_TRACKS} tracks; ask for fewer")
    rows = np.array(playlist)
    count = len(rows)
    steps = pool.space.among(rows).squared_from(np.arange(count))
    # A last, imaginary track at no distance from any other lets the real ending move.
    cost = np.zeros((count + 1, count + 1))
    cost[:count, :count] = pool.step_costs(rows)
    cost = (cost / (cost.max() or 1)) ** _POWER
    order: Ints = np.arange(count if keep_last else count + 1)

    def total(order: Ints) -> float:
        return float(cost[order[:-1], order[1:]].sum())

    def faults(order: Ints) -> Floats:
        real = order[:count]
        largest = steps[real[:-1], real[1:]].max(initial=0)
        return np.array([largest, *pool.rules.breaches(rows[real]).values()])

    limits = faults(order) + pool.space.rounding
    improved = True
    while improved:
        improved = False
        for place in range(head, len(order) - 1):
            for candidate in _better_orders(cost, order, place, head):
                # The sum itself must fall, or rounding in the gains could go round for ever.
                if total(candidate) < total(order) and (faults(candidate) <= limits).all():
                    order, improved = candidate, True
                    break
    return [int(row) for row in rows[order[:count]]]


def _better_orders(cost: Floats, order: Ints, place: int, head: int) -> Iterator[Ints]:
    """Yield cheaper orders that change the step into `place`, the best first."""
    before, first = order[place - 1], order[place]
    lefts, rights = order[:-1], order[1:]  # the two sides of each step
    links = cost[lefts, rights]
    steps = np.arange(len(links))

    # Reverse everything between this step and another.
    change = cost[before, lefts] + cost[first, rights] - links - links[place - 1]
    changes, moves = [np.where(steps == place - 1, 0, change)], [(0, False)]
    # Or lift out a stretch that starts here, and put it into another step either way round.
    for length in range(1, min(_LONGEST_MOVE, len(order) - 1 - place) + 1):
        last, after = order[place + length - 1], order[place + length]
        closing = cost[before, after] - cost[before, first] - cost[last, after]
        elsewhere = (steps < place - 1) | (steps >= place + length)
        for turned, (entry, exit_) in enumerate([(first, last), (last, first)]):
            change = closing + cost[entry, lefts] + cost[exit_, rights] - links
            changes.append(np.where(elsewhere, change, 0))
            moves.append((length, bool(turned)))

    table = np.array(changes)
    table[:, : head - 1] = 0
    gains = np.flatnonzero(table < -1e-9 * links.max())
    for index in gains[np.argsort(table.flat[gains], kind="stable")[:_TRIES]]:
        move, step = divmod(int(index), len(links))
        yield _moved(order, place, step, *moves[move])


def _moved(order: Ints, place: int, step: int, length: int, turned: bool) -> Ints:
    if not length:
        start, end = sorted((place, step + 1))
        return np.concatenate([order[:start], order[start:end][::-1], order[end:]])
    stretch = order[place : place + length]
    rest = np.delete(order, slice(place, place + length))
    target = step + 1 - (length if step > place else 0)
    return np.insert(rest, target, stretch[::-1] if turned else stretch)
