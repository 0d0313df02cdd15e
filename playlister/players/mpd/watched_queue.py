"""MPD's queue while other clients change it too.

MPD runs a list of commands with nothing in between. Each edit here is one such list, which ends
by reading the player and the queue. So its caller knows exactly what state the edit left.
"""

import time
from typing import Any

from mpd import CommandError

from playlister.metadata.track import Track
from playlister.players.mpd.client import Client, Command, error_name
from playlister.players.mpd.editing import is_outdated, limit_to_track, refusing_full_queue
from playlister.players.mpd.snapshot import Snapshot, Status
from playlister.players.mpd.songs import Song

_RELATIVE_POSITIONS = (0, 23)  # the protocol that brought them


class WatchedQueue:
    """Keeps a copy of the last `size` to `2 * size` songs, and asks only for what has changed."""

    def __init__(self, client: Client, size: int) -> None:
        self._client, self._size = client, size
        self._latest = Snapshot()

    def snapshot(self) -> Snapshot:
        self._run()
        return self._latest

    def wait(self, seconds: float | None) -> list[str]:
        """Sleep until there is a change, and say where. MPD keeps a client that waits so."""
        return self._client.wait_for(("player", "playlist", "options", "database"), seconds)

    def add(self, song: Song, track: Track, position: int | None) -> tuple[int | None, Snapshot]:
        """The new song's id, or None if the song or the position has ceased to exist."""
        place = [] if position is None else [position]
        with refusing_full_queue():
            replies = self._run_unless_outdated(("addid", song.name, *place))
        if not replies:
            return None, self._latest
        limit_to_track(self._client, int(replies[0]), song, track)
        return int(replies[0]), self._latest

    def remove(self, song_id: int) -> tuple[bool, Snapshot]:
        """Remove a song unless it has become the current one, and say whether it went."""
        # MPD refuses to move the current song relative to itself, and then never gets to deleting.
        guard = [("moveid", song_id, "-0")] if self._client.protocol >= _RELATIVE_POSITIONS else []
        return bool(self._run_unless_outdated(*guard, ("deleteid", song_id))), self._latest

    def play(self, song_id: int) -> Snapshot:
        try:
            self._run(("playid", song_id))
        except CommandError as error:
            if error_name(error) == "PERMISSION":
                raise
            self._run()  # the song has gone, or the status tells why it failed
        return self._latest

    def _run_unless_outdated(self, *commands: Command) -> list[Any]:
        try:
            return self._run(*commands)
        except CommandError as error:
            if not is_outdated(error):
                raise
        return self._run()

    def _run(self, *commands: Command) -> list[Any]:
        """Their replies. Afterwards `_latest` is the state that they left."""
        replies = self._run_and_read(commands, self._latest)
        while not self._holds_the_end():
            first = max(0, self._latest.status.length - self._size * 3 // 2)
            self._run_and_read((), Snapshot(first=first))
        return replies

    def _run_and_read(self, commands: tuple[Command, ...], known: Snapshot) -> list[Any]:
        # Unlike `playlistinfo`, this takes a range beyond the end without logging an error.
        changes = ("plchanges", known.status.version, (known.first, known.first + 2 * self._size))
        *replies, status, current, changed = self._client.atomically(
            *commands, ("status",), ("currentsong",), changes
        )
        status = Status.from_reply(status, current)
        tail = known.tail
        if status.version != known.status.version:
            songs = {song.position: song for song in [*tail, *map(Song.from_reply, changed)]}
            tail = [songs[position] for position in sorted(songs) if position < status.length]
        self._latest = Snapshot(status, known.first, tail, time.monotonic())
        return replies

    def _holds_the_end(self) -> bool:
        length = self._latest.status.length
        return min(length, self._size) <= length - self._latest.first <= 2 * self._size
