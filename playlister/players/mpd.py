"""Queue tracks in the Music Player Daemon, through the optional extra `mpd`."""

import logging
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from playlister.errors import PlaylisterError
from playlister.players.formats import relative_path
from playlister.track import Track

_TIMEOUT_SECONDS = 15
# A line break would end the command and start another, and the protocol is UTF-8 only.
_UNSENDABLE = re.compile("[\r\n\ud800-\udfff]")

log = logging.getLogger(__name__)


class Mpd:
    """A connection. MPD names songs by their path under its music folder."""

    def __init__(self, client: Any, music_folder: str | os.PathLike[str] | None) -> None:
        self._client, self._music_folder = client, music_folder

    def playing(self) -> tuple[str, float | None]:
        """The current song's name, and where it starts if it is part of a file."""
        song = self._client.currentsong()
        if not song:
            raise PlaylisterError("MPD is playing nothing; start a song, or give a seed")
        return song["file"], float(song["range"].partition("-")[0]) if "range" in song else None

    def queue(self, tracks: Sequence[Track], *, replace: bool = False) -> int:
        """Append tracks, and return how many MPD took.

        With `replace` the old queue then goes, apart from the current song.
        """
        old = self._client.playlistinfo() if replace else []
        queued = self._add_all(tracks)
        if tracks and not queued:
            raise PlaylisterError(
                "MPD knows none of these tracks; update its database, or give its "
                "music_directory with --relative-to"
            )
        current = self._client.currentsong().get("id")
        for song in old:
            if song["id"] != current:
                self._client.deleteid(song["id"])
        return queued

    def _add_all(self, tracks: Sequence[Track]) -> int:
        """A tail such as `01.flac` can name another song, which is then taken out again."""
        added = [(track, *found) for track in tracks if (found := self._add(track))]
        folders = Counter(track.path.as_posix().removesuffix(name) for track, name, _ in added)
        right = set()
        for track, name, song_id in added:
            meant = Path(max(folders, key=folders.__getitem__), name)
            if (
                self._music_folder is None
                and meant.exists()
                and meant.resolve() != track.path.resolve()
            ):
                self._client.deleteid(song_id)
            else:
                right.add(track)
        for track in tracks:
            if track not in right:
                log.warning("MPD does not know %s", track.path)
        return len(right)

    def _add(self, track: Track) -> tuple[str, str] | None:
        """The name that MPD took, and the id that it gave."""
        from mpd import CommandError, FailureResponseCode

        for name in self._names(track):
            try:
                song_id = self._client.addid(name)
            except CommandError as error:
                if error.errno not in (FailureResponseCode.NO_EXIST, FailureResponseCode.ARG):
                    raise
                continue
            if track.start is not None:
                self._client.rangeid(song_id, f"{track.start:.3f}:{track.end:.3f}")
            elif self._music_folder is None and not self._is_as_long(song_id, track):
                self._client.deleteid(song_id)
                continue
            return name, song_id
        return None

    def _is_as_long(self, song_id: str, track: Track) -> bool:
        seconds = float(self._client.playlistid(song_id)[0].get("duration", track.duration))
        return abs(seconds - track.duration) < 2 + 0.1 * track.duration  # MPD may only estimate

    def _names(self, track: Track) -> list[str]:
        """Unless its music folder is known, every tail of the path is tried, the longest first."""
        parts = track.path.parts
        names = ["/".join(parts[first:]) for first in range(1, len(parts))]
        if self._music_folder is not None:
            names = [relative_path(track.path, self._music_folder)]
        return [name for name in names if not _UNSENDABLE.search(name)]


@contextmanager
def connect(music_folder: str | os.PathLike[str] | None = None) -> Iterator[Mpd]:
    """Connect as MPD_HOST (`[password@]host` or a socket's path) and MPD_PORT say."""
    try:
        from mpd import MPDClient, MPDError
    except ImportError as error:
        raise PlaylisterError("--mpd needs python-mpd2; run 'pip install python-mpd2'") from error

    host, password = os.environ.get("MPD_HOST") or "localhost", ""
    if "@" in host and not host.startswith("@"):  # a leading @ is an abstract socket
        password, _, host = host.partition("@")
    port = os.environ.get("MPD_PORT") or "6600"
    if not port.isdecimal() or int(port) > 65535:
        raise PlaylisterError(f"MPD_PORT is {port!r}, but must be a port number")

    client = MPDClient()
    client.timeout = _TIMEOUT_SECONDS
    try:
        client.connect(host, int(port))
        if password:
            client.password(password)
        yield Mpd(client, music_folder)
    except (MPDError, OSError) as error:
        raise PlaylisterError(
            f"MPD at {host}:{port}: {error}; check that it runs, and MPD_HOST and MPD_PORT"
        ) from error
    finally:
        with suppress(MPDError, OSError):
            client.disconnect()
