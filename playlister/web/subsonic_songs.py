"""Tracks by the Subsonic server's ids, for instant mixes.

Navidrome waits ten seconds for a mix. That is too short to list a large server, or to ask about
each song of the mix. So a request asks only about its seed and the state of the server's scan. The
other ids come from the last listing, which is renewed in the background when something has changed.
"""

import logging
import math
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import TypeVar

from playlister.errors import PlaylisterError
from playlister.library.library import Library, file_of
from playlister.library.subsonic_matches import SongMatches, likely_track, list_and_match
from playlister.metadata.track import Track
from playlister.players.subsonic.account import Account
from playlister.players.subsonic.client import Client
from playlister.players.subsonic.listing import ScanStatus, scan_status
from playlister.players.subsonic.songs import Song, get_songs
from playlister.store.database import Database
from playlister.web.browser import Browser, UnknownTrackError
from playlister.web.library_thread import LibraryThread

Subject = TypeVar("Subject")
Result = TypeVar("Result")

_WAIT_FOR_SEED_SECONDS = 5
_WAIT_FOR_CHANGES_SECONDS = 1  # from the start of a listing, which a small server finishes in that
_REST_PER_LISTING = 10  # so that listing takes up a small share of the time, even during an index
_REST_AFTER_FAILURE_SECONDS = 60
_MAX_AGE_SECONDS = 600  # for a server that does not say when it scans

log = logging.getLogger(__name__)


class ServerSongs:
    """Shared by the requests, each of which waits for the server on its own thread."""

    def __init__(self, open_library: Callable[[], Library], lookups: LibraryThread) -> None:
        self.client = Client(Account.find(), sign_in_seconds=_WAIT_FOR_SEED_SECONDS)
        self._open_library, self._lookups = open_library, lookups
        self._matches = SongMatches()
        self._status, self._revision = ScanStatus(), ""  # as of the last listing
        self._sought: set[Song] = set()  # seeds that a listing has already been made for
        self._listing, self._lock = threading.Thread(), threading.Lock()
        self._began = self._rest_until = -math.inf
        self._listing_seconds = 0.0  # how long the last one took

    def close(self) -> None:
        self.client.close()

    def renew(self) -> threading.Thread:
        """Begin to list the server, unless that is under way."""
        with self._lock:
            if not self._listing.is_alive():
                self._began = time.monotonic()
                self._listing = threading.Thread(target=self._list, daemon=True)
                self._listing.start()
            return self._listing

    def seeds(self, *song_ids: str) -> list[Track]:
        """Their tracks. A song that no track could match is refused without a listing."""
        songs = [song for song in get_songs(self.client, song_ids) if song]
        likely = [self._matched(song) or self._read(likely_track, song) for song in songs]
        if len(songs) < len(song_ids) or not all(likely):
            raise UnknownTrackError
        self.follow_changes()

        if unsought := {song for song in songs if not self._matched(song)} - self._sought:
            asked = time.monotonic()
            self.renew().join(_WAIT_FOR_SEED_SECONDS)
            if self._began >= asked:  # one that was under way may have missed them
                self._sought |= unsought
        # Only a whole listing can tell that a likely track is not surely the song's.
        is_settled = self._matches.is_whole and not self._listing.is_alive()
        tracks = []
        for song, guess in zip(songs, likely, strict=True):
            is_ruled_out = is_settled and song in self._sought
            if not (track := self._matched(song) or (None if is_ruled_out else guess)):
                raise UnknownTrackError
            tracks.append(track)
        return tracks

    def follow_changes(self) -> None:
        """List the server again if it has scanned since last time, or that listing fell short."""
        status, now = scan_status(self.client), time.monotonic()
        if status == ScanStatus():
            has_scanned = now - self._began > _MAX_AGE_SECONDS
        else:
            has_scanned = status != self._status and not status.scanning
        if has_scanned or (not self._matches.is_whole and now >= self._rest_until):
            self._status = status  # so that a listing that fails is not tried for each request
            listing = self.renew()
            if self._listing_seconds < _WAIT_FOR_CHANGES_SECONDS:
                listing.join(self._began + _WAIT_FOR_CHANGES_SECONDS - time.monotonic())

    def wait_for_listing(self) -> None:
        with self._lock:
            listing = self._listing
        if listing.is_alive():
            listing.join(_WAIT_FOR_SEED_SECONDS)

    def ids(self, tracks: Sequence[Track]) -> list[str | None]:
        """None for a track that the server lacks, or that was indexed after the last listing."""
        ids = self._read(self._matches.unchecked_ids, tracks)
        may_list = None in ids and time.monotonic() >= self._rest_until
        if may_list and self._lookups.run(Browser.state)[1] != self._revision:
            self.renew()
        return ids

    def _matched(self, song: Song) -> Track | None:
        return self._read(self._matches.track, song)

    def _read(self, question: Callable[[Database, Subject], Result], subject: Subject) -> Result:
        def ask(browser: Browser) -> Result:
            with file_of(browser.library).reading() as db:
                return question(db, subject)

        return self._lookups.run(ask)

    def _list(self) -> None:
        least_rest = _REST_AFTER_FAILURE_SECONDS
        try:
            with self._open_library() as library, closing(Client(self.client.account)) as client:
                _, revision = Browser(library).state()
                matches, _ = list_and_match(file_of(library), client)
            self._matches, self._status, self._revision = matches, matches.status, revision
            if matches.is_whole:
                least_rest = 0
        except PlaylisterError as error:
            log.warning("instant mixes may lack songs: %s", error)
        self._listing_seconds = time.monotonic() - self._began
        rest = max(_REST_PER_LISTING * self._listing_seconds, least_rest)
        self._rest_until = time.monotonic() + rest
