"""The Music Player Daemon, through the optional extra `mpd`."""

from playlister.players.mpd.connection import connect, is_available

__all__ = ["connect", "is_available"]
