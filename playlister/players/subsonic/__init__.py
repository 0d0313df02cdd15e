"""Navidrome and other Subsonic servers, through the optional extra `subsonic`."""

from playlister.players.subsonic.account import is_configured

__all__ = ["is_configured"]
