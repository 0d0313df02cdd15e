"""Tracks by the Subsonic server's ids, for instant mixes.

Listing a large server takes longer than Navidrome waits. So requests go by the ids that the
library has stored, and those are renewed on the side.
"""

import logging
import math
import threading
import time
from collections.abc import Callable, Sequence

from playlister.errors import PlaylisterError
from playlister.library.library import Library
from playlister.metadata.track import Match, Track
from playlister.web.browser import UnknownTrackError
from playlister.web.records import Record, title_of

_WAIT_SECONDS = 5  # of the ten that Navidrome allows
_RELIST_SECONDS = 600
_SAMPLE = 3

log = logging.getLogger(__name__)


class SongIdRefresher:
    def __init__(self, open_library: Callable[[], Library]) -> None:
        self._open_library = open_library
        self._thread = threading.Thread()
        self._began = -math.inf

    def renew(self, *, max_age: float = 0, wait: float = 0) -> None:
        """List the server, unless that is under way or began within `max_age` seconds."""
        if not self._thread.is_alive() and time.monotonic() - self._began >= max_age:
            self._began = time.monotonic()
            self._thread = threading.Thread(target=self._run, daemon=True)
            self._thread.start()
        if self._thread.is_alive():
            self._thread.join(wait)

    def _run(self) -> None:
        try:
            with self._open_library() as library, library.subsonic() as server:
                server.refresh()
        except PlaylisterError as error:
            log.warning("instant mixes may lack songs: %s", error)


class Songs:
    """For one request. A track that the server lacks is left out."""

    def __init__(self, library: Library, refresher: SongIdRefresher) -> None:
        self._server, self._refresher = library.subsonic(), refresher

    def close(self) -> None:
        self._server.close()

    def track(self, song_id: str) -> Track:
        if not (track := self._server.track(song_id, max_age=math.inf)):
            self._refresher.renew(wait=_WAIT_SECONDS)
            if not (track := self._server.track(song_id, max_age=math.inf)):
                raise UnknownTrackError
        return track

    def items(self, matches: Sequence[Match]) -> list[Record]:
        """The plugin takes 1 less a distance for a similarity, so that is the match."""
        ids = self._ids([match.track for match in matches])
        return [
            {
                "item_id": song_id,
                "title": title_of(match.track),
                "author": match.track.artist or "",
                "album": match.track.album or "",
                "distance": 1 - match.match,
            }
            for song_id, match in zip(ids, matches, strict=True)
            if song_id
        ]

    def sample(self, tracks: Sequence[Track]) -> list[Record]:
        """A few from all through an artist's tracks."""
        tracks = tracks[:: max(1, len(tracks) // _SAMPLE)][:_SAMPLE]
        pairs = zip(self._ids(tracks), tracks, strict=True)
        return [{"item_id": song, "title": title_of(track)} for song, track in pairs if song]

    def _ids(self, tracks: Sequence[Track]) -> list[str | None]:
        ids = self._server.song_ids(tracks, max_age=math.inf)
        if None in ids:
            self._refresher.renew(max_age=_RELIST_SECONDS)
        return ids
