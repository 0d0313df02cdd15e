"""Bring the cache up to date: in this process, or in one that nobody waits for.

Every transaction here is short, and none spans a fit, so queries and feedback go on meanwhile.
"""

import json
import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path

from playlister.catalogue import refit_log
from playlister.catalogue.chunks import Chunk, store_chunk
from playlister.catalogue.projection import (
    QUICK_FIT_TRACKS,
    Projection,
    aspect_projections,
    listeners_projection,
    packed_points,
)
from playlister.errors import LibraryError
from playlister.indexing.tasks import Progress
from playlister.processes import child_command, child_environment
from playlister.similarity import full
from playlister.store import cache, statistics
from playlister.store.database import Database

_CHUNKS_PER_COMMIT = 8
_NICENESS = 10
_SECONDS_BETWEEN_REFRESHES = 30

log = logging.getLogger(__name__)


def refresh(db: Database, weights: Mapping[str, float], *, aspects: bool = True) -> None:
    """Cache the tracks' arrays, their points by these configured weights, and by each aspect."""
    for _ in _steps(db, weights, aspects):
        pass


def refresh_after_writing(db: Database, weights: Mapping[str, float]) -> None:
    """Like `refresh`, but where new tracks call for a long refit, the earlier fit places them.

    The refit is then left to another process. With no new tracks, or after a failure, it runs here.
    """
    if cause := refit_log.failure(db.path):
        log.warning("the last background refit failed (%s), so it is being done again", cause)
    elif list(store_chunks(db)) and (stand_ins := _stand_ins(db, weights)):
        list(_store_points(db, stand_ins))
        _refresh_in_background(db, weights)
        return
    refit_log.clear(db.path)
    refresh(db, weights)


def refresh_soon(db: Database, weights: Mapping[str, float]) -> None:
    """Like `refresh`, but a large library is left to another process."""
    if len(statistics.sample(db, QUICK_FIT_TRACKS + 1)) > QUICK_FIT_TRACKS:
        _refresh_in_background(db, weights)
    else:
        refit_log.clear(db.path)
        refresh(db, weights)


def refreshing(db: Database, weights: Mapping[str, float], progress: Progress | None) -> Progress:
    """A `progress` that also keeps queries quick through a long `index`, for 3% of its time."""
    due = time.monotonic() + _SECONDS_BETWEEN_REFRESHES

    def report(done: int, total: int) -> None:
        nonlocal due
        if progress:
            progress(done, total)
        if (began := time.monotonic()) >= due:
            refresh(db, weights, aspects=False)
            ended = time.monotonic()
            due = ended + max(_SECONDS_BETWEEN_REFRESHES, 33 * (ended - began))

    return report


def store_chunks(db: Database) -> Iterator[None]:
    """Cache the tracks' arrays that are lacking, and yield after each commit."""
    with db.transaction():
        lacking = cache.lacking_chunks(db)
    for batch in _batches(lacking):
        with db.transaction():
            for number in batch:
                store_chunk(db, number)
        yield


def _refresh_in_background(db: Database, weights: Mapping[str, float]) -> None:
    try:
        with refit_log.begin(db.path) as errors:
            process = subprocess.Popen(
                [*child_command(__name__), db.path, json.dumps(weights)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                env=child_environment(),
                # Out of reach of Ctrl-C. In a session of its own, Linux would ignore its niceness.
                process_group=0,
            )
    except OSError as error:
        log.warning(refit_log.warning(f"it could not start: {error.strerror}"))
        return
    if hasattr(os, "setpriority"):
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
    threading.Thread(target=process.wait, daemon=True).start()  # so that a server leaves no zombie


def _projections(db: Database, weights: Mapping[str, float]) -> list[Projection]:
    """The listener's own, and then one for each aspect."""
    with db.transaction(write=False):
        return [listeners_projection(db, weights), *aspect_projections(db).values()]


def _stand_ins(db: Database, weights: Mapping[str, float]) -> list[int]:
    """The ids of the models that queries use, if one is outdated and all can serve a while yet."""
    projections = _projections(db, weights)
    with db.transaction(write=False):
        models = [projection.cached for projection in projections]
        usable = [model for model in models if model and _can_stand_in(db, model)]
        if len(usable) < len(models):
            return []
        pairs = zip(usable, projections, strict=True)
        is_outdated = any(model.fingerprint != wanted.fingerprint for model, wanted in pairs)
        return [model.id for model in usable] if is_outdated else []


def _can_stand_in(db: Database, model: cache.CachedModel) -> bool:
    """It must have had a full sample. If most tracks lack its points, a refit costs little more."""
    chunks = len(cache.chunk_ids(db))
    lacking = chunks - len(cache.placed_chunks(db, model.id))
    return model.sample_size >= full.SAMPLE_SIZE and lacking <= max(2, chunks // 2)


def _steps(db: Database, weights: Mapping[str, float], aspects: bool) -> Iterator[None]:
    """Do the work of `refresh`, and yield wherever it may be dropped."""
    yield from store_chunks(db)
    main, *others = _projections(db, weights)
    yield from _place(db, [main])
    if aspects:
        yield from _place(db, others)
        with db.transaction():
            cache.keep_purposes(db, [projection.purpose for projection in (main, *others)])


def _place(db: Database, projections: Sequence[Projection]) -> Iterator[None]:
    """Fit these, cache their points, and only then have queries use them."""
    ids = {}
    for projection in projections:
        if model_id := _fitted(db, projection):
            ids[projection] = model_id
        yield
    yield from _store_points(db, ids.values())
    with db.transaction():
        for projection, model_id in ids.items():
            cache.adopt_model(db, model_id, projection.purpose, len(projection.sample))


def _store_points(db: Database, model_ids: Iterable[int]) -> Iterator[None]:
    """Cache the points that these models lack. Each chunk is read once for them all."""
    with db.transaction(write=False):
        placed = {model_id: cache.placed_chunks(db, model_id) for model_id in model_ids}
        chunks = cache.chunk_ids(db)
        lacking = [n for n in chunks if any(chunks[n] not in done for done in placed.values())]
        stored = {model_id: cache.model_bytes(db, model_id) for model_id in placed if lacking}
    models = {n: full.FullModel.from_bytes(data) for n, data in stored.items() if data}

    for batch in _batches(lacking):
        points = []
        for number in batch:
            with db.transaction(write=False):
                tracks = Chunk(db, number).descriptions()
            points += [
                (chunks[number], model_id, packed_points(model, tracks))
                for model_id, model in models.items()
                if chunks[number] not in placed[model_id]
            ]
            yield
        with db.transaction():
            for row in points:
                cache.write_points(db, *row)


def _fitted(db: Database, projection: Projection) -> int | None:
    """The id of its model, which is fitted and stored if need be. None if there are no tracks."""
    with db.transaction(write=False):
        if not projection.sample:
            return None
        if cached := projection.exact():
            return cached.id
        examples = projection.examples()
    model = full.fit(*examples).to_bytes()
    with db.transaction():
        return cache.add_model(db, projection.fingerprint, model)


def _batches(numbers: list[int]) -> Iterator[list[int]]:
    for first in range(0, len(numbers), _CHUNKS_PER_COMMIT):
        yield numbers[first : first + _CHUNKS_PER_COMMIT]


def _main(path: Path, weights: Mapping[str, float]) -> None:
    try:
        with closing(Database(path)) as db:
            steps = _steps(db, weights, aspects=True)
            # A later change starts a refit of its own, and this one gives way.
            while refit_log.is_stderr(path) and next(steps, True) is None:
                pass
    except LibraryError as error:
        if path.exists():
            sys.exit(str(error))
    if refit_log.is_stderr(path):
        refit_log.clear(path)


if __name__ == "__main__":
    _main(Path(sys.argv[1]), json.loads(sys.argv[2]))
