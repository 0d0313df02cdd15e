"""The arrays that queries need for every track, from the cache wherever it still holds.

A query computes the chunks that the cache lacks and keeps nothing, so it works on a read-only
library, and beside a running `index`.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from playlister.arrays import Floats
from playlister.features.analysis import Descriptions
from playlister.features.style import words
from playlister.similarity import fingerprint
from playlister.store import cache, released_cache, statistics
from playlister.store.database import Database
from playlister.store.facts import FACTS, Facts

_FIT_STEP = 1 / 16  # deviations. A fit takes one byte, and the lowest stands for none.
_NO_FIT = -128


class Chunk:
    """The sounding tracks whose ids lie in one range. Its attributes are the cache's columns."""

    def __init__(self, db: Database, number: int) -> None:
        self._db = db
        self._ids = number * cache.CHUNK_SIZE, (number + 1) * cache.CHUNK_SIZE - 1

    @cached_property
    def analyses(self) -> list[int]:
        return statistics.analyses_between(self._db, *self._ids)

    def descriptions(self) -> Descriptions | None:
        """What its points are made from. None if it has no tracks."""
        return statistics.descriptions(self._db, self.analyses) if self.analyses else None

    @property
    def facts(self) -> Facts:
        return statistics.sounding_between(self._db, *self._ids)

    @property
    def word_fits(self) -> NDArray[np.int8]:
        fits = words.fits(*statistics.styles_and_genres(self._db, self.analyses))
        steps = np.rint(fits / _FIT_STEP)
        return np.asarray(np.nan_to_num(steps.clip(-127, 127), nan=_NO_FIT), np.int8)

    @property
    def sketches(self) -> Floats:
        if not self.analyses:
            return np.empty((0, fingerprint.SKETCH_SIZE), "<f2")
        return fingerprint.sketches(statistics.descriptors(self._db, self.analyses)).astype("<f2")

    @property
    def classic(self) -> Floats:
        return statistics.classic_values(self._db, self.analyses)


def read_facts(db: Database, *, names: bool = True) -> Facts:
    """Of every sounding track, in the order of their ids. The other arrays have the same rows.

    Without `names`, artists and albums may be blank or wrong, where that saves time.
    """
    return _column(db, "facts", FACTS, released_cache.read_facts(db, names=names))


def read_word_fits(db: Database) -> Floats:
    """Shape (tracks, len(WORDS)), as `words.fits` gives them. NaN where a style is not known."""
    steps = _column(db, "word_fits", np.int8).reshape(-1, len(words.WORDS))
    return np.where(steps == _NO_FIT, np.nan, steps * np.float32(_FIT_STEP))


def read_sketches(db: Database) -> Floats:
    """Shape (tracks, SKETCH_SIZE)."""
    return _column(db, "sketches", "<f2").reshape(-1, fingerprint.SKETCH_SIZE).astype(np.float32)


def read_classic(db: Database) -> Floats:
    """Shape (tracks, len(CLASSIC_NAMES))."""
    return _column(db, "classic", "<f4").reshape(-1, len(statistics.CLASSIC_NAMES))


def filled(
    db: Database, cached: Iterable[tuple[int, bytes]], compute: Callable[[Chunk], bytes]
) -> Iterator[tuple[int, bytes]]:
    """Yield every chunk's number and bytes: those that were cached, and then computed ones."""
    lacking = set(cache.all_chunks(db))
    for number, data in cached:
        if number in lacking:
            lacking.remove(number)
            yield number, data
    for number in lacking:
        yield number, compute(Chunk(db, number))


def store_chunk(db: Database, number: int) -> None:
    """The caller holds a write transaction, so the tracks cannot change on the way."""
    chunk = Chunk(db, number)
    cache.write_chunk(db, number, [getattr(chunk, name).tobytes() for name in cache.COLUMNS])


def _column(
    db: Database, name: str, dtype: DTypeLike, released: Iterable[tuple[int, bytes]] | None = None
) -> NDArray[Any]:
    cached = chain(cache.read_chunks(db, name), released or released_cache.read_chunks(db, name))
    parts = filled(db, cached, lambda chunk: getattr(chunk, name).tobytes())
    return np.frombuffer(b"".join(data for _, data in sorted(parts)), dtype)
