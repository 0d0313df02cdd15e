"""Tracks by the Subsonic server's ids, for instant mixes.

Navidrome waits ten seconds for a mix. That is too short to list a large server, or to ask about
each song of the mix. So a request asks only about its seed and the state of the server's scan. The
other ids come from the last listing, which is renewed in the background when something has changed.
Until then, a few of them are checked for each mix.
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
from playlister.library.subsonic_matches import SongMatches, likely_track, list_and_match, unchanged
from playlister.metadata.track import Track
from playlister.players.subsonic.account import Account
from playlister.players.subsonic.client import Client
from playlister.players.subsonic.listing import ScanStatus, scan_status
from playlister.players.subsonic.pauses import pausing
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
_SPOT_CHECKS = 4

log = logging.getLogger(__name__)


class ServerSongs:
    """Shared by the requests, each of which waits for the server on its own thread."""

    def __init__(
        self, open_library: Callable[[], Library], lookups: LibraryThread, queries: LibraryThread
    ) -> None:
        self.client = Client(Account.find(), sign_in_seconds=_WAIT_FOR_SEED_SECONDS)
        self._open_library, self._lookups, self._queries = open_library, lookups, queries
        self._matches = SongMatches()
        self._status, self._revision = ScanStatus(), ""  # as of the last listing
        self._latest_status, self._has_failed = ScanStatus(), False
        self._sought: set[tuple[str, Track]] = set()  # guesses that a listing did not bear out
        self._listing, self._lock = threading.Thread(), threading.Lock()
        self._began = self._rest_until = -math.inf
        self._listing_seconds = 0.0  # how long the last one took

    def close(self) -> None:
        self.client.close()

    def renew(self) -> None:
        """Begin to list the server, unless that is under way."""
        with self._lock:
            if not self._listing.is_alive():
                self._began = time.monotonic()
                self._listing = threading.Thread(target=self._list, daemon=True)
                self._listing.start()

    def seeds(self, *song_ids: str) -> list[Track]:
        """Their tracks. A song that no track could match is refused without a listing."""
        asked, guesses = time.monotonic(), []
        for song in get_songs(self.client, song_ids):
            if not (song and (guess := self._matched(song) or self._read(likely_track, song))):
                raise UnknownTrackError
            guesses.append((song, guess))
        self.follow_changes()
        return [self._matched(song) or self._seek(song, guess, asked) for song, guess in guesses]

    def follow_changes(self) -> None:
        """List the server again if it has scanned since last time, or that listing fell short."""
        status, now = scan_status(self.client), time.monotonic()
        self._latest_status = status
        if status == ScanStatus():
            has_scanned = now - self._began > _MAX_AGE_SECONDS
        else:
            has_scanned = status != self._status and not status.scanning
        fell_short = self._has_failed or not self._matches.is_whole
        if has_scanned or (fell_short and now >= self._rest_until):
            self._status = status  # so that a listing that fails is not tried for each request
            self.renew()
            if self._listing_seconds < _WAIT_FOR_CHANGES_SECONDS:
                self.wait_for_listing(self._began + _WAIT_FOR_CHANGES_SECONDS - time.monotonic())

    def wait_for_listing(self, seconds: float = _WAIT_FOR_SEED_SECONDS) -> None:
        with self._lock:
            listing = self._listing
        if listing.is_alive():
            listing.join(seconds)

    def ids(self, tracks: Sequence[Track]) -> list[str | None]:
        """None for a track that the server lacks, or that was indexed after the last listing."""
        matches = self._matches
        ids = self._read(matches.unchecked_ids, tracks)
        if None in ids:
            self._follow_library()
        if matches.is_whole and matches.status == self._latest_status and not self._is_unsettled():
            return ids

        # A server that was set up anew gives the old ids to other songs. Stored ids are older
        # than listed ones, so each kind is checked by itself.
        found = [track for track, song_id in zip(tracks, ids, strict=True) if song_id]
        listed = [track for track in found if matches.listed_id(track)]
        stored = [track for track in found if not matches.listed_id(track)]
        stale = {t for kind in (listed, stored) if self._have_changed(matches, kind) for t in kind}
        return [None if track in stale else n for track, n in zip(tracks, ids, strict=True)]

    def _is_unsettled(self) -> bool:
        return self._has_failed or self._listing.is_alive()

    def _have_changed(self, matches: SongMatches, tracks: Sequence[Track]) -> bool:
        """Whether the server now describes the song of any of a few of them differently."""
        if not (sample := tracks[:: max(1, len(tracks) // _SPOT_CHECKS)][:_SPOT_CHECKS]):
            return False
        pairings = self._read(matches.pairings_of, sample)
        songs = get_songs(self.client, [song_id for _, song_id, _ in pairings])
        held = self._read(lambda db, asked: unchanged(db, asked, songs), pairings)
        return len(held) < len({*sample})

    def _follow_library(self) -> None:
        has_rested = time.monotonic() >= self._rest_until
        if has_rested and self._lookups.run(Browser.state)[1] != self._revision:
            self.renew()

    def _seek(self, song: Song, guess: Track, asked: float) -> Track:
        """List the server once for a seed that has no id. Until that settles it, use the guess."""
        if (song.id, guess) in self._sought:
            self._follow_library()
        else:
            if self._began < asked:
                self.renew()
            self.wait_for_listing(asked + _WAIT_FOR_SEED_SECONDS - time.monotonic())
            if track := self._matched(song):
                return track
            if self._began < asked:  # one that was already under way may have missed it
                return guess
            self._sought.add((song.id, guess))
        if self._matches.is_whole and not self._is_unsettled():
            raise UnknownTrackError
        return guess

    def _matched(self, song: Song) -> Track | None:
        return self._read(self._matches.track, song)

    def _read(self, question: Callable[[Database, Subject], Result], subject: Subject) -> Result:
        def ask(browser: Browser) -> Result:
            with file_of(browser.library).reading() as db:
                return question(db, subject)

        return self._lookups.run(ask)

    def _list(self) -> None:
        matches = None
        try:
            with self._open_library() as library, closing(Client(self.client.account)) as client:
                _, revision = Browser(library).state()
                with pausing(self._let_requests_finish):
                    matches, _ = list_and_match(file_of(library), client)
            self._matches, self._status, self._revision = matches, matches.status, revision
        except PlaylisterError as error:
            log.warning("instant mixes may lack songs: %s", error)
        self._listing_seconds = time.monotonic() - self._began
        least_rest = 0 if matches and matches.is_whole else _REST_AFTER_FAILURE_SECONDS
        rest = max(_REST_PER_LISTING * self._listing_seconds, least_rest)
        self._rest_until, self._has_failed = time.monotonic() + rest, not matches

    def _let_requests_finish(self) -> None:
        self._queries.wait_for_queue()
        self._lookups.wait_for_queue()
