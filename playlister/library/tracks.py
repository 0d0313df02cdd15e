"""The library's tracks as a list: by words and filters, in the order of a feature or a sound."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from playlister.catalogue.sounds import best_first
from playlister.errors import UsageError
from playlister.filters import Filters
from playlister.library.file import LibraryFile
from playlister.metadata.track import Track
from playlister.store import tracks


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
        raise UsageError("--sounds puts the best fits first; drop it, or --sort")
    with file.reading() as db:
        if sounds:
            catalogue = file.catalogue(names=False)
            allowed = catalogue.passing(only) & np.isin(
                catalogue.ids, tracks.ids_holding(db, words)
            )
            rows = best_first(catalogue, sounds, allowed)[:: -1 if reverse else 1]
            return [(track, None) for track in catalogue.tracks(rows[:count])]
        return tracks.search(db, words, sort, only, count=count, reverse=reverse)
