"""Put a playlist on the server, in place of the user's own of the same name."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Self

from playlister.players.subsonic.client import (
    Client,
    Parameter,
    Record,
    flag,
    record,
    records,
    text,
)
from playlister.players.subsonic.errors import SubsonicError

_NOT_FOUND = 70

log = logging.getLogger(__name__)


def own_playlists(client: Client) -> list[Record]:
    """The user's playlists, oldest first.

    The server lists other people's too, and lets an administrator overwrite them.
    """
    listed = records(record(client.call("getPlaylists"), "playlists"), "playlist")
    if any(text(playlist, "owner") for playlist in listed):
        me = _user(client).casefold()  # Navidrome signs a name in whatever its case
        listed = [playlist for playlist in listed if text(playlist, "owner").casefold() in ("", me)]
    if all(text(playlist, "created") == text(playlist, "changed") for playlist in listed):
        return listed  # gonic gives the last change as both, and lists the oldest first
    return sorted(listed, key=lambda playlist: text(playlist, "created"))


class ServerPlaylist:
    """The user's playlist of one name, which need not exist yet.

    As a context manager, it puts back what was there if the block fails.

    Attributes:
        existed: Whether there was one to replace.
        before: The ids of the songs that it held.
    """

    def __init__(self, client: Client, name: str) -> None:
        self._client, self._name = client, name
        listed = own_playlists(client)
        self._known_ids = {text(playlist, "id") for playlist in listed}
        earlier = [playlist for playlist in listed if text(playlist, "name") == name]
        if len(earlier) > 1:
            log.warning("%d playlists are called %s; the oldest is replaced", len(earlier), name)
        if earlier and flag(earlier[0], "readonly"):
            raise client.error(
                f"does not let {name} be changed, as with a smart playlist or one from a file; "
                "choose another name"
            )
        self.existed, self._is_changed = bool(earlier), False
        self._id = text(earlier[0], "id") if earlier else ""
        self._is_public = self.existed and flag(earlier[0], "public")
        self._is_still_public = self._is_public
        self.before = self._held = self._read() if earlier else []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, failure: BaseException | None, _traceback: object) -> None:
        if not (failure and self._is_changed):
            return
        try:
            self._put_back()
        except SubsonicError:
            if self.existed and isinstance(failure, SubsonicError):
                raise SubsonicError(
                    f"{self._name} may have been changed, and could not be put back: {failure}"
                ) from None

    def fill(self, song_ids: Sequence[str]) -> list[str]:
        """Make these its songs. Returns those that it then holds: a server may drop some unasked.

        All songs go in one request, never some and then more.
        """
        self._is_changed = True
        if not self._id:
            reply = self._client.call("createPlaylist", name=self._name, songId=song_ids)
            # Before version 1.14 of the protocol, a new playlist's id is not in the reply.
            self._id = text(record(reply, "playlist"), "id") or self._id_of_new_playlist()
            self._held = self._read()
        elif not (song_ids and self._replace_by_creating(song_ids)):
            self._update(
                songIndexToRemove=[*map(str, range(len(self._held)))], songIdToAdd=song_ids
            )
            self._held = self._read()
        if Counter(self._held) - Counter(song_ids):
            raise self._client.error(f"did not replace the songs of {self._name}; see its log")
        return self._held

    def describe(self, comment: str | None) -> None:
        """Set its comment, and share it again if replacing its songs made it private."""
        was_made_private = self._is_public and not self._is_still_public
        try:
            if comment:
                self._update(comment=comment)
            elif was_made_private:
                self._update()
        except SubsonicError as error:
            if was_made_private:
                log.warning("%s is no longer shared: %s", self._name, error)
            else:
                log.warning("%s has its songs, but not its description: %s", self._name, error)

    def _put_back(self) -> None:
        if not self.existed:
            self._delete([self._id] if self._id else self._new_playlists())
            return
        self._held = self._read()
        if self._held != self.before:
            self.fill(self.before)
        self.describe(None)

    def _replace_by_creating(self, song_ids: Sequence[str]) -> bool:
        """Whether `createPlaylist` replaced the songs, as the protocol says that it should.

        Some servers refuse the id instead, or append the songs, or make another playlist.
        """
        earlier = self._held
        try:
            reply = self._client.call("createPlaylist", playlistId=self._id, songId=song_ids)
        except SubsonicError as error:
            if error.code in (None, _NOT_FOUND):
                raise
            self._held = self._read()
            return False
        self._held = self._read()
        if self._held == earlier and text(record(reply, "playlist"), "id") != self._id:
            self._delete(other for other in self._new_playlists() if other != self._id)
            return earlier == list(song_ids)
        remaining = iter(song_ids)  # it may lack some, but must have the rest in their order
        return all(song_id in remaining for song_id in self._held)

    def _update(self, **changes: Parameter) -> None:
        # LMS goes by whether `public` is there at all, so it is never sent as false.
        sharing = {"public": "true"} if self._is_public else {}
        self._client.call("updatePlaylist", playlistId=self._id, **sharing, **changes)

    def _read(self) -> list[str]:
        reply = self._client.call("getPlaylist", id=self._id)
        if "playlist" not in reply:  # taken for an empty one, it could not be put back
            raise self._client.error(f"did not give the songs of {self._name}; see its log")
        playlist = record(reply, "playlist")
        self._is_still_public = flag(playlist, "public")
        self._is_public |= self._is_still_public
        return [text(entry, "id") for entry in records(playlist, "entry")]

    def _new_playlists(self) -> list[str]:
        """The ids of those that this object has made, with its name or with none."""
        return [
            text(playlist, "id")
            for playlist in own_playlists(self._client)
            if text(playlist, "id") not in self._known_ids
            and text(playlist, "name") in (self._name, "")
        ]

    def _id_of_new_playlist(self) -> str:
        if not (made := self._new_playlists()):
            raise self._client.error(f"did not keep the playlist {self._name}; see its log")
        return made[0]

    def _delete(self, playlist_ids: Iterable[str]) -> None:
        for playlist_id in playlist_ids:
            self._client.call_if_known("deletePlaylist", id=playlist_id)


def _user(client: Client) -> str:
    """An API key signs in without a name, so the server is asked whose it is."""
    user = client.account.user
    if client.account.api_key:
        user = text(record(client.call_if_known("tokenInfo"), "tokenInfo"), "username") or user
    if not user:
        raise client.error("does not say whose API key this is; set SUBSONIC_USER too")
    return user
