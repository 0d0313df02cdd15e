"""Put a playlist on the server, in place of the user's own of the same name."""

import logging
from collections.abc import Sequence
from contextlib import suppress

from playlister.players.subsonic.account import SubsonicError
from playlister.players.subsonic.client import Client, Record, record, records, text

log = logging.getLogger(__name__)


def own_playlists(client: Client) -> list[Record]:
    """The user's playlists, oldest first.

    The server lists other people's too, and lets an administrator overwrite them.
    """
    listed = records(record(client.call("getPlaylists"), "playlists"), "playlist")
    if any(text(playlist, "owner") for playlist in listed):
        me = _user(client).casefold()  # Navidrome signs a name in whatever its case
        listed = [playlist for playlist in listed if text(playlist, "owner").casefold() in ("", me)]
    return sorted(listed, key=lambda playlist: text(playlist, "created"))


def put_playlist(client: Client, name: str, song_ids: Sequence[str], comment: str | None) -> bool:
    """Whether there was one to replace. All songs go in one request, never some and then more."""
    earlier = _named(client, name)
    if len(earlier) > 1:
        log.warning("%d playlists are called %s; only the oldest is replaced", len(earlier), name)
    if earlier:
        playlist = earlier[0]
        if playlist.get("readonly") is True:
            raise client.error(f"does not let {name} be changed; choose another name")
        _replace(client, text(playlist, "id"), song_ids)
    else:
        playlist = record(client.call("createPlaylist", name=name, songId=song_ids), "playlist")

    if comment:
        try:
            # Before version 1.14 of the protocol, a new playlist's id is not in the reply.
            for described in [playlist] if playlist else _named(client, name)[:1]:
                client.call("updatePlaylist", playlistId=text(described, "id"), comment=comment)
        except SubsonicError as error:
            log.warning("%s has its songs, but not its description: %s", name, error)
    return bool(earlier)


def _replace(client: Client, playlist_id: str, song_ids: Sequence[str]) -> None:
    """Navidrome and supysonic do this in a transaction. Nothing says that others must."""
    before = _song_ids(client, playlist_id)
    try:
        client.call("createPlaylist", playlistId=playlist_id, songId=song_ids)
    except (SubsonicError, KeyboardInterrupt):
        with suppress(SubsonicError):
            if _song_ids(client, playlist_id) not in (before, list(song_ids)):
                client.call("createPlaylist", playlistId=playlist_id, songId=before)
        raise


def _song_ids(client: Client, playlist_id: str) -> list[str]:
    playlist = record(client.call("getPlaylist", id=playlist_id), "playlist")
    return [text(entry, "id") for entry in records(playlist, "entry")]


def _named(client: Client, name: str) -> list[Record]:
    return [playlist for playlist in own_playlists(client) if text(playlist, "name") == name]


def _user(client: Client) -> str:
    """An API key signs in without a name, so the server is asked whose it is."""
    user = client.account.user
    if client.account.api_key:
        try:
            user = text(record(client.call("tokenInfo"), "tokenInfo"), "username") or user
        except SubsonicError as error:
            if error.code is None:
                raise
    if not user:
        raise client.error("does not say whose API key this is; set SUBSONIC_USER too")
    return user
