"""Daily mixes: from the listener's habits to named mixes, which are then kept for the day."""

import logging
from datetime import date
from typing import TYPE_CHECKING, Any

from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.habits import read_habits
from playlister.catalogue.judgements import Judgements
from playlister.catalogue.selection import Selection
from playlister.config import Avoid
from playlister.errors import PlaylisterError
from playlister.filters import Filters
from playlister.library.file import LibraryFile
from playlister.library.mixes import Mix, Namer, mixing_pool
from playlister.playlists.daily import DayOfMixes, choose_mixes
from playlister.playlists.options import PlaylistOptions
from playlister.store import daily_mixes
from playlister.store.database import Database
from playlister.store.filtering import library_folders

if TYPE_CHECKING:  # these need the extra `subsonic`
    from playlister.library.subsonic import SubsonicServer

log = logging.getLogger(__name__)


def make_daily_mixes(
    file: LibraryFile,
    count: int | None,
    length: int | None,
    *,
    only: Filters,
    avoid: bool,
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
    avoided = file.config.avoiding(avoid)
    with file.reading() as db:
        key = str(day), _options_key(db, count, length, only, avoided, server)
        if not remake and (stored := daily_mixes.read(db, *key)):
            catalogue = file.catalogue()
            if made := _restored(catalogue, stored, Selection(catalogue, only, avoided)):
                return _named(db, catalogue, made)

    songs = server.songs_by_track() if server else {}  # not while reading: `index` would wait
    with file.reading() as db:
        catalogue = file.catalogue()
        selection = Selection(catalogue, only, avoided)
        pool = mixing_pool(catalogue, PlaylistOptions(length=length), selection)
        habits = read_habits(catalogue, songs)
        if not (pool.allowed & ~habits.unwanted).any():
            raise PlaylisterError(
                "every track that could be picked is rated low; loosen the filters"
            )
        made = choose_mixes(pool, habits, day, count, length)
        mixes = _named(db, catalogue, made)
    if server and (doubt := server.listing_doubt):
        log.warning("%s, so these mixes may miss some ratings and are not kept for the day", doubt)
    elif day == today:
        daily_mixes.keep(db, *key, _stored(catalogue, made))
    return mixes


def _options_key(
    db: Database,
    count: int | None,
    length: int | None,
    only: Filters,
    avoid: Avoid,
    server: "SubsonicServer | None",
) -> str:
    """Text that is the same only for the same request. A path such as `.` is spelt out."""
    paths = [*only.texts("path"), *only.texts("not_path")]
    folders = [sorted(library_folders(db, path)) for path in paths]
    return repr((count, length, only, avoid, folders, server and (server.url, server.user)))


def _named(db: Database, catalogue: Catalogue, made: DayOfMixes) -> list[Mix]:
    namer = Namer(db, catalogue, catalogue.sample())
    return [
        namer.mix(rows, f"Daily Mix {n}", discovery=made.discovery and n == len(made.mixes))
        for n, rows in enumerate(made.mixes, 1)
    ]


def _stored(catalogue: Catalogue, made: DayOfMixes) -> dict[str, Any]:
    mixes = [catalogue.ids[rows].tolist() for rows in made.mixes]
    return {"mixes": mixes, "discovery": made.discovery}


def _restored(
    catalogue: Catalogue, stored: dict[str, Any], selection: Selection
) -> DayOfMixes | None:
    """Less the tracks that have gone or been ruled out since. None if a whole mix has."""
    ruled_out, judged = selection.avoided | selection.never_or_talk(), Judgements(catalogue)
    mixes = []
    for ids in stored["mixes"]:
        rows = catalogue.ids.searchsorted(ids).clip(max=len(catalogue.ids) - 1)
        kept: list[int] = []
        for row in rows[(catalogue.ids[rows] == ids) & ~ruled_out[rows]].tolist():
            if set(judged.disliked_with(row)).isdisjoint(kept):
                kept.append(row)
        mixes.append(kept)
    return DayOfMixes(mixes, stored["discovery"]) if all(mixes) else None
