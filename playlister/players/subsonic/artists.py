"""A server's artists, between their ids and their names."""

from playlister.players.subsonic.account import Account, SubsonicError
from playlister.players.subsonic.client import Client, record, text


class Artists:
    """Of the server that the environment names. What it does not know is ""."""

    def __init__(self) -> None:
        self._client = Client(Account.find())

    def close(self) -> None:
        self._client.close()

    def name(self, artist_id: str) -> str:
        return self._field("getArtist", artist_id, "artist", "name")

    def of_song(self, song_id: str) -> str:
        """The id of its artist."""
        return self._field("getSong", song_id, "song", "artistId")

    def _field(self, method: str, key: str, kind: str, name: str) -> str:
        try:
            return text(record(self._client.call(method, id=key), kind), name)
        except SubsonicError as error:
            if error.code is None:
                raise
            return ""
