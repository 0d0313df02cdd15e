"""What playlist rules need of each track, as one cached array, so they cost nothing per track."""

import hashlib
import math
import os
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from playlister.arrays import Bools, Floats, Ints
from playlister.features.analysis import KEYS
from playlister.metadata.albums import album_key
from playlister.metadata.credits import acts, credited, name_key
from playlister.metadata.titles import song_of
from playlister.metadata.track import Track

MAX_CREDITS = 8
# Raised whenever the same track would give another record, to drop cached ones.
FACTS_VERSION = 10
# Names are kept as hashes, and 0 stands for none.
FACTS = np.dtype(
    [
        ("id", "<i8"),
        ("place", "<u4"),  # a hash of the path: breaks ties whatever the order of indexing
        ("artist", "<u8"),  # the main act
        ("credits", "<u4", (MAX_CREDITS,)),  # everyone who is named
        ("album", "<u8"),
        ("title", "<u4"),  # without "(Remastered)" and the like
        ("duration", "<f4"),  # seconds
        ("tempo", "<f4"),  # beats per minute, or NaN
        ("key", "i1"),  # an index into KEYS, or -1
        ("key_doubt", "u1"),  # the chance in a hundred that it is wrong; 0 if that is not known
    ]
)
Facts = NDArray[np.void]
# The columns of the `library` view that `fact_row` takes before `root`.
FACT_COLUMNS = (
    "id, path, start, artist, title, album, album_artist, duration, tempo, key, key_confidence"
)

_SAME_LENGTH_SECONDS = 3  # encoders and rippers pad and trim a little


def fact_row(
    track_id: int,
    path: bytes,
    start: float | None,
    artist: str | None,
    title: str | None,
    album: str | None,
    album_artist: str | None,
    duration: float,
    tempo: float | None,
    key: str | None,
    key_confidence: float | None,
    root: bytes = b"",
) -> tuple[Any, ...]:
    """One track's values, in the order of FACTS. `path` is relative to `root`."""
    folder = _folder(root, path.rpartition(b"/")[0]) if path else os.path.dirname(os.fsdecode(root))
    return (
        track_id,
        _hash(path + repr(start).encode(), 4),
        _main_act(artist),
        _credits(credited(artist, title)),
        _name_hash(album_key(album, album_artist, folder), 8),
        title_hash(title),
        duration,
        math.nan if tempo is None else tempo,
        KEYS.index(key) if key else -1,
        0 if key_confidence is None else round(100 * (1 - key_confidence)),
    )


def guest_facts(track: Track) -> tuple[Any, ...]:
    """Like `fact_row`, for a track from outside the library. Its id is 0."""
    values = (getattr(track, column) for column in FACT_COLUMNS.split(", ")[2:])
    return fact_row(0, os.fsencode(track.path), *values)


def tags_allow_copy(facts: Facts, rows: int | Ints, others: Ints) -> tuple[Bools, Bools]:
    """Whether each pair shares a length or a title, as copies do; and whether it is a title."""
    titles, lengths = facts["title"], facts["duration"]
    return allows_copy(titles[others], lengths[others], titles[rows], lengths[rows])


def allows_copy(
    titles: Ints, lengths: Floats, title: Ints | int, length: Floats | float
) -> tuple[Bools, Bools]:
    """Like `tags_allow_copy`, from hashes of titles and lengths in seconds."""
    same_title = (titles == title) & (titles != 0)
    return same_title | (np.abs(lengths - length) <= _SAME_LENGTH_SECONDS), same_title


def title_hash(title: str | None) -> int:
    return _name_hash(title and song_of(title), 4)


@lru_cache(1024)
def _folder(root: bytes, relative: bytes) -> str:
    return os.fsdecode(os.path.normpath(os.path.join(root, relative)))


@lru_cache(1024)
def _main_act(artist: str | None) -> int:
    return _name_hash(next(map(name_key, acts(artist)), None), 8)


@lru_cache(1024)
def _credits(names: tuple[str, ...]) -> tuple[int, ...]:
    return (*(_name_hash(name, 4) for name in names), *[0] * MAX_CREDITS)[:MAX_CREDITS]


@lru_cache(1024)
def _name_hash(name: str | None, size: int) -> int:
    return _hash(name.encode("utf-8", "surrogatepass"), size) if name else 0


def _hash(data: bytes, size: int) -> int:
    return int.from_bytes(hashlib.blake2s(data, digest_size=size).digest())
