"""A connection to MPD: look up tracks, and read or extend a queue of any size."""

import logging
from collections.abc import Sequence
from pathlib import Path

from mpd import CommandError

from playlister.arguments import PathLike
from playlister.metadata.track import Track
from playlister.players.mpd.address import Address
from playlister.players.mpd.client import Client, error_name
from playlister.players.mpd.database import MpdDatabase
from playlister.players.mpd.editing import is_outdated, limit_to_track, refusing_full_queue
from playlister.players.mpd.errors import QueueFullError, UnknownTracksError
from playlister.players.mpd.naming import Naming
from playlister.players.mpd.snapshot import Status
from playlister.players.mpd.songs import Song
from playlister.players.mpd.watched_queue import WatchedQueue
from playlister.text.display import counted

# MPD hangs up rather than send over 8 MiB, which 15,000 well-tagged songs exceed.
_PAGE = 500

log = logging.getLogger(__name__)


class Mpd:
    def __init__(self, client: Client, address: Address, music_folder: PathLike | None) -> None:
        self._client, self.address = client, address
        self._database = MpdDatabase(client)
        self._naming = Naming(self._database, music_folder)

    @property
    def music_folder(self) -> Path | None:
        return self._naming.music_folder

    def status(self) -> Status:
        return Status.from_reply(*self._client.atomically(("status",), ("currentsong",)))

    def songs(self) -> list[Song]:
        """The whole queue."""
        songs: list[Song] = []
        # Unlike `playlistinfo`, this takes a range beyond the end without logging an error.
        while page := self._client.plchanges(0, (len(songs), len(songs) + _PAGE)):
            songs += map(Song.from_reply, page)
        return songs

    def watch_queue(self, size: int) -> WatchedQueue:
        return WatchedQueue(self._client, size)

    def look_up(self, tracks: Sequence[Track]) -> list[Song | None]:
        """The song of MPD's database for each track, or None."""
        return self._naming.songs_for(tracks)

    def knows(self, song: Song) -> bool:
        """Whether the song is still in MPD's database. It costs a search."""
        return self._database.has(song.name)

    def can_open(self, song: Song) -> bool:
        """Whether MPD can read the song's file right now. True where it cannot be asked."""
        try:
            self._client.open_file(song.name)
        except CommandError as error:
            # MPD 0.21 lacks the command, and one without a music folder has no files to try.
            is_unknown = "unknown command" in str(error.msg) or error.msg == "No database"
            return is_unknown or error_name(error) == "PERMISSION"
        except UnicodeEncodeError:  # the protocol cannot carry the name
            return True
        return True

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
            raise UnknownTracksError
        if replace:
            self._crop()
        for count, (song, track) in enumerate(known):
            try:
                with refusing_full_queue():
                    song_id = int(self._client.addid(song.name))
            except QueueFullError as error:
                if not count:
                    raise
                log.warning("left out the last %s: %s", counted(len(known) - count, "track"), error)
                return count
            limit_to_track(self._client, song_id, song, track)
        return len(known)

    def _crop(self) -> None:
        while current := self.status().song:
            try:
                self._client.atomically(("moveid", current.id, 0), ("delete", (1,)))
            except CommandError as error:
                if not is_outdated(error):
                    raise
            else:
                return
        self._client.clear()
