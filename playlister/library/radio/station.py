"""What a radio plays next, given what the listener does. It knows nothing of MPD's queue."""

import logging
import time
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from playlister.catalogue.catalogue import Catalogue
from playlister.filters import Filters
from playlister.library.file import LibraryFile
from playlister.library.playlist import without_never
from playlister.library.radio.programme import Key, Programme, RadioCandidates
from playlister.library.radio.recent_plays import RecentPlays
from playlister.metadata.track import Match
from playlister.players.mpd.songs import Song
from playlister.playlists.anchor import REMEMBERED, Anchor
from playlister.playlists.endless import SKIP_FADES_OVER, opening, shunning
from playlister.playlists.plan import Plan, Start
from playlister.seeds.from_mpd import identify
from playlister.seeds.seed import Seed, Seeds
from playlister.store import history
from playlister.store.history import Play

_SEED_REST_SECONDS = 3600  # so that a restart does not play the seed again
_MOST_DECLINED = 200

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Pick:
    """A track to queue. A seed from outside the library has the id 0, and no digest."""

    match: Match
    track_id: int
    audio: str | None


class Station:
    """Making one checks the programme, so that a mistake shows before the radio starts.

    Attributes:
        has_seeds: It begins where it was told to, whatever is playing.
        has_own_start: It can begin though nothing is playing.
    """

    def __init__(self, file: LibraryFile, programme: Programme) -> None:
        self._file, self._programme = file, programme
        self.has_seeds = bool(programme.seeds or programme.sounds)
        self.has_own_start = self.has_seeds or programme.only != Filters()
        self._plays = RecentPlays()
        self._playing: Play | None = None
        self._skips: dict[str, int] = {}  # and how many tracks have begun since each
        self._declined: deque[str] = deque(maxlen=_MOST_DECLINED)
        self._unplayable: set[int] = set()
        self._turn = programme.options.random_seed
        self._opening: list[Pick] = []
        self._lead: list[Key] = []  # what the next pick must follow, wherever that is in the queue
        self._avoid = file.config.avoiding(programme.avoid)
        # What has played since the seeds were chosen, less the skips, and how many began.
        self._so_far: deque[str] = deque(maxlen=REMEMBERED)
        self._begun = 0
        with file.reading():
            self._prepare([*map(file.seeds, programme.seeds)], [*map(file.seeds, programme.unlike)])

    def _prepare(self, seeds: list[Seeds], unlike: list[Seeds]) -> None:
        wanted, avoided = ([m for found in side for m in found.members] for side in (seeds, unlike))
        self._guests = [seed for seed in [*wanted, *avoided] if seed.analysis]
        self._seeds = [[*map(self._key, found.members)] for found in seeds]
        self._unlike = [*map(self._key, avoided)]
        catalogue = self._catalogue()
        self._candidates = RadioCandidates(catalogue, self._programme, self._avoid)
        starts = [Start(s.kind, s.name, [*map(catalogue.row_of, s.members)]) for s in seeds]
        unlike_rows = [*map(catalogue.row_of, avoided)]
        pool = self._candidates.pool(catalogue, [s.rows for s in starts], unlike_rows, ())
        plan = Plan(pool, without_never(starts, self._candidates.selection.never()))
        if not plan.has_choice():
            raise self._candidates.selection.error()
        if seeds:
            self._opening = self._picks(catalogue, plan.opening[0], plan.opening)
            self._lead = [self._key(s) for s in wanted if catalogue.row_of(s) == plan.opening[-1]]

    def identify(self, songs: Sequence[Song], music_folder: Path | None) -> list[str | None]:
        """The digest of each song's track, or None."""
        if not songs:
            return []
        with self._file.reading():
            found = identify(self._file.open(), songs, music_folder)
            return [self._audio(seed.track_id) if seed else None for seed in found]

    def follow(self, audio: str) -> None:
        """The listener has chosen this track: it takes the seeds' place, and ends any steering."""
        self._seeds, self._lead = [[audio]], [audio]
        self._skips.clear()
        self._so_far.clear()
        self._begun = 0

    def began(self, audio: str | None, *, is_resumed: bool = False) -> None:
        """A song has started. One that `is_resumed` may be in the history already."""
        self._skips = {key: n + 1 for key, n in self._skips.items() if n + 1 < SKIP_FADES_OVER}
        self._playing = None if audio is None else Play(audio, time.time())
        if is_resumed:
            with self._file.reading() as db:
                last = self._plays.lately(db, 1)
            self._playing = next((play for play in last if play.audio == audio), self._playing)
        if self._playing:
            self._plays.note(self._playing)
            self._so_far.append(self._playing.audio)
            self._begun += 1

    def skipped(self) -> None:
        """The song that began last was left early."""
        if self._playing:
            self._plays.note(self._playing._replace(skipped=True))
            self._skips[self._playing.audio] = -1  # the song after it is not of its choosing
            if self._playing.audio in self._so_far:
                self._so_far.remove(self._playing.audio)

    def decline(self, audio: Iterable[str]) -> None:
        """Treat these as heard, though they never played."""
        self._declined.extend(audio)

    def unplayable(self, pick: Pick) -> None:
        self._unplayable.add(pick.track_id)

    def forget_unplayable(self) -> None:
        self._unplayable.clear()

    def queued(self) -> None:
        """The latest picks are in the queue, so the next will follow those."""
        self._lead = []

    def save_plays(self) -> None:
        self._plays.save(self._file.open())

    def take_opening(self, coming: Sequence[str]) -> list[Pick]:
        """The seeds, the first time only, less those that are coming or have only just played."""
        if not self._opening:
            return []
        with self._file.reading() as db:
            since = time.time() - _SEED_REST_SECONDS
            resting = {play.audio for play in self._plays.lately(db) if play.time > since}
        seeds, self._opening = self._opening, []
        seeds = [pick for pick in seeds if pick.audio not in coming]
        for pick in (pick for pick in seeds if pick.audio in resting):
            log.warning("%s has only just played, so it is not queued again", pick.match.track.name)
        return [pick for pick in seeds if pick.audio not in resting]

    def pick(self, count: int, behind: Sequence[str], coming: Sequence[str]) -> list[Pick]:
        """Up to `count` tracks to follow the `coming` ones. Those `behind` count as heard."""
        with self._file.reading() as db:
            catalogue = self._catalogue()
            if not self._candidates.holds_for(catalogue):
                self._candidates = RadioCandidates(catalogue, self._programme, self._avoid)

            def rows(*keys: Key) -> list[int]:
                return self._candidates.rows(db, catalogue, keys)

            seeds = [found for keys in self._seeds if (found := rows(*keys))]
            pool = self._candidates.pool(catalogue, seeds, rows(*self._unlike), self._unplayable)
            skips = {row: since for audio, since in self._skips.items() for row in rows(audio)}
            self._turn += 1
            options = replace(pool.options, random_seed=self._turn)
            pool = replace(pool, options=options, pull=pool.pull + shunning(pool, skips))
            lately = (play.audio for play in self._plays.lately(db))
            heard, queued = rows(*behind, *self._declined, *lately), rows(*coming, *self._lead)

            picks = []
            if not (heard or queued) or (self._programme.sounds and not self._seeds):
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

    def _from_lead(self, coming: Sequence[str]) -> Sequence[str]:
        """Songs that are queued before the one to follow belong to an earlier mood."""
        return next((coming[n:] for n, audio in enumerate(coming) if audio in self._lead), coming)

    def _catalogue(self) -> Catalogue:
        return self._file.catalogue(self._guests, self._programme.measure)

    def _picks(self, catalogue: Catalogue, before: int, rows: list[int]) -> list[Pick]:
        matches, ids = catalogue.matches([before, *rows])[1:], catalogue.facts["id"][rows].tolist()
        return [Pick(match, n, self._audio(n)) for match, n in zip(matches, ids, strict=True)]

    def _key(self, seed: Seed) -> Key:
        return self._audio(seed.track_id) or seed

    def _audio(self, track_id: int | None) -> str | None:
        return history.audio_of(self._file.open(), track_id) if track_id else None
