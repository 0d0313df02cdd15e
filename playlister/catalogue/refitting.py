"""Bring the cache up to date: in this process, or in one that nobody waits for.

Every transaction here is short, and none spans a fit, so queries and feedback go on meanwhile.
"""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path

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
from playlister.store import cache, feedback, statistics
from playlister.store.database import Database

_CHUNKS_PER_COMMIT = 8
_NICENESS = 10
_SECONDS_BETWEEN_REFRESHES = 30


def refresh(db: Database, weights: Mapping[str, float], *, aspects: bool = True) -> None:
    """Cache the tracks' arrays, their points by these configured weights, and by each aspect."""
    for _ in _steps(db, weights, aspects):
        pass


def refresh_soon(db: Database, weights: Mapping[str, float]) -> None:
    """Like `refresh`, but a large library is left to another process."""
    if len(statistics.sample(db, QUICK_FIT_TRACKS + 1)) <= QUICK_FIT_TRACKS:
        refresh(db, weights)
        return
    process = subprocess.Popen(
        [*child_command(__name__), db.path, json.dumps([weights, feedback.learnt_weights(db)])],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=child_environment(),
        # Out of reach of Ctrl-C; but in a session of its own, Linux would ignore its niceness.
        process_group=0,
    )
    if hasattr(os, "setpriority"):
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
    threading.Thread(target=process.wait, daemon=True).start()  # so that a server leaves no zombie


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


def _steps(db: Database, weights: Mapping[str, float], aspects: bool) -> Iterator[None]:
    """Do the work of `refresh`, and yield wherever it may be dropped."""
    yield from store_chunks(db)
    with db.transaction(write=False):
        main = listeners_projection(db, weights)
        others = list(aspect_projections(db).values())
    yield from _place(db, [main])
    if aspects:
        yield from _place(db, others)
        with db.transaction():
            cache.keep_purposes(db, [projection.purpose for projection in (main, *others)])


def _place(db: Database, projections: Sequence[Projection]) -> Iterator[None]:
    """Fit these, and cache the points that they lack. Each chunk is read once for them all."""
    ids = {}
    for projection in projections:
        if model_id := _fitted(db, projection):
            ids[projection] = model_id
        yield
    with db.transaction(write=False):
        placed = {model_id: cache.placed_chunks(db, model_id) for model_id in ids.values()}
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
    with db.transaction():
        for projection, model_id in ids.items():
            cache.adopt_model(db, model_id, projection.purpose, len(projection.sample))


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


def _main(path: str, task: str) -> None:
    weights, learnt = json.loads(task)
    with suppress(LibraryError), closing(Database(Path(path))) as db:
        steps = _steps(db, weights, aspects=True)
        # A later judgement starts a process of its own, and this one gives way.
        while feedback.learnt_weights(db) == learnt and next(steps, True) is None:
            pass


if __name__ == "__main__":
    _main(*sys.argv[1:])
