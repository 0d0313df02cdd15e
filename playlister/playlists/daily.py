"""A day's mixes, as a function of the date, the library and the listener's habits.

The library is split into shifts that take turns by day, so that no record of earlier mixes is
needed to keep today's apart from them. Each mix then gathers around one lead, which is drawn anew
each day from the same region of the listener's favourites, or else of the library.
"""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.chain import chained
from playlister.playlists.clusters import cluster
from playlister.playlists.habits import Habits
from playlister.playlists.options import DEFAULT_LENGTH
from playlister.playlists.smoothing import smoothed
from playlister.playlists.style_emphasis import with_style_emphasis

_LATELY = timedelta(days=7)
_MOST_MIXES = 6
_MOST_SHIFTS = 7
_REGION_SAMPLE = 4000
_FAMILIAR_SHARE = 1 / 4  # of a mix may be favourites that are there as such
_ARTIST_SHARE = 1 / 8  # of a mix may be by one artist at no cost
# What each further track of theirs costs, as a share of a typical squared distance. It has a limit,
# so that an artist who is alone in a style does not drive the mix out of it.
_REPEAT_COST, _MOST_REPEAT_COST = 0.08, 0.3
_LUCK = 0.15  # in the same unit: the most that chance adds, so that one lead has many mixes
_DISCOVERY_LEADS = 4
_SHORTLIST = 8  # times a mix's length: how far to look for other artists


@dataclass(frozen=True)
class DayOfMixes:
    """The rows of each mix. With `discovery`, the last holds only tracks never yet played."""

    mixes: list[list[int]]
    discovery: bool


def choose_mixes(
    pool: CandidatePool, habits: Habits, day: date, count: int | None, length: int | None
) -> DayOfMixes:
    """No track is in two mixes. `pool` must allow one that is not `habits.unwanted`."""
    # These follow from the library's size alone, so that listening changes no mix's name.
    size = int(pool.allowed.sum())
    count = count or int(np.clip(round(size / (4 * DEFAULT_LENGTH)), 2, _MOST_MIXES))
    shifts = int(np.clip(size // (2 * count * (length or DEFAULT_LENGTH)), 2, _MOST_SHIFTS))

    wanted = pool.whole_if_any(pool.allowed & ~habits.unwanted)
    rested = _rested(_by_odds(pool, wanted, habits.odds, day), habits.last_played, day, count)
    on_duty = rested & ((pool.facts["place"] % shifts) == day.toordinal() % shifts)
    length = length or int(np.clip(on_duty.sum() // count, 1, DEFAULT_LENGTH))
    length = min(length, max(int(rested.sum()) // count, 1))
    free = on_duty if on_duty.sum() >= count * length else rested
    maker = _MixMaker(pool, habits, free.copy(), on_duty, length, day)

    discovery = maker.discovery(rested) if count > 1 else []
    mixes = [*maker.by_region(count - bool(discovery)), discovery]
    return DayOfMixes([mix for mix in mixes if mix], bool(discovery))


def _by_odds(pool: CandidatePool, wanted: Bools, odds: Floats, day: date) -> Bools:
    """Less the tracks that sit this day out, unless that leaves none."""
    present = wanted.copy()
    for row in np.flatnonzero(wanted & (odds < 1)):
        dice = np.random.default_rng([day.toordinal(), pool.facts["place"][row]])
        present[row] = dice.random() < odds[row]
    return present if present.any() else wanted


def _rested(wanted: Bools, last_played: Floats, day: date, count: int) -> Bools:
    """Those not played lately. If that leaves fewer than one a mix, the longer-rested half."""
    rested = wanted & (last_played < (day - date(1970, 1, 1) - _LATELY).total_seconds())
    if rested.sum() < count:
        return wanted & (last_played <= np.median(last_played[wanted]))
    return rested


class _MixMaker:
    """Hands out the `free` rows, those `on_duty` first."""

    def __init__(
        self,
        pool: CandidatePool,
        habits: Habits,
        free: Bools,
        on_duty: Bools,
        length: int,
        day: date,
    ) -> None:
        self._pool, self._free, self._on_duty, self._length = pool, free, on_duty, length
        self._space = with_style_emphasis(pool.space)
        self._unheard, self._unwanted = habits.unheard, np.flatnonzero(habits.unwanted).tolist()
        self._fondness = habits.fondness * pool.allowed
        favourites = pool.in_fixed_order(np.flatnonzero(self._fondness))
        fondest_first = np.argsort(-self._fondness[favourites], kind="stable")
        self._favourites = favourites[fondest_first][:_REGION_SAMPLE]
        self._random = np.random.default_rng(day.toordinal())

    def discovery(self, reserves: Bools) -> list[int]:
        """The unheard tracks closest to any of a few favourites; `reserves` if none is free."""
        if not len(self._favourites):
            return []
        leads = self._draw(self._favourites, _DISCOVERY_LEADS)
        cost = self._space.squared_from(leads).min(axis=0)
        among = self._free if (self._free & self._unheard).any() else reserves
        return self._mix(self._ranked(cost, among & self._unheard))

    def by_region(self, count: int) -> list[list[int]]:
        leads = np.concatenate([self._draw(region, 1) for region in self._regions(count)])
        costs = self._space.squared_from(leads)
        territories = costs.argmin(axis=0) == np.arange(len(leads))[:, np.newaxis]
        familiar = self._on_duty & (self._fondness > 0)

        # Each first claims the best of its territory, so that the last is not left the dregs.
        claims = []
        for cost, territory in zip(costs, territories, strict=True):
            opening = self._ranked(cost, self._free & territory & familiar)
            opening = opening[: round(_FAMILIAR_SHARE * self._length)]
            claim = list(dict.fromkeys(opening + self._ranked(cost, self._free & territory)))
            claims.append(claim[: self._length])
        mixes = []
        for number, (cost, claim) in enumerate(zip(costs, claims, strict=True)):
            unclaimed = self._free.copy()
            unclaimed[[row for later in claims[number + 1 :] for row in later]] = False
            opening = [row for row in claim if familiar[row]]
            mixes.append(self._mix(opening + self._ranked(cost, unclaimed)))
        return mixes

    def _regions(self, count: int) -> list[Ints]:
        """Groups of favourites. If there are too few, the library's regions furthest from them."""
        regions = self._clusters(self._favourites, count) if len(self._favourites) else []
        if len(regions) < count:
            sample = self._pool.in_fixed_order(np.flatnonzero(self._pool.allowed))[:_REGION_SAMPLE]
            others = self._clusters(sample, count)
            for region in regions:
                hearts = np.array([other[0] for other in others])
                if len(hearts):
                    del others[self._space.distances(region[0], hearts).argmin()]
            regions += others
        return regions

    def _clusters(self, rows: Ints, count: int) -> list[Ints]:
        return cluster(self._space.points, rows, count)

    def _draw(self, rows: Ints, count: int) -> Ints:
        """Today's leads among `rows`: by fondness, or evenly where there is none."""
        odds = self._fondness[rows] + 1e-6
        return self._random.choice(rows, min(count, len(rows)), replace=False, p=odds / odds.sum())

    def _ranked(self, cost: Floats, among: Bools) -> list[int]:
        """The cheapest rows, where an artist's grow dearer once they pass a fair share."""

        def cheapest_first(rows: Ints, costs: Floats) -> Ints:
            return rows[np.lexsort((self._pool.facts["place"][rows], costs, ~self._on_duty[rows]))]

        candidates = np.flatnonzero(among)
        rows = cheapest_first(candidates, cost[candidates])[: _SHORTLIST * self._length]
        excess = _repeats(self._pool.facts["artist"][rows]) + 1 - _ARTIST_SHARE * self._length
        surcharge = np.clip(_REPEAT_COST * excess, 0, _MOST_REPEAT_COST)
        luck = self._random.uniform(0, _LUCK, len(rows))
        costs = cost[rows] + (surcharge + luck) * self._space.typical_squared
        return [int(row) for row in cheapest_first(rows, costs)]

    def _mix(self, ranked: list[int]) -> list[int]:
        """The first of `ranked` that can share a mix, in an order to play them."""
        chosen: list[int] = []
        for row in dict.fromkeys(ranked):
            if len(chosen) == self._length:
                break
            if not self._pool.has_conflict(row, chosen + self._unwanted):
                chosen.append(row)
        if not chosen:
            return []
        self._free[chosen] = False
        options = replace(self._pool.options, length=len(chosen))
        within = replace(self._pool.among(np.array(chosen)), options=options)
        return [chosen[place] for place in smoothed(within, chained(within, 0))]


def _repeats(artists: Ints) -> Ints:
    """For each track, how many before it are by its artist. Untagged ones count as none."""
    seen: Counter[int] = Counter()
    counts = []
    for artist in artists.tolist():
        counts.append(seen[artist])
        seen[artist] += bool(artist)
    return np.array(counts, int)
