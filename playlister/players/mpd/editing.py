"""What queueing a playlist and running a radio have in common."""

from collections.abc import Iterator
from contextlib import contextmanager

from mpd import CommandError

from playlister.metadata.track import Track
from playlister.players.mpd.client import Client, error_name
from playlister.players.mpd.errors import QueueFullError
from playlister.players.mpd.songs import Song


def is_outdated(error: CommandError) -> bool:
    """Whether a command failed on a song, an id or a position that is no longer as it was."""
    return error_name(error) in ("NO_EXIST", "ARG", "PLAYER_SYNC")


@contextmanager
def refusing_full_queue() -> Iterator[None]:
    try:
        yield
    except CommandError as error:
        if error_name(error) == "PLAYLIST_MAX":
            raise QueueFullError from error
        raise


def limit_to_track(client: Client, song_id: int, song: Song, track: Track) -> None:
    """Where a whole album was queued for one of its CUE tracks, play only that part."""
    if track.start is None or song.sheet:
        return
    try:
        client.rangeid(song_id, f"{track.start:.3f}:{track.end:.3f}")
    except CommandError as error:
        # If the listener has already started it, MPD answers PERMISSION. Adding needs the same one.
        if not (is_outdated(error) or error_name(error) == "PERMISSION"):
            raise
