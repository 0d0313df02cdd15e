"""Read and change MPD's queue, whatever its size."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playlister.arguments import PathLike
from playlister.errors import PlaylisterError
from playlister.metadata.track import Track
from playlister.players.mpd.address import Address
from playlister.players.mpd.naming import Naming
from playlister.players.mpd.songs import Song

# MPD hangs up rather than send over 8 MiB, which 15,000 well-tagged songs exceed.
_PAGE = 500

UNKNOWN_TRACKS = (
    "MPD knows none of these tracks; update its database, or give its music_directory with "
    "--relative-to"
)

log = logging.getLogger(__name__)


class QueueFullError(PlaylisterError):
    """The queue has reached MPD's `max_playlist_length`."""


@dataclass(frozen=True)
class Status:
    """What the player is doing.

    Attributes:
        state: "play", "pause" or "stop".
        song: The current one, which a stopped player may have too.
        elapsed: Seconds into it.
        length: Of the queue.
        version: Changes whenever the queue does.
    """

    state: str
    song: Song | None = None
    elapsed: float = 0
    length: int = 0
    version: int = 0
    is_random: bool = False


class Mpd:
    """A connection."""

    def __init__(self, client: Any, address: Address, music_folder: PathLike | None) -> None:
        self._client, self.address = client, address
        self._naming = Naming(client, music_folder)

    @property
    def music_folder(self) -> Path | None:
        return self._naming.music_folder

    def status(self) -> Status:
        self._client.command_list_ok_begin()  # so that both tell of one moment
        self._client.status()
        self._client.currentsong()
        status, song = self._client.command_list_end()
        return Status(
            state=status["state"],
            song=Song.from_reply(song) if song else None,
            elapsed=float(status.get("elapsed", 0)),
            length=int(status["playlistlength"]),
            version=int(status["playlist"]),
            is_random=status["random"] == "1",
        )

    def wait(self) -> list[str]:
        """Sleep until there is a change, and say where. MPD keeps a client that waits so."""
        return list(self._client.idle("player", "playlist", "options", "database"))

    def songs(self, first: int = 0) -> list[Song]:
        """The queue from that position on."""
        songs: list[Song] = []
        while page := self._unless_gone("playlistinfo", (first, first + _PAGE)):
            songs += map(Song.from_reply, page)
            first += _PAGE
        return songs

    def song(self, song_id: int) -> Song | None:
        found = self._unless_gone("playlistid", song_id)
        return Song.from_reply(found[0]) if found else None

    def play(self, song_id: int) -> None:
        self._unless_gone("playid", song_id)

    def remove(self, song_id: int) -> None:
        self._unless_gone("deleteid", song_id)

    def look_up(self, tracks: Sequence[Track]) -> list[Song | None]:
        """The song of MPD's database for each track, or None."""
        return self._naming.songs_for(tracks)

    def add(self, song: Song, track: Track) -> int:
        """Append what `look_up` found for a track, and return its id."""
        from mpd import CommandError

        try:
            song_id = int(self._client.addid(song.name))
        except CommandError as error:
            if error.errno and error.errno.name == "PLAYLIST_MAX":
                raise QueueFullError(
                    "MPD's queue is full; clear some of it, or raise max_playlist_length"
                ) from error
            raise
        if track.start is not None and not song.sheet:
            self._client.rangeid(song_id, f"{track.start:.3f}:{track.end:.3f}")
        return song_id

    def queue(self, tracks: Sequence[Track], *, replace: bool = False) -> int:
        """Append tracks, and return how many MPD took. If it knows none, nothing changes.

        With `replace` the old queue goes first, apart from the current song.
        """
        found = list(zip(self.look_up(tracks), tracks, strict=True))
        known = [(song, track) for song, track in found if song]
        for song, track in found:
            if not song:
                log.warning("MPD does not know %s", track.path)
        if tracks and not known:
            raise PlaylisterError(UNKNOWN_TRACKS)
        if replace:
            self._crop()
        for count, (song, track) in enumerate(known):
            try:
                self.add(song, track)
            except QueueFullError as error:
                if not count:
                    raise
                log.warning("left out the last %d track(s): %s", len(known) - count, error)
                return count
        return len(known)

    def _crop(self) -> None:
        if current := self.status().song:
            self._unless_gone("moveid", current.id, 0)
        self._unless_gone("delete", (1 if current else 0,))

    def _unless_gone(self, command: str, *arguments: object) -> Any:
        """None if there is no such id or position: another client may change the queue any time."""
        from mpd import CommandError

        try:
            return getattr(self._client, command)(*arguments)
        except CommandError as error:
            if error.errno and error.errno.name in ("NO_EXIST", "ARG"):
                return None
            raise
