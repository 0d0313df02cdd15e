"""A server's artists, between their ids and their names. What it does not know is empty."""

from collections.abc import Sequence

from playlister.metadata.credits import name_key
from playlister.players.subsonic.client import Client, Record, record, records, text


def artist_name(client: Client, artist_id: str) -> str:
    return text(record(client.call_if_known("getArtist", id=artist_id), "artist"), "name")


def artist_ids(client: Client, artists: Sequence[tuple[str, str]]) -> list[str]:
    """Each is given as a name and the id of one of their songs, which may credit others too."""
    replies = client.in_parallel(
        lambda song_id: client.call_if_known("getSong", id=song_id), [n for _, n in artists]
    )
    pairs = zip(artists, replies, strict=True)
    return [_id_among_credits(name, record(reply, "song")) for (name, _), reply in pairs]


def _id_among_credits(name: str, song: Record) -> str:
    for artist in records(song, "artists"):
        if name_key(text(artist, "name")) == name_key(name):
            return text(artist, "id")
    return text(song, "artistId")
