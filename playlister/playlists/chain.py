"""Greedy playlists: each next track is the cheapest unplayed one, and the mode sets the costs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import repeat

import numpy as np

from playlister.arrays import Bools, Floats
from playlister.playlists.anchor import Anchor
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.options import PlaylistOptions

# At a variety of 1, the pick is on average this many places down the ranking.
_VARIETY_PLACES = 10


def grow(pool: CandidatePool, opening: Sequence[int], anchor: Anchor | None = None) -> list[int]:
    """The rows of a playlist that begins with `opening`, which by default is also its seed."""
    anchor = anchor or Anchor.at_start([opening], opening)
    seeds = list(dict.fromkeys(row for seed in anchor.seeds for row in seed))
    options, space = pool.options, pool.space
    played = list(opening)
    seconds = pool.seconds(played)
    free = pool.allowed.copy()
    free[played] = False
    # A seed that is among the rows before will not play again, so the chain goes on from those.
    earlier = set(pool.before)
    heard = [*pool.before, *(row for row in played if row not in earlier)]
    skips = _skips(options)

    # One seed only starts a chain. Several would be forgotten but for a pull towards them all.
    standing = pool.aversion
    is_pulled_chain = options.mode == "chain" and (len(seeds) > 1 or heard[-1] != played[-1])
    if options.mode == "radius" or is_pulled_chain:
        standing = standing + space.mean_squared_from(np.array(seeds))
    needs_steps = options.mode == "chain" or options.max_step is not None

    while not options.is_filled_by(len(played), seconds):
        last = heard[-1]
        steps = space.squared_from(last) if needs_steps else standing
        if options.mode == "anchor":
            cost: Floats = standing + anchor.costs(space, last)
        else:
            cost = standing + steps if options.mode == "chain" else standing
        if options.harmonic:
            cost = cost + pool.key_cost(last, slice(None))
        in_reach = True if options.max_step is None else steps <= min(options.max_step, 1e9) ** 2
        skip = next(skips)

        while (candidates := pool.whole_if_any(free) & in_reach).any():
            row = _pick(pool, cost, _lawful(pool, candidates, heard), skip)
            free[row] = False
            # Copies are costly to tell, so only a track that is about to play is checked.
            if not pool.has_conflict(row, [*heard, *pool.unlike]):
                break
        else:
            break
        played.append(row)
        heard.append(row)
        anchor = anchor.after([row])
        seconds += pool.seconds([row])
    return played


def most_typical(pool: CandidatePool, candidates: Bools) -> int:
    """The track to open with when none was named: the nearest to all the candidates."""
    candidates = pool.whole_if_any(candidates)
    cost = pool.aversion + pool.space.mean_squared_from(np.flatnonzero(candidates))
    return _pick(pool, cost, candidates, next(_skips(pool.options)))


def _skips(options: PlaylistOptions) -> Iterator[int]:
    """How many better tracks to pass over, at each step."""
    if not options.variety:
        return repeat(0)
    random = np.random.default_rng(options.random_seed)
    return (int(random.exponential(_VARIETY_PLACES * options.variety)) for _ in repeat(None))


def _lawful(pool: CandidatePool, candidates: Bools, played: list[int]) -> Bools:
    """The candidates that keep the rules; a rule that none of them keeps is passed over."""
    for keeps in pool.rules.keepers(played):
        if (narrowed := candidates & keeps).any():
            candidates = narrowed
    return candidates


def _pick(pool: CandidatePool, cost: Floats, candidates: Bools, skip: int) -> int:
    """The cheapest candidate after `skip` cheaper ones. There must be a candidate."""
    cost = np.where(candidates, cost, np.inf)
    skip %= int(np.count_nonzero(candidates))
    wanted = np.partition(cost, skip)[skip] if skip else cost.min()
    tied = np.flatnonzero(np.abs(cost - wanted) <= pool.space.rounding)
    return int(pool.in_fixed_order(tied)[0])


def chained(pool: CandidatePool, first: int) -> list[int]:
    """A plain chain from one row, for putting tracks that are already chosen in order."""
    return grow(replace(pool, options=replace(pool.options, mode="chain")), [first])
