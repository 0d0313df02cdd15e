"""What the listener has played, skipped, starred and rated, by row."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from playlister.catalogue.catalogue import Catalogue
from playlister.playlists.habits import Habits
from playlister.store import history

if TYPE_CHECKING:  # it needs the extra `subsonic`
    from playlister.players.subsonic.songs import Song


def read_habits(catalogue: Catalogue, songs: Mapping[int, "Song"]) -> Habits:
    """From the library's history, and from a server's `songs`, which are by track id."""
    ids = catalogue.ids
    habits = Habits.unknown(len(ids))

    def row_of(track_id: int) -> int | None:
        row = int(ids.searchsorted(track_id))
        return row if row < len(ids) and ids[row] == track_id else None

    for track_id, song in songs.items():
        if (row := row_of(track_id)) is not None:
            habits.starred[row], habits.ratings[row] = song.starred, min(song.rating, 5)
            habits.plays[row], habits.last_played[row] = song.plays, song.last_played
    for track_id, tally in history.tallies(catalogue.db).items():
        if (row := row_of(track_id)) is not None:
            habits.plays[row] += tally.plays
            habits.skips[row] = tally.skips
            habits.last_played[row] = max(habits.last_played[row], tally.last_played)
    return habits
