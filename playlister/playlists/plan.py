"""From seeds to a whole playlist: how it opens, and which way it is then made."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from playlister.arrays import Bools
from playlister.errors import PlaylisterError
from playlister.playlists.anchor import Anchor
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.chain import chained, grow, most_typical
from playlister.playlists.journey import journey
from playlister.playlists.options import PlaylistOptions
from playlister.playlists.smoothing import smoothed
from playlister.text.display import counted

_OF_ONE_ARTIST = ("artist", "album", "folder")  # as a rule

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Start:
    """One seed. `kind` is "track", "list", "artist", or that of another collection in order."""

    kind: str
    name: str
    rows: list[int]


def reorders(options: PlaylistOptions, starts: Sequence[Start], *, is_journey: bool) -> bool:
    """Whether the playlist is just the tracks of one collection, in a smoother order."""
    is_one_collection = len(starts) == 1 and starts[0].kind != "track"
    is_open_ended = options.length is None and options.minutes is None
    return options.smooth and is_one_collection and is_open_ended and not is_journey


class Plan:
    """Whatever cannot be had as asked is logged as a warning.

    Args:
        unit: What a warning calls a row.
        few_artists: The listener asked for certain artists, and so expects them to repeat.
    """

    def __init__(
        self,
        pool: CandidatePool,
        starts: Sequence[Start],
        goal: int | None = None,
        *,
        unit: str = "track",
        few_artists: bool = False,
    ) -> None:
        self._pool, self._starts, self._goal, self._unit = pool, starts, goal, unit
        self._ending = [] if goal is None else [goal]
        self._seeds = [row for start in starts for row in start.rows]
        self._reorders = reorders(pool.options, starts, is_journey=goal is not None)
        self._few_artists = few_artists or (self._reorders and starts[0].kind in _OF_ONE_ARTIST)

    def has_choice(self) -> bool:
        """Whether any allowed row could play, beyond those that were named."""
        pool, free = self._pool, self._pool.allowed
        if self._reorders:
            free = self._only(self._seeds) & (free | (pool.facts["id"] == 0))
        named = [*(self.opening if self._starts else []), *self._ending]
        if self._starts and (
            self._is_filled_by(named) or (self._reorders and len(self._seeds) == 1)
        ):
            return bool(free.any())
        barred = [*named, *pool.unlike]
        return any(not pool.has_conflict(int(row), barred) for row in np.flatnonzero(free))

    def rows(self) -> list[int]:
        pool = self._pool
        if self._goal is not None:
            rows = self._to_goal(self._goal)
        elif self._reorders:
            rows = self._reordered()
        else:
            rows = grow(pool, self.opening, self._anchor())
            if not self._is_filled_by(rows):
                limit = pool.options.max_step
                within = "" if limit is None else f" within a step of {limit:g}"
                log.warning(
                    "the playlist ends at %s: no other track fits%s", self._many(len(rows)), within
                )
            if pool.options.smooth:
                rows = smoothed(pool, rows, head=len(self.opening))

        breaches = pool.rules.breaches(np.array(rows))
        if self._few_artists and pool.options.artist_gap is None:
            del breaches["artist gap"]
        for rule, count in breaches.items():
            if count:
                log.warning(
                    "the %s could not be met, so it was relaxed for %s", rule, self._many(count)
                )
        return rows

    @cached_property
    def opening(self) -> list[int]:
        """The seeds in the order given, or with none, the most typical of what was asked for."""
        if not self._starts:
            free = self._pool.allowed.copy()
            free[[*self._pool.unlike, *self._ending]] = False
            misfit = np.where(self._pool.whole_if_any(free), self._pool.pull, np.inf)
            return [most_typical(self._pool, misfit == misfit.min())]
        rows: list[int] = []
        for start in self._starts:
            for row in self._openers(start):
                if rows and self._is_filled_by(rows):
                    log.warning("no room is left for the seed %s", start.name or "list")
                    break
                if not self._pool.has_conflict(row, rows):
                    rows.append(row)
                elif start.kind != "list":
                    why = "it repeats an earlier seed, or you disliked the two together"
                    log.warning("left out the seed %s: %s", start.name, why)
        return rows

    def _openers(self, start: Start) -> list[int]:
        """A list plays as so many seeds if there is room. Another collection sends one track."""
        if start.kind == "artist":
            own = self._only(start.rows)
            passing = own & self._pool.allowed
            return [most_typical(self._pool, passing if passing.any() else own)]
        has_room = not self._reorders and not self._is_filled_by(start.rows[:-1])
        if start.kind == "list" and has_room:
            return start.rows
        if self._reorders:
            return start.rows[:1]
        whole = self._pool.whole_if_any(self._only(start.rows))
        return [next(row for row in start.rows if whole[row])]

    def _anchor(self) -> Anchor:
        """Each seed gets an equal part of the playlist."""
        options, opening = self._pool.options, self.opening
        seeds = [start.rows for start in self._starts] or [opening]
        length: float = options.length or options.default_length
        if options.minutes is not None:
            length = 60 * options.minutes * len(opening) / self._pool.seconds(opening)
        turn = max(1, math.ceil((length - len(opening)) / len(seeds)))
        return Anchor(seeds, opening, len(seeds), turn)

    def _to_goal(self, goal: int) -> list[int]:
        pool, options = self._pool, self._pool.options
        if options.mode == "radius":
            raise PlaylisterError(
                "--mode radius stays by the seed, but --to moves away from it; leave one of them "
                "out"
            )
        if pool.has_conflict(goal, self.opening):
            raise PlaylisterError(
                "the goal is the same song as the seed, or you disliked the two together; give "
                "--to another track"
            )
        rows = journey(pool, self.opening, goal)
        leeway = pool.facts["duration"][rows].max()  # minutes are met to within a track
        if not options.is_filled_by(len(rows), pool.seconds(rows) + leeway):
            log.warning("the journey has only %d tracks, because no other track fits", len(rows))
        largest = pool.space.distances(np.array(rows[:-1]), np.array(rows[1:])).max()
        if options.max_step is not None and largest > options.max_step:
            log.warning(
                "the step limit was relaxed, because the journey needs a step of %.3g", largest
            )
        return rows

    def _reordered(self) -> list[int]:
        """The same rows, with the opening still first, from the better of two starting orders."""
        pool, listed = self._pool, list(dict.fromkeys([*self.opening, *self._seeds]))
        # The user's own list may hold guests, which no filter can judge.
        allowed = self._only(listed) & (pool.allowed | (pool.facts["id"] == 0))
        within = replace(pool, allowed=allowed, options=replace(pool.options, length=len(listed)))
        within.fragments = pool.fragments[:0]  # they all play, so none has to wait
        chain = chained(within, listed[0])
        if lost := len(self._seeds) - len(chain):
            log.warning(
                "left out %s because of repeats, copies or the options that you gave",
                self._many(lost),
            )
        kept = set(chain)
        orders = [smoothed(within, rows) for rows in (chain, [r for r in listed if r in kept])]

        def roughness(rows: list[int]) -> tuple[int, float]:
            steps = pool.space.distances(np.array(rows[:-1], int), np.array(rows[1:], int))
            return sum(pool.rules.breaches(np.array(rows)).values()), float(steps.max(initial=0))

        return min(orders, key=roughness)

    def _only(self, rows: list[int]) -> Bools:
        chosen = np.zeros_like(self._pool.allowed)
        chosen[rows] = True
        return chosen

    def _is_filled_by(self, rows: list[int]) -> bool:
        return self._pool.options.is_filled_by(len(rows), self._pool.seconds(rows))

    def _many(self, count: int) -> str:
        return counted(count, self._unit)
