"""What playlist rules need of each track, as one cached array, so they cost nothing per track."""

import hashlib
import math
import os
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from playlister.features.analysis import KEYS
from playlister.text import fold
from playlister.track import Track

# Raised whenever the same track would give another record, to drop cached ones.
FACTS_VERSION = 2
FACTS = np.dtype(
    [
        ("id", "<i8"),
        ("place", "<u4"),  # a hash of the path: breaks ties whatever the order of indexing
        ("artist", "<u8"),  # hashes, 0 when untagged
        ("title", "<u4"),
        ("duration", "<f4"),  # seconds
        ("tempo", "<f4"),  # beats per minute, or NaN
        ("key", "i1"),  # an index into KEYS, or -1
    ]
)
Facts = NDArray[np.void]
# The columns of the `library` view that `fact_row` takes.
FACT_COLUMNS = "id, path, start, artist, title, duration, tempo, key"


def fact_row(
    track_id: int,
    path: bytes,
    start: float | None,
    artist: str | None,
    title: str | None,
    duration: float,
    tempo: float | None,
    key: str | None,
) -> tuple[Any, ...]:
    """One track's values, in the order of FACTS."""
    return (
        track_id,
        _hash(path + repr(start).encode(), 4),
        _hash(fold(artist).encode(), 8) if artist else 0,
        # "Song (Remastered)" is "Song".
        _hash(fold(re.sub(r"\s*[(\[].*", "", title) or title).encode(), 4) if title else 0,
        duration,
        math.nan if tempo is None else tempo,
        KEYS.index(key) if key else -1,
    )


def guest_facts(track: Track) -> tuple[Any, ...]:
    """Like `fact_row`, for a track from outside the library. Its id is 0."""
    values = (getattr(track, column) for column in FACT_COLUMNS.split(", ")[2:])
    return fact_row(0, os.fsencode(track.path), *values)


def _hash(data: bytes, size: int) -> int:
    return int.from_bytes(hashlib.blake2s(data, digest_size=size).digest())
