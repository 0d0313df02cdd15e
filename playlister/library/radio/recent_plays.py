"""The plays of the last week, as a running radio keeps them."""

import logging
import time

from playlister.errors import LibraryError
from playlister.store import history
from playlister.store.database import Database
from playlister.store.history import Play

LATELY_SECONDS = 7 * 24 * 3600
MOST_PLAYS = 3000  # a week of songs without a pause
_EARLY_SECONDS, _EARLY_SHARE = 60, 0.5

log = logging.getLogger(__name__)


def is_early(heard: float, duration: float | None) -> bool:
    """Whether to leave a song of that length after so many seconds is to skip it."""
    return heard < min(_EARLY_SECONDS, _EARLY_SHARE * (duration or 0))


class RecentPlays:
    """Plays wait in memory until `save`, and stay there if the library cannot be written."""

    def __init__(self) -> None:
        self._unsaved: dict[tuple[str, float], Play] = {}
        self._has_warned = False

    def note(self, play: Play) -> None:
        """Add a play, or correct the one of that audio and time."""
        self._unsaved[play.audio, play.time] = play
        if len(self._unsaved) > MOST_PLAYS:
            del self._unsaved[next(iter(self._unsaved))]

    def lately(self, db: Database, count: int = MOST_PLAYS) -> list[Play]:
        """Oldest first, with those of any other radio on this library."""
        plays = {(play.audio, play.time): play for play in history.latest(db, count)}
        since = time.time() - LATELY_SECONDS
        return [play for play in (plays | self._unsaved).values() if play.time > since][-count:]

    def save(self, db: Database) -> None:
        if not self._unsaved:
            return
        try:
            with db.transaction():
                history.record(db, self._unsaved.values())
        except LibraryError as error:
            if not self._has_warned:
                log.warning("plays are remembered only until the radio stops: %s", error)
            self._has_warned = True
        else:
            self._unsaved.clear()
