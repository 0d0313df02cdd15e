"""Choose among a station's picks those that MPD knows and can open at this moment."""

import logging
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from playlister.library.radio.station import Pick, Station
from playlister.players.mpd.errors import UnknownTracksError
from playlister.players.mpd.songs import Song

if TYPE_CHECKING:
    from playlister.players.mpd.player import Mpd

# After so many failures in a row, the nearest tracks are given up for ones from anywhere.
_MOST_UNOPENED, _MOST_UNKNOWN = 24, 100
_RANDOM_TRIES, _RANDOM_RETRIES = 24, 4  # each failure is a line in MPD's log
_REST_SECONDS = 600  # before a file that did not open is tried again
_UNKNOWN_TO_NAME = 3
_MOST_WARNED = 5000

log = logging.getLogger(__name__)


class Choice(NamedTuple):
    pick: Pick
    song: Song


class PlayableChooser:
    """Set `player` for each connection.

    Attributes:
        knows_any: MPD is known to have some of the library's music.
        gave_up: The last choice ended short because tracks would not open.
    """

    player: "Mpd"

    def __init__(self, station: Station) -> None:
        self._station = station
        self.knows_any = self.gave_up = self._is_disk_away = False
        self._last_good: Choice | None = None
        self._unknown_count = 0
        self._warned: dict[str, None] = {}  # the names of songs, oldest first

    def choose(self, count: int, behind: Sequence[str], coming: Sequence[str]) -> list[Choice]:
        """Up to `count` tracks. `Station.pick` describes the arguments."""
        self.gave_up = self._is_disk_away and not self._has_disk_returned(coming)
        chosen: list[Choice] = []
        unopened: list[Song] = []
        first_unknown = self._unknown_count
        unopened_at_find, unknown_at_find = 0, first_unknown
        while len(chosen) < count and not self.gave_up:
            taken = [*coming, *(pick.audio for pick, _ in chosen if pick.audio)]
            if (
                len(unopened) - unopened_at_find >= _MOST_UNOPENED
                or self._unknown_count - unknown_at_find >= _MOST_UNKNOWN
            ):
                found = self._first_playable(self._station.sample(_RANDOM_TRIES, taken, behind))
                self.gave_up = not found
            elif picks := self._station.pick(count - len(chosen), behind, taken):
                found = self._playable(picks, unopened)
            else:
                break
            if found:
                chosen += found
                unopened_at_find, unknown_at_find = len(unopened), self._unknown_count

        if unopened or self._unknown_count > first_unknown:
            self._report(unopened, found_any=bool(chosen))
        if not (chosen or self.gave_up):
            self._station.forget_unplayable()  # nothing else is left, so those get another try
        return chosen

    def _report(self, unopened: list[Song], *, found_any: bool) -> None:
        """Tell apart a few bad files, a disk that is away, and one that was away for a moment."""
        if not self.knows_any:
            raise UnknownTracksError
        if not found_any and not self._last_good_still_opens():
            log.warning("MPD cannot open the music; waiting for its disk to return")
            self._is_disk_away = self.gave_up = True
        elif len(unopened) > 1 and self.player.can_open(unopened[-1]):
            self._station.forget_unplayable()
        else:
            for song in unopened:
                self.warn_unopened(song)

    def playable(self, picks: Sequence[Pick]) -> list[Choice]:
        """Those of some given picks that can be queued."""
        unopened: list[Song] = []
        chosen = self._playable(picks, unopened)
        for song in unopened:
            self.warn_unopened(song)
        return chosen

    def warn_unopened(self, song: Song) -> None:
        """Once for each song. While the disk is away, one warning stands for them all."""
        if not self._is_disk_away and song.name not in self._warned:
            log.warning("MPD cannot open %s, so it is passed over", song.name)
            self._warned[song.name] = None
            if len(self._warned) > _MOST_WARNED:
                del self._warned[next(iter(self._warned))]

    def _playable(self, picks: Sequence[Pick], unopened: list[Song]) -> list[Choice]:
        """Also adds to `unopened` the songs that MPD knows but cannot open."""
        chosen = []
        songs = self.player.look_up([pick.match.track for pick in picks])
        for pick, song in zip(picks, songs, strict=True):
            self.knows_any |= song is not None
            if song is None:
                self._unknown_count += 1
                level = logging.WARNING if self._unknown_count <= _UNKNOWN_TO_NAME else logging.INFO
                log.log(level, "MPD does not know %s", pick.match.track.path)
                self._station.unplayable(pick)
            elif self.player.can_open(song):
                self._last_good = Choice(pick, song)
                chosen.append(self._last_good)
            else:
                unopened.append(song)
                self._station.unplayable(pick, _REST_SECONDS)
        return chosen

    def _first_playable(self, picks: Iterable[Pick]) -> list[Choice]:
        return next(filter(None, (self._playable([pick], []) for pick in picks)), [])

    def _last_good_still_opens(self) -> bool:
        return self._last_good is not None and self.player.can_open(self._last_good.song)

    def _has_disk_returned(self, coming: Sequence[str]) -> bool:
        if not self._last_good_still_opens():
            if not (picks := self._station.sample(_RANDOM_RETRIES, coming)):
                self._station.forget_unplayable()  # all have been tried, so begin again
                picks = self._station.sample(_RANDOM_RETRIES, coming)
            if not self._first_playable(picks):
                return False
        log.warning("MPD can open the music again")
        self._is_disk_away = False
        self._station.forget_unplayable()
        return True
