"""A Subsonic server beside the library: its songs as tracks, and playlists sent to it."""

import logging
import math
import os
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from playlister.errors import UsageError
from playlister.library.file import LibraryFile
from playlister.metadata.track import Match, Track, tracks_of
from playlister.players.subsonic.account import Account, NoMatchError, checked_name
from playlister.players.subsonic.client import Client
from playlister.players.subsonic.evidence import checksum
from playlister.players.subsonic.matching import match_songs
from playlister.players.subsonic.playlists import own_playlists, put_playlist
from playlister.players.subsonic.songs import Song, all_songs, get_song
from playlister.store import roots, subsonic_ids
from playlister.store import tracks as stored
from playlister.store.database import Database
from playlister.store.subsonic_ids import Pairing
from playlister.store.track_files import track_files
from playlister.text.display import counted

_MOST_CHECKS = 400  # beyond this many stored ids, listing the server is quicker than checking them
_MOST_NAMED = 3  # of the tracks that are left out of a playlist
_FRESH_SECONDS = 60  # a listing this young serves for sending, so a set of mixes needs only one

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Sent:
    """What a playlist on the server now holds, and the tracks for which no song was found."""

    name: str
    tracks: list[Track]
    left_out: list[Track]
    replaced: bool


class SubsonicServer:
    """`Library.subsonic` makes one. It connects on first use, and is a context manager.

    Finding ids takes a listing of the whole server, so they are stored in the library. A stored
    one is used only if the server still describes that song as it did then. Otherwise the server
    is listed again, unless this object has done so within `max_age` seconds.
    """

    def __init__(
        self,
        file: LibraryFile,
        url: str | None,
        user: str | None,
        password: str | None,
        api_key: str | None,
    ) -> None:
        account = Account.find(url, user, password, api_key)
        self.url, self.user = account.url, account.user
        self._file, self._client = file, Client(account)
        self._pairings: dict[int, Pairing] = {}  # of the last listing, by track id
        self._listed_at = -math.inf

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._client.close()

    def send(
        self, name: str, tracks: Iterable[Track | Match], *, comment: str | None = None
    ) -> Sent:
        """Make the user's playlist of this name, or replace its songs. A failure leaves it whole.

        Tracks with no sure match on the server are left out, with a warning.
        """
        name, listed = checked_name(name), tracks_of(tracks)
        if not listed:
            raise UsageError(f"{name} would be empty; give some tracks")
        pairs = list(zip(listed, self.song_ids(listed, max_age=_FRESH_SECONDS), strict=True))
        found = [(track, song_id) for track, song_id in pairs if song_id]
        left_out = [track for track, song_id in pairs if not song_id]
        if not found:
            raise NoMatchError(
                f"{name} was not sent, as none of its {counted(len(listed), 'track')} matched a "
                f"song at {self.url}; let the server scan the same music as the library"
            )
        replaced = put_playlist(self._client, name, [song_id for _, song_id in found], comment)
        _note_left_out(name, left_out, len(listed))
        return Sent(name, [track for track, _ in found], left_out, replaced)

    def playlist_names(self) -> list[str]:
        """The user's own, oldest first."""
        return [str(playlist.get("name", "")) for playlist in own_playlists(self._client)]

    def song_ids(self, tracks: Iterable[Track | Match], *, max_age: float = 0) -> list[str | None]:
        """The server's id for each track, or None where it has no song that is surely the same."""
        with self._file.reading() as db:
            track_ids = [_id_of(db, track) for track in tracks_of(tracks)]
            wanted = {track_id for track_id in track_ids if track_id is not None}
            known = subsonic_ids.pairings_of_tracks(db, wanted)
        if self._pairings:
            known = [self._pairings[track_id] for track_id in wanted & self._pairings.keys()]

        may_list = self._may_list(max_age)
        worth_checking = len(known) == len(wanted) <= _MOST_CHECKS or not may_list
        ids = self._confirmed(known) if worth_checking else {}
        if len(ids) < len(wanted) and may_list:
            ids = {track_id: song.id for track_id, song in self.songs_by_track().items()}
        return [None if track_id is None else ids.get(track_id) for track_id in track_ids]

    def track(self, song_id: str, *, max_age: float = 0) -> Track | None:
        """The library's track for one of the server's songs."""
        with self._file.reading() as db:
            known = subsonic_ids.pairings_of_song(db, song_id)
        if self._pairings:
            known = [pairing for pairing in self._pairings.values() if pairing[1] == song_id]

        track_ids = list(self._confirmed(known))
        if not track_ids and self._may_list(max_age) and get_song(self._client, song_id):
            track_ids = [n for n, song in self.songs_by_track().items() if song.id == song_id]
        with self._file.reading() as db:
            return next(iter(stored.by_id(db, track_ids).values()), None)

    def refresh(self) -> int:
        """List the server now and store its ids. Returns how many tracks it has songs for."""
        return len(self.songs_by_track())

    def songs_by_track(self) -> dict[int, Song]:
        """Like `refresh`, giving the songs by the library's own ids, which makes it internal."""
        songs = all_songs(self._client)
        log.info("the server has %s", counted(len(songs), "song"))
        with self._file.reading() as db:
            tracks, folders = track_files(db), list(map(os.fsdecode, roots.all_roots(db)))
        found = match_songs(tracks, songs, folders)
        self._pairings = {t.id: (t.id, song.id, checksum(t, song)) for t, song in found.items()}
        self._listed_at = time.monotonic()
        subsonic_ids.keep_pairings(self._file.open(), self._pairings.values())
        return {track.id: song for track, song in found.items()}

    def _may_list(self, max_age: float) -> bool:
        if max_age < math.inf:
            return time.monotonic() - self._listed_at >= max_age
        with self._file.reading() as db:
            return self._listed_at < 0 and not subsonic_ids.has_pairings(db)

    def _confirmed(self, pairings: Sequence[Pairing]) -> dict[int, str]:
        """Song ids by track id, for the pairings that neither side has changed under."""
        with self._file.reading() as db:
            tracks = {t.id: t for t in track_files(db, (track_id for track_id, *_ in pairings))}
        return {
            track_id: song_id
            for track_id, song_id, expected in pairings
            if track_id in tracks
            and (song := get_song(self._client, song_id))
            and checksum(tracks[track_id], song) == expected
        }


def _id_of(db: Database, track: Track) -> int | None:
    """None for a seed from outside the library."""
    in_file = stored.at_path(db, os.fsencode(track.path))
    return next((n for n, other in in_file.items() if other.start == track.start), None)


def _note_left_out(name: str, left_out: Sequence[Track], total: int) -> None:
    if not left_out:
        return
    log.warning("%s: %d of %s did not match a song", name, len(left_out), counted(total, "track"))
    whole = [track for track in left_out if track.start is None]
    for track in whole[:_MOST_NAMED]:
        log.warning("left out %s", track.path)
    if len(whole) > _MOST_NAMED:
        log.warning("left out %d more", len(whole) - _MOST_NAMED)
    if parts := len(left_out) - len(whole):
        log.warning("left out %s, which the server has no songs for", counted(parts, "CUE track"))
