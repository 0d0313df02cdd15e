"""The library's tracks as a list: by words and filters, in the order of a feature or a sound."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from playlister import seeds
from playlister.catalogue.copies import Copies
from playlister.catalogue.sounds import best_first
from playlister.errors import UsageError
from playlister.filters import Filters
from playlister.library.file import LibraryFile
from playlister.metadata.track import Track
from playlister.store import statistics, tracks
from playlister.store.database import Database
from playlister.text.searching import needed_words


def list_tracks(
    file: LibraryFile,
    words: str,
    sort: str,
    *,
    count: int | None,
    reverse: bool,
    sounds: Sequence[str],
    only: Filters,
) -> list[tuple[Track, Any]]:
    """`Library.tracks` describes the arguments. Each track comes with its value of `sort`."""
    if sounds and sort != "path":
        raise UsageError("--sounds and --sort each set the order; leave one of them out")
    with file.reading() as db:
        named = tracks_of_artist_or_album(db, words)
        if sounds:
            catalogue = file.catalogue_without_points()
            ids = [*named] or tracks.ids_holding(db, words)
            allowed = catalogue.passing(only) & np.isin(catalogue.ids, ids)
            rows = best_first(catalogue, sounds, allowed)[:: -1 if reverse else 1]
            return [(track, None) for track in catalogue.tracks(rows[:count])]
        if not named:
            return tracks.search(db, words, sort, only, count=count, reverse=reverse)
        name, wanted = " ".join(needed_words(words.partition(":")[2])), set(named.values())
        found = tracks.search(db, name, sort, only, count=None, reverse=reverse)
        return [(track, value) for track, value in found if track in wanted][:count]


def find_duplicates(file: LibraryFile) -> list[list[Track]]:
    with file.reading() as db:
        has_sound = statistics.sample(db, 1)
        return Copies(file.catalogue_without_points()).groups() if has_sound else []


def tracks_of_artist_or_album(db: Database, words: str) -> dict[int, Track]:
    """The tracks, by id, that `artist:NAME` or `album:NAME` means as a seed."""
    meanings = seeds.look_up_marked(db, words) if ":" in words else []
    return {key: track for meaning in meanings for key, track in meaning.tracks.items()}
