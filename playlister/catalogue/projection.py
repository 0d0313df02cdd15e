"""Place a library's tracks by the full measure, with a cached model where there is a fit one."""

import hashlib
import logging
from collections.abc import Mapping
from functools import cached_property, lru_cache
from itertools import chain

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.catalogue.chunks import Chunk, filled
from playlister.errors import LibraryError
from playlister.features.analysis import Descriptions
from playlister.features.settings import FIRST_VERSION_WITH_CUTOFFS
from playlister.similarity import full
from playlister.similarity.measures import ASPECTS, STYLE
from playlister.similarity.space import Space
from playlister.similarity.weights import with_style
from playlister.store import analyses, cache, feedback, statistics
from playlister.store.cache import CachedModel
from playlister.store.database import Database

# Up to this many tracks a fit is too quick to notice, so no query makes do with an earlier one.
QUICK_FIT_TRACKS = 500
NEEDS_UPGRADE = (
    "this library was made without the style model; run 'playlister index' to upgrade it"
)

log = logging.getLogger(__name__)

# A server asks for every aspect's model with each explanation.
_unpacked = lru_cache(len(ASPECTS) + 1)(full.FullModel.from_bytes)


class Projection:
    """The full measure for one set of aspect weights, times any factors learnt from feedback.

    Attributes:
        purpose: Names the weights. Until a refit is ready, an earlier one for them stands in.
    """

    def __init__(
        self, db: Database, weights: Mapping[str, float], learnt: Mapping[str, float] | None = None
    ) -> None:
        self._db = db
        if not analyses.has_style(db):
            weights = {aspect: weight for aspect, weight in weights.items() if aspect != STYLE}
            if not any(weights.values()):
                raise LibraryError(NEEDS_UPGRADE)
        factors = with_style(learnt or {})
        self._weights = _ratios({name: weight * factors[name] for name, weight in weights.items()})
        self._method = f"{full.METHOD_VERSION} {self._weights} "
        self.purpose = f"{full.METHOD_VERSION} {_ratios(weights)}"

    @cached_property
    def sample(self) -> list[tuple[str, bool, int, int]]:
        """The analyses that a model would be fitted to now."""
        return statistics.sample(self._db, full.SAMPLE_SIZE)

    @cached_property
    def fingerprint(self) -> str:
        """Names the model that would be fitted now."""
        # Versions 1 and 2 differ only in style, and the names that they cached must still match.
        first_that_matters = 0 if STYLE in self._weights else FIRST_VERSION_WITH_CUTOFFS
        members = repr([m[: 2 + (m[2] >= first_that_matters)] for m in self.sample]).encode()
        return self._method + hashlib.sha1(members, usedforsecurity=False).hexdigest()

    @cached_property
    def cached(self) -> CachedModel | None:
        """The model that a query uses, unless it must fit its own."""
        large = [model for model in cache.models(self._db) if model.sample_size > QUICK_FIT_TRACKS]
        stand_ins = [model for model in large if model.fingerprint.startswith(self._method)]
        stand_ins += [model for model in large if model.purpose == self.purpose]
        return stand_ins[0] if stand_ins else self.exact()

    def exact(self) -> CachedModel | None:
        """The cached model that is just what a fit would give now."""
        return next((m for m in cache.models(self._db) if m.fingerprint == self.fingerprint), None)

    def examples(self) -> tuple[Descriptions, Floats, dict[str, float]]:
        """The arguments of `full.fit`."""
        log.info("fitting the measure to %d tracks", len(self.sample))
        ids = [analysis_id for *_, analysis_id in self.sample]
        db = self._db
        return statistics.descriptions(db, ids), statistics.variations(db, ids), self._weights

    def load(self, ids: Ints, guests: Descriptions | None = None) -> Space:
        """A space of the library's sounding tracks, which have these ids, and then the guests."""
        edges = ids.searchsorted(np.arange(ids[-1] // cache.CHUNK_SIZE + 2) * cache.CHUNK_SIZE)
        stored = cache.read_points(self._db, self.cached.id) if self.cached else ()
        parts = (
            (edges[n], np.frombuffer(data, "<i2").reshape(-1, edges[n + 1] - edges[n]).T)
            for n, data in filled(self._db, stored, self._points)
            if data
        )
        outside = [(len(ids), self._model.project(guests))] if guests else []
        space = full.unpack(chain(parts, outside), len(ids) + sum(len(p) for _, p in outside))
        space.style_axes = full.STYLE_AXES if self._weights.get(STYLE) else 0
        return space

    def space_of(self, tracks: Descriptions) -> Space:
        """A space of just these tracks, at the same distances as in the whole."""
        return self._model.space_of(tracks)

    def _points(self, chunk: Chunk) -> bytes:
        return packed_points(self._model, chunk.descriptions())

    @cached_property
    def _model(self) -> full.FullModel:
        if self.cached:
            return _unpacked(cache.model_bytes(self._db, self.cached.id))
        return full.fit(*self.examples())


def listeners_projection(db: Database, configured: Mapping[str, float]) -> Projection:
    """The measure that queries use unless they name an aspect."""
    return Projection(db, configured, feedback.learnt_weights(db))


def aspect_projections(db: Database) -> dict[str, Projection]:
    """One for each aspect that this library can be searched by."""
    known = [aspect for aspect in ASPECTS if aspect != STYLE or analyses.has_style(db)]
    return {aspect: Projection(db, {aspect: 1}) for aspect in known}


def aspect_distances(db: Database, pairs: Descriptions) -> dict[str, Floats]:
    """By each aspect alone, the distance from each of the first half to its like in the second."""
    first, second = np.arange(len(pairs.styles)).reshape(2, -1)
    return {
        aspect: projection.space_of(pairs).distances(first, second)
        for aspect, projection in aspect_projections(db).items()
    }


def packed_points(model: full.FullModel, tracks: Descriptions | None) -> bytes:
    """As the cache keeps them: axis by axis."""
    return model.project(tracks).T.tobytes() if tracks else b""


def _ratios(weights: Mapping[str, float]) -> dict[str, float]:
    return {name: weights[name] / max(weights.values()) for name in sorted(weights)}
