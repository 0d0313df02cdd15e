"""The listener's judgements, and the weights that are learnt from them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from playlister.catalogue.projection import aspect_distances
from playlister.catalogue.refitting import refresh_soon
from playlister.errors import SeedError
from playlister.library.file import LibraryFile
from playlister.metadata.track import Track
from playlister.seeds.seed import SeedLike
from playlister.similarity.preferences import learn_weights
from playlister.similarity.weights import shares, with_style
from playlister.store import feedback, statistics, tracks
from playlister.store.database import Database


@dataclass(frozen=True)
class Judgement:
    seed: Track
    track: Track
    liked: bool


@dataclass(frozen=True)
class Taste:
    """`weights` multiply the configured ones. Judgements of missing tracks wait unseen."""

    judgements: list[Judgement]
    weights: dict[str, float]


def read_taste(db: Database) -> Taste:
    judged = feedback.judgements(db)
    found = tracks.by_id(db, {track_id for *pair, _ in judged for track_id in pair})
    return Taste(
        [Judgement(found[seed], found[track], liked) for seed, track, liked in judged],
        with_style(feedback.learnt_weights(db)),
    )


def judge(file: LibraryFile, seed: SeedLike, track: SeedLike, *, like: bool) -> None:
    with file.reading() as db:
        first, second = file.seed(seed), file.seed(track)
    if first.track_id is None or second.track_id is None:
        raise SeedError("feedback is kept only for the library's tracks; index both first")
    if first.track_id == second.track_id:
        raise SeedError(f"both are {first.track.path}; name two different tracks")
    with db.transaction():
        feedback.judge(db, first.track_id, second.track_id, liked=like)
    _relearn(file)


def reset(file: LibraryFile) -> None:
    db = file.open()
    with db.transaction():
        feedback.reset(db)
    _relearn(file)


def _relearn(file: LibraryFile) -> None:
    with file.reading() as db:
        weights = _learn(db, file.config.weights)
    with db.transaction():
        feedback.set_learnt_weights(db, weights)
    refresh_soon(db, file.config.weights)


def _learn(db: Database, configured: Mapping[str, float]) -> dict[str, float]:
    """The factors on the configured weights that best explain all the judgements."""
    if not (judged := feedback.judgements(db)):
        return {}
    seeds, others, liked = zip(*judged, strict=True)
    pairs = statistics.descriptions(db, statistics.analysis_ids(db, [*seeds, *others]))
    distances = aspect_distances(db, pairs)
    before = np.array([shares(configured)[aspect] for aspect in distances])
    squared = np.column_stack(list(distances.values())) ** 2
    factors = learn_weights(squared, np.array(liked), before)
    return dict(zip(distances, factors.round(3).clip(min=0.001).tolist(), strict=True))
