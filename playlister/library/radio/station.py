"""What a radio plays next, given what the listener does. It works with any player."""

import logging
import time
from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from playlister.arrays import Bools
from playlister.catalogue.catalogue import Catalogue
from playlister.errors import LibraryError
from playlister.filters import Filters
from playlister.library.file import LibraryFile
from playlister.library.playlist import without_rows
from playlister.library.radio.candidates import Key, RadioCandidates
from playlister.library.radio.left_out import LeftOut, latest_of_each
from playlister.library.radio.recent_plays import RecentPlays
from playlister.library.radio.settings import RadioSettings
from playlister.metadata.track import Match
from playlister.playlists.anchor import REMEMBERED, Anchor
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.endless import SKIP_FADES_OVER, opening, shunning
from playlister.playlists.plan import Plan, Start
from playlister.seeds.seed import Seed, Seeds
from playlister.store import history
from playlister.store.history import Play

_SEED_REST_SECONDS = 3600  # so that a restart does not play the seed again
_SPARE_TRACKS = 5  # unheard ones beyond those asked for, since the rules may refuse a few

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Pick:
    """A track to queue. A seed from outside the library has the id 0, and no digest."""

    match: Match
    track_id: int
    audio: str | None


class Station:
    """Making one checks the settings, so that a mistake shows before the radio starts.

    Attributes:
        has_seeds: It begins where it was told to, whatever is playing.
        has_own_start: It can begin though nothing is playing.
    """

    def __init__(self, file: LibraryFile, settings: RadioSettings) -> None:
        self._file, self._settings = file, settings
        self.has_seeds = bool(settings.seeds or settings.sounds)
        self.has_own_start = self.has_seeds or settings.only != Filters()
        self._plays = RecentPlays()
        self._playing: Play | None = None
        self._skips: dict[str, int] = {}  # and how many tracks have begun since each
        self._left_out = LeftOut()
        self._turn = settings.options.random_seed
        self._opening: list[Pick] = []
        self._lead: list[Key] = []  # what the next pick must follow, wherever that is in the queue
        self._avoid = file.config.avoiding(settings.avoid)
        # What has played since the seeds were chosen, less the skips, and how many began.
        self._so_far: deque[str] = deque(maxlen=REMEMBERED)
        self._begun = 0
        with file.reading():
            self._prepare([*map(file.seeds, settings.seeds)], [*map(file.seeds, settings.unlike)])

    def _prepare(self, seeds: list[Seeds], unlike: list[Seeds]) -> None:
        wanted, avoided = ([m for found in side for m in found.members] for side in (seeds, unlike))
        self._guests = [seed for seed in [*wanted, *avoided] if seed.analysis]
        self._seeds = [[*map(self._key, found.members)] for found in seeds]
        self._unlike = [*map(self._key, avoided)]
        catalogue = self._catalogue()
        self._candidates = RadioCandidates(catalogue, self._settings, self._avoid)
        starts = [Start(s.kind, s.name, [*map(catalogue.row_of, s.members)]) for s in seeds]
        unlike_rows = [*map(catalogue.row_of, avoided)]
        unplayable = self._left_out.unplayable(catalogue.db)
        seed_rows, selection = [start.rows for start in starts], self._candidates.selection
        pool = self._candidates.pool(catalogue, seed_rows, unlike_rows, unplayable)
        plan = Plan(pool, without_rows(starts, selection.never_or_talk(seed_rows)))
        if not plan.has_choice():
            raise selection.error(seed_rows)
        if seeds:
            self._opening = self._picks(catalogue, plan.opening[0], plan.opening)
            self._lead = [self._key(s) for s in wanted if catalogue.row_of(s) == plan.opening[-1]]

    def follow(self, audio: str) -> None:
        """The listener has chosen this track: it takes the seeds' place, and ends any steering."""
        self._seeds, self._lead = [[audio]], [audio]
        self._skips.clear()
        self._so_far.clear()
        self._begun = 0

    def began(self, audio: str | None, *, is_resumed: bool = False) -> None:
        """A song has started. One that `is_resumed` may be in the history already."""
        self._skips = {key: n + 1 for key, n in self._skips.items() if n + 1 < SKIP_FADES_OVER}
        before, self._playing = self._playing, None if audio is None else Play(audio, time.time())
        if is_resumed:
            earlier = [before] if before else self._last_plays()
            self._playing = next((play for play in earlier if play.audio == audio), self._playing)
        if self._playing:
            self._plays.note(self._playing)
            self._left_out.count_as_heard([self._playing.audio])  # even if the history is lost
            self._so_far.append(self._playing.audio)
            self._begun += 1

    def _last_plays(self) -> list[Play]:
        with suppress(LibraryError), self._file.reading() as db:
            return self._plays.lately(db, 1)
        return []

    def skipped(self) -> None:
        """The song that began last was left early."""
        if self._playing:
            self._plays.note(self._playing._replace(skipped=True))
            self._skips[self._playing.audio] = -1  # the song after it is not of its choosing
            if self._playing.audio in self._so_far:
                self._so_far.remove(self._playing.audio)

    def decline(self, audio: Iterable[str]) -> None:
        """Treat these as heard, though they are not in the history."""
        self._left_out.count_as_heard(audio)

    def withdraw(self, audio: Iterable[str]) -> None:
        """These are leaving the queue. For a while they return only if little else is left."""
        self._left_out.withdraw(audio)

    def unplayable(self, pick: Pick, seconds: float | None = None) -> None:
        """Leave the track out for so long, or until `forget_unplayable`."""
        self._left_out.mark_unplayable(pick.track_id, seconds)

    def forget_unplayable(self) -> None:
        self._left_out.forget_unplayable()

    def queued(self) -> None:
        """The latest picks are in the queue, so the next will follow those."""
        self._lead = []

    def save_plays(self) -> None:
        with suppress(LibraryError):  # they wait for a library that is being made again
            self._plays.save(self._file.open())

    def take_opening(self, coming: Sequence[str], *, may_repeat: bool = False) -> list[Pick]:
        """The seeds, the first time only, less those that are coming.

        Those that have only just played are left out too, unless they `may_repeat`.
        """
        if not self._opening:
            return []
        with self._file.reading() as db:
            since = time.time() - (0 if may_repeat else _SEED_REST_SECONDS)
            resting = {play.audio for play in self._plays.lately(db) if play.time > since}
        seeds, self._opening = self._opening, []
        seeds = [pick for pick in seeds if pick.audio not in coming]
        for pick in (pick for pick in seeds if pick.audio in resting):
            log.warning("%s has only just played, so it is not queued again", pick.match.track.name)
        return [pick for pick in seeds if pick.audio not in resting]

    def pick(self, count: int, behind: Sequence[str], coming: Sequence[str]) -> list[Pick]:
        """Up to `count` tracks to follow the `coming` ones. Those `behind` count as heard."""
        with self._file.reading() as db:
            catalogue = self._current_catalogue()

            def rows(*keys: Key) -> list[int]:
                return self._candidates.rows(db, catalogue, keys)

            seeds, pool = self._seeds_and_pool(catalogue)
            skips = {row: since for audio, since in self._skips.items() for row in rows(audio)}
            self._turn += 1
            options = replace(pool.options, random_seed=self._turn)
            pool = replace(pool, options=options, pull=pool.pull + shunning(pool, skips))
            heard, resting = self._heard_and_resting(catalogue, pool.allowed, behind)
            queued = rows(*coming, *self._lead)
            pool = _without(pool, resting, [*heard, *queued], count)

            picks = []
            if not (heard or queued) or (self._settings.sounds and not self._seeds):
                picks = opening(pool, [*heard, *queued])
            if not (sequence := [*heard, *queued, *picks]):
                return []
            if not seeds:
                seeds = [sequence[-1:]]
                audio = self._audio(catalogue.facts["id"][sequence[-1]].item())
                self._seeds = [[audio]] if audio else []
            to_come = [audio for audio in self._from_lead(coming) if audio not in self._so_far]
            anchor = Anchor(seeds, rows(*self._so_far), self._begun).after(rows(*to_come) + picks)
            chain = self._candidates.chain
            picks += chain.carry_on(pool, heard, queued + picks, anchor, count - len(picks))
            return self._picks(catalogue, sequence[-1], picks)

    def sample(self, count: int, coming: Sequence[str], behind: Sequence[str] = ()) -> list[Pick]:
        """Up to `count` tracks from anywhere: unheard ones at random, then those heard longest ago.

        This is for finding any track that plays, when those near the seed do not.
        """
        with self._file.reading() as db:
            catalogue = self._current_catalogue()
            pool = self._seeds_and_pool(catalogue)[1]
            allowed = pool.allowed.copy()
            allowed[self._candidates.rows(db, catalogue, coming)] = False
            heard, resting = self._heard_and_resting(catalogue, allowed, behind)
            self._turn += 1
            rank = -np.random.default_rng(self._turn).random(len(allowed))
            rank[[*resting, *heard]] = np.arange(len(resting) + len(heard))
            rows = np.flatnonzero(pool.whole_if_any(allowed))
            chosen: list[int] = rows[np.argsort(rank[rows])[:count]].tolist()
            before = (heard or chosen)[-1:]
            return [pick for row in chosen for pick in self._picks(catalogue, before[0], [row])]

    def _current_catalogue(self) -> Catalogue:
        """Call it first in each transaction, since the library may have changed."""
        catalogue = self._catalogue()
        if not self._candidates.holds_for(catalogue):
            self._candidates = RadioCandidates(catalogue, self._settings, self._avoid)
        return catalogue

    def _seeds_and_pool(self, catalogue: Catalogue) -> tuple[list[list[int]], CandidatePool]:
        """The rows of each seed that is still in the library, and what may be picked."""
        db, candidates = catalogue.db, self._candidates
        seeds = [rows for keys in self._seeds if (rows := candidates.rows(db, catalogue, keys))]
        unlike = candidates.rows(db, catalogue, self._unlike)
        return seeds, candidates.pool(catalogue, seeds, unlike, self._left_out.unplayable(db))

    def _heard_and_resting(
        self, catalogue: Catalogue, allowed: Bools, behind: Sequence[str]
    ) -> tuple[list[int], list[int]]:
        """The rows that count as heard, and the withdrawn ones that do not.

        Each list has a row once, and begins with those that may return first.
        """
        db = catalogue.db
        lately = self._left_out.heard(self._plays.lately(db))
        heard, withdrawn, in_queue = (
            self._candidates.rows(db, catalogue, keys)
            for keys in (lately, self._left_out.withdrawn(), behind)
        )
        known = {*heard, *in_queue}
        # What is or was in the queue may have played again unseen. So when the library runs short,
        # it waits for the older half of the tracks that could return.
        doubtful = [*(row for row in withdrawn if row in known), *in_queue]
        places = np.flatnonzero(allowed[heard])
        middle = places[len(places) // 2] if len(places) else 0
        order = [*heard[:middle], *doubtful, *heard[middle:]]
        return latest_of_each(order), latest_of_each([r for r in withdrawn if r not in known])

    def _from_lead(self, coming: Sequence[str]) -> Sequence[str]:
        """Songs that are queued before the one to follow belong to an earlier mood."""
        return next((coming[n:] for n, audio in enumerate(coming) if audio in self._lead), coming)

    def _catalogue(self) -> Catalogue:
        return self._file.catalogue(self._guests, self._settings.measure)

    def _picks(self, catalogue: Catalogue, before: int, rows: list[int]) -> list[Pick]:
        matches, ids = catalogue.matches([before, *rows])[1:], catalogue.facts["id"][rows].tolist()
        return [Pick(match, n, self._audio(n)) for match, n in zip(matches, ids, strict=True)]

    def _key(self, seed: Seed) -> Key:
        return self._audio(seed.track_id) or seed

    def _audio(self, track_id: int | None) -> str | None:
        return history.audio_of(self._file.open(), track_id) if track_id else None


def _without(pool: CandidatePool, rows: list[int], heard: list[int], count: int) -> CandidatePool:
    """The pool less as many of the last of those rows as leave enough unheard tracks."""
    if not rows:
        return pool
    # Fragments are none to spare, since a heard track would be picked before them.
    unheard, allowed = pool.whole_if_any(pool.allowed).copy(), pool.allowed.copy()
    unheard[heard] = False
    to_spare = max(0, int(np.count_nonzero(unheard)) - count - _SPARE_TRACKS)
    allowed[[row for row in reversed(rows) if unheard[row]][:to_spare]] = False
    return replace(pool, allowed=allowed)
