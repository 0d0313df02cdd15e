"""The failures of MPD that a caller may want to outlast."""

from playlister.errors import PlaylisterError


class MpdUnreachableError(PlaylisterError):
    """MPD does not answer, has hung up, or lacks the partition. It may be back soon."""


class MpdRefusedError(PlaylisterError):
    """A command failed for a reason of MPD's own, such as a remote database that is down."""


class QueueFullError(PlaylisterError):
    """The queue has reached MPD's `max_playlist_length`."""

    def __str__(self) -> str:
        return "MPD's queue is full; clear some of it, or raise max_playlist_length"


class UnknownTracksError(PlaylisterError):
    """MPD seems to have other music than the library."""

    def __str__(self) -> str:
        return (
            "MPD knows none of these tracks; update its database, or give its music_directory "
            "with --relative-to"
        )
