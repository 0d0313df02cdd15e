"""A Subsonic server beside the library: its songs as tracks, and playlists sent to it."""

import logging
import math
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from playlister.errors import UsageError
from playlister.library.file import LibraryFile
from playlister.library.subsonic_matches import (
    SongMatches,
    id_of,
    likely_track,
    list_and_match,
    unchanged,
)
from playlister.metadata.track import Match, Track, tracks_of
from playlister.players.subsonic.account import Account, checked_name
from playlister.players.subsonic.client import Client
from playlister.players.subsonic.errors import NoMatchError
from playlister.players.subsonic.playlists import ServerPlaylist, own_playlists
from playlister.players.subsonic.songs import Song, get_song, get_songs
from playlister.store import subsonic_ids
from playlister.store.subsonic_ids import Pairing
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
        url: str | None = None,
        user: str | None = None,
        password: str | None = None,
        api_key: str | None = None,
        *,
        sign_in_seconds: float | None = None,
    ) -> None:
        account = Account.find(url, user, password, api_key)
        self.url, self.user = account.url, account.user
        self._file, self._client = file, Client(account, sign_in_seconds=sign_in_seconds)
        self._matches = SongMatches()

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
        earlier = self._matches
        ids = self.song_ids(listed, max_age=_FRESH_SECONDS)
        if not any(ids):
            raise self._no_match(name, listed)

        with ServerPlaylist(self._client, name) as playlist:
            held = self._fill(playlist, name, ids)
            if len(held) < sum(map(bool, ids)) and self._matches is earlier:
                # Navidrome knows a song whose file has gone, but hides it. It may have moved.
                self.refresh()
                if any(ids := self.song_ids(listed, max_age=math.inf)):
                    held = self._fill(playlist, name, ids)
            if not (held and any(ids)):
                raise self._no_match(name, listed)
            playlist.describe(comment)

        sent, left_out = _divided(listed, ids, held)
        _note_left_out(name, left_out, len(listed))
        if left_out and self._matches.doubt:
            log.warning("%s, so a later run may find more", self._matches.doubt)
        return Sent(name, sent, left_out, playlist.existed)

    def playlist_names(self) -> list[str]:
        """The user's own, oldest first."""
        return [str(playlist.get("name", "")) for playlist in own_playlists(self._client)]

    def song_ids(self, tracks: Iterable[Track | Match], *, max_age: float = 0) -> list[str | None]:
        """The server's id for each track, or None where it has no song that is surely the same."""
        with self._file.reading() as db:
            track_ids = [id_of(db, track) for track in tracks_of(tracks)]
            wanted = {track_id for track_id in track_ids if track_id is not None}
            known = self._matches.pairings(db, wanted)

        may_list = self._may_list(max_age)
        worth_checking = len(known) == len(wanted) <= _MOST_CHECKS or not may_list
        ids = self._confirmed(known) if worth_checking else {}
        if len(ids) < len(wanted) and may_list:
            ids = {track_id: song.id for track_id, song in self.songs_by_track().items()}
            if self._matches.doubt:
                ids |= self._confirmed([pairing for pairing in known if pairing[0] not in ids])
        return [None if track_id is None else ids.get(track_id) for track_id in track_ids]

    def track(self, song_id: str, *, max_age: float = 0) -> Track | None:
        """The library's track for one of the server's songs."""
        if not (song := get_song(self._client, song_id)):
            return None
        may_list = self._may_list(max_age)
        with self._file.reading() as db:
            track = self._matches.track(db, song)
            if track or not (may_list and likely_track(db, song)):
                return track
        self.refresh()
        with self._file.reading() as db:
            return self._matches.track(db, song)

    def refresh(self) -> int:
        """List the server now and store its ids. Returns how many tracks it has songs for."""
        return len(self.songs_by_track())

    def songs_by_track(self) -> dict[int, Song]:
        """Like `refresh`, giving the songs by the library's own ids, which makes it internal."""
        self._matches, songs = list_and_match(self._file, self._client)
        return songs

    @property
    def listing_doubt(self) -> str:
        """Why the last listing may lack songs, or "". It goes with `songs_by_track`."""
        return self._matches.doubt

    def _may_list(self, max_age: float) -> bool:
        if (listed_at := self._matches.listed_at) is not None:
            return time.monotonic() - listed_at >= max_age
        with self._file.reading() as db:
            return max_age < math.inf or not subsonic_ids.has_pairings(db)

    def _confirmed(self, pairings: Sequence[Pairing]) -> dict[int, str]:
        songs = get_songs(self._client, [song_id for _, song_id, _ in pairings])
        with self._file.reading() as db:
            return unchanged(db, pairings, songs)

    def _fill(self, playlist: ServerPlaylist, name: str, ids: Sequence[str | None]) -> list[str]:
        found = [song_id for song_id in ids if song_id]
        if self._matches.doubt and len(found) < min(len(ids), len(playlist.before)):
            raise NoMatchError(
                f"{name} was left as it is, since {self._matches.doubt} and only {len(found)} of "
                f"{counted(len(ids), 'track')} matched; try again later"
            )
        return playlist.fill(found)

    def _no_match(self, name: str, tracks: Sequence[Track]) -> NoMatchError:
        advice = "let the server scan the same music as the library"
        if self._matches.doubt:
            advice = f"{self._matches.doubt}, so try again later or {advice}"
        return NoMatchError(
            f"{name} was not sent, as none of its {counted(len(tracks), 'track')} matched a "
            f"song at {self.url}; {advice}"
        )


def _divided(
    tracks: Sequence[Track], ids: Sequence[str | None], held: Sequence[str]
) -> tuple[list[Track], list[Track]]:
    """The tracks whose songs a playlist holds, and the others."""
    places: Counter[str | None] = Counter(held)
    sent, left_out = [], []
    for track, song_id in zip(tracks, ids, strict=True):
        places[song_id] -= 1
        if places[song_id] >= 0:
            sent.append(track)
        else:
            left_out.append(track)
    return sent, left_out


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
