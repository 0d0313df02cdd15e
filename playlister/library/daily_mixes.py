"""Daily mixes: from the listener's habits to named mixes, which are then kept for the day."""

from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from playlister.catalogue.catalogue import Catalogue
from playlister.errors import PlaylisterError
from playlister.filters import Filters
from playlister.library.file import LibraryFile
from playlister.library.mixes import Mix, Namer, mixing_pool
from playlister.playlists.daily import Deal, deal
from playlister.playlists.habits import Habits
from playlister.playlists.options import PlaylistOptions
from playlister.store import daily_mixes, history
from playlister.store.database import Database

if TYPE_CHECKING:  # these need the extra `subsonic`
    from playlister.library.subsonic import SubsonicServer
    from playlister.players.subsonic.songs import Song


def make_daily_mixes(
    file: LibraryFile,
    count: int | None,
    length: int | None,
    *,
    only: Filters | None,
    server: "SubsonicServer | None",
    day: date | None,
    remake: bool,
) -> list[Mix]:
    """`Library.daily_mixes` describes the arguments.

    Playing a mix changes the habits that it came from, and a server does not say what they were
    this morning. So today's mixes are stored.
    """
    today = date.today()
    day = date.fromordinal((day or today).toordinal())  # a datetime is a date too
    key = str(day), repr((count, length, only or Filters(), server and (server.url, server.user)))
    with file.reading() as db:
        if not remake and (stored := daily_mixes.read(db, *key)):
            catalogue = file.catalogue()
            if dealt := _restored(catalogue, stored):
                return _named(db, catalogue, dealt)

    songs = server.songs_by_track() if server else {}  # not while reading: `index` would wait
    with file.reading() as db:
        catalogue = file.catalogue()
        pool = mixing_pool(catalogue, PlaylistOptions(length=length), only)
        habits = _habits(db, catalogue, songs)
        if not (pool.allowed & ~habits.unwanted).any():
            raise PlaylisterError("every track to choose from is rated low; loosen the filters")
        dealt = deal(pool, habits, day, count, length)
        mixes = _named(db, catalogue, dealt)
    if day == today:
        daily_mixes.keep(db, *key, _stored(catalogue, dealt))
    return mixes


def _habits(db: Database, catalogue: Catalogue, songs: Mapping[int, "Song"]) -> Habits:
    habits = Habits.unknown(len(catalogue.ids))
    rows = dict(zip(catalogue.ids.tolist(), range(len(catalogue.ids)), strict=True))
    for track_id, song in songs.items():
        if (row := rows.get(track_id)) is not None:
            habits.starred[row], habits.ratings[row] = song.starred, min(song.rating, 5)
            habits.plays[row], habits.last_played[row] = song.plays, song.last_played
    for track_id, tally in history.tallies(db).items():
        if (row := rows.get(track_id)) is not None:
            habits.plays[row] += tally.plays
            habits.last_played[row] = max(habits.last_played[row], tally.last_played)
    return habits


def _named(db: Database, catalogue: Catalogue, dealt: Deal) -> list[Mix]:
    namer = Namer(db, catalogue, catalogue.sample())
    return [
        namer.mix(rows, f"Daily Mix {n}", discovery=dealt.discovery and n == len(dealt.mixes))
        for n, rows in enumerate(dealt.mixes, 1)
    ]


def _stored(catalogue: Catalogue, dealt: Deal) -> dict[str, Any]:
    """A track is stored by its id and its place, since `index` may give an id to another."""
    mixes = [catalogue.facts[rows][["id", "place"]].tolist() for rows in dealt.mixes]
    return {"mixes": mixes, "discovery": dealt.discovery}


def _restored(catalogue: Catalogue, stored: dict[str, Any]) -> Deal | None:
    """Less the tracks that have gone since. None if a whole mix has."""
    mixes = []
    for tracks in stored["mixes"]:
        ids, places = np.array(tracks).T
        rows = catalogue.ids.searchsorted(ids).clip(max=len(catalogue.ids) - 1)
        found = catalogue.facts[rows]
        mixes.append(rows[(found["id"] == ids) & (found["place"] == places)].tolist())
    return Deal(mixes, stored["discovery"]) if all(mixes) else None
