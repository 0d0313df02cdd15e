"""Place a library's tracks in the space of a measure, using the cache wherever it still holds.

Only commands that write refresh the cache. A query computes what it lacks and keeps nothing, so
it works on a read-only library, and beside a running `index`.
"""

import hashlib
import logging
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from playlister.arrays import Floats, Ints
from playlister.errors import LibraryError
from playlister.features.analysis import Analysis
from playlister.library.seeds import hidden_tracks_advice
from playlister.similarity import full
from playlister.similarity.classic import classic_space
from playlister.similarity.measures import ASPECTS
from playlister.similarity.space import Space
from playlister.store import cache, statistics
from playlister.store.database import Database
from playlister.store.facts import FACTS, Facts

_CHUNKS_PER_COMMIT = 32

log = logging.getLogger(__name__)


class FullProjection:
    """The full measure for one set of aspect weights."""

    def __init__(self, db: Database, weights: Mapping[str, float]) -> None:
        self._db = db
        # Only their ratios matter.
        self._weights = {name: weights[name] / max(weights.values()) for name in sorted(weights)}
        self._method = f"{full.METHOD_VERSION} {self._weights} "
        self._cached = cache.cached_model(db)

    def load(self, guests: Sequence[Analysis] = ()) -> tuple[Facts, Space]:
        """The facts of the sounding tracks, and a space of those tracks followed by the guests."""
        stored = cache.read_chunks(self._db, "points") if self._model_is_cached else ()
        chunks = {
            n: (facts, np.frombuffer(data, "<i2").reshape(full.AXES + 1, -1).T)
            for n, facts, data in stored
        }
        facts, parts = _fill_gaps(self._db, chunks, self._points)
        if guests:
            parts.append(self._model.project(np.array([guest.descriptor for guest in guests])))
        return facts, full.unpack(parts)

    def space_of(self, descriptors: Floats) -> Space:
        """A space of just these tracks, at the same distances as in the whole."""
        return full.unpack([self._model.project(descriptors)])

    def refresh_cache(self) -> None:
        """Bring the cache up to date, in short transactions. The caller holds the writer lock."""
        db = self._db
        if (self._cached.current and self._model_is_cached) or not self._sample:
            return
        if not self._model_is_cached:
            model = self._model.to_bytes()
            with db.transaction():
                cache.replace_model(db, self._fingerprint, model)
        lacking = sorted(set(cache.all_chunks(db)) - cache.cached_chunks(db))
        log.info("placing %d chunk(s) of tracks", len(lacking))
        for first in range(0, len(lacking), _CHUNKS_PER_COMMIT):
            chunks = [self._chunk(number) for number in lacking[first : first + _CHUNKS_PER_COMMIT]]
            with db.transaction():
                for chunk in chunks:
                    cache.write_chunk(db, *chunk)
        cache.mark_current(db)

    def _chunk(self, number: int) -> tuple[int, bytes, bytes, bytes]:
        facts, analyses = _members(self._db, number)
        classic = statistics.classic_values(self._db, analyses)
        return number, facts.tobytes(), self._points(analyses).T.tobytes(), classic.tobytes()

    def _points(self, analyses: list[int]) -> Ints:
        if not analyses:
            return np.empty((0, full.AXES + 1), "<i2")
        return self._model.project(statistics.descriptors(self._db, analyses))

    @cached_property
    def _sample(self) -> list[tuple[str, bool, int]]:
        return statistics.sample(self._db, full.SAMPLE_SIZE)

    @cached_property
    def _fingerprint(self) -> str:
        members = repr([member[:2] for member in self._sample]).encode()
        return self._method + hashlib.sha1(members, usedforsecurity=False).hexdigest()

    @cached_property
    def _model_is_cached(self) -> bool:
        fingerprint, current = self._cached
        return fingerprint.startswith(self._method) and (
            current or fingerprint == self._fingerprint
        )

    @cached_property
    def _model(self) -> full.FullModel:
        if self._model_is_cached:
            return full.FullModel.from_bytes(cache.model_bytes(self._db))
        log.info("fitting the measure to %d tracks", len(self._sample))
        ids = [analysis_id for _, _, analysis_id in self._sample]
        return full.fit(
            statistics.descriptors(self._db, ids),
            statistics.variations(self._db, ids),
            full.dimension_weights(self._weights),
        )


def aspect_distances(db: Database, first: Floats, second: Floats) -> dict[str, Floats]:
    """For each aspect by itself, the distances between two lists of descriptors, pair by pair."""
    rows = np.arange(len(first))
    spaces = {a: FullProjection(db, {a: 1}).space_of(np.vstack([first, second])) for a in ASPECTS}
    return {aspect: space.distances(rows, rows + len(rows)) for aspect, space in spaces.items()}


def load_classic(db: Database, guests: Sequence[Analysis] = ()) -> tuple[Facts, Space]:
    """Like `FullProjection.load`, for the classic measure."""
    width = len(statistics.CLASSIC_NAMES)
    chunks = {
        number: (facts, np.frombuffer(data, "<f4").reshape(-1, width))
        for number, facts, data in cache.read_chunks(db, "classic")
    }
    facts, parts = _fill_gaps(db, chunks, lambda analyses: statistics.classic_values(db, analyses))
    outside = [np.concatenate([guest.moments, guest.chords]) for guest in guests]
    return facts, classic_space(np.vstack([*parts, *outside], dtype=np.float32), len(facts))


def _fill_gaps(
    db: Database,
    cached: Mapping[int, tuple[bytes, NDArray[Any]]],
    compute: Callable[[list[int]], NDArray[Any]],
) -> tuple[Facts, list[NDArray[Any]]]:
    """Every track's facts in order, and the values of each chunk: cached, or else computed."""
    all_facts, parts = [], []
    for number in cache.all_chunks(db):
        if number in cached:
            facts, values = np.frombuffer(cached[number][0], FACTS), cached[number][1]
        else:
            facts, analyses = _members(db, number)
            values = compute(analyses)
        all_facts.append(facts)
        parts.append(values)
    if not any(map(len, all_facts)):
        advice = hidden_tracks_advice(db) or "run 'playlister index FOLDER'"
        raise LibraryError(f"the library has no tracks with sound; {advice}")
    return np.concatenate(all_facts), parts


def _members(db: Database, chunk: int) -> tuple[Facts, list[int]]:
    first = chunk * cache.CHUNK_SIZE
    return statistics.sounding_between(db, first, first + cache.CHUNK_SIZE - 1)
