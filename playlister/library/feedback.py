"""The listener's judgements, and the weights that are learnt from them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.copies import Copies
from playlister.catalogue.judgements import Judgements
from playlister.catalogue.projection import aspect_distances
from playlister.catalogue.refitting import refresh_soon
from playlister.errors import SeedError
from playlister.library.file import LibraryFile
from playlister.metadata.track import Track
from playlister.seeds.seed import SeedLike
from playlister.similarity.preferences import learn_weights
from playlister.similarity.weights import shares, with_style
from playlister.store import feedback, history, statistics
from playlister.store.database import Database
from playlister.store.feedback import Verdict


@dataclass(frozen=True)
class Judgement:
    seed: Track
    track: Track
    liked: bool


@dataclass(frozen=True)
class Taste:
    """What the listener has said. A judgement of a missing track is kept, but is not listed.

    Attributes:
        weights: What has been learnt. They multiply the configured ones.
        never: The recordings that are never to be picked.
    """

    judgements: list[Judgement]
    weights: dict[str, float]
    never: list[Track] = field(default_factory=list)


def read_taste(file: LibraryFile) -> Taste:
    with file.reading() as db:
        weights = with_style(feedback.learnt_weights(db))
        is_judged = feedback.verdicts(db) or feedback.never_to_play(db)
        if not is_judged or not statistics.sample(db, 1):
            return Taste([], weights)
        catalogue = file.catalogue_without_points()
        judged = Judgements(catalogue)

        def present(*digests: str) -> list[Track]:
            rows = [judged.own_row(audio) for audio in digests]
            return catalogue.tracks([row for row in rows if row is not None])

        pairs = [(present(seed, track), liked) for seed, track, liked in judged.verdicts]
        return Taste(
            [Judgement(pair[0], pair[1], liked) for pair, liked in pairs if len(pair) == 2],
            weights,
            present(*judged.never),
        )


def judge(file: LibraryFile, seed: SeedLike, track: SeedLike, *, like: bool) -> None:
    """The judgement takes the place of any earlier one of the same two recordings."""
    with _rows_of(file, seed, track) as (db, catalogue, (first, second)):
        if first == second or Copies(catalogue).of(first, np.array([second]))[0]:
            name = catalogue.tracks([first])[0].name
            raise SeedError(f"both are the recording {name}; name two different tracks")
        earlier = Judgements(catalogue).between(first, second)
        verdict = Verdict(_audio(catalogue, first), _audio(catalogue, second), like)
    with db.transaction():
        feedback.drop_verdicts(db, earlier)
        feedback.add_verdict(db, verdict)
    _relearn(file)


def never_play(file: LibraryFile, track: SeedLike) -> None:
    with _rows_of(file, track) as (db, catalogue, (row,)):
        judged, audio = Judgements(catalogue), _audio(catalogue, row)
        if not judged.names_of(row).isdisjoint(judged.never):
            return
    with db.transaction():
        feedback.add_never(db, audio)


def undo_never(file: LibraryFile, track: SeedLike) -> None:
    with _rows_of(file, track) as (db, catalogue, (row,)):
        judged = Judgements(catalogue)
        if not (marked := judged.names_of(row).intersection(judged.never)):
            raise SeedError(
                f"{catalogue.tracks([row])[0].name} is not marked --never; "
                "to take back a like or a dislike, name both of its tracks"
            )
    with db.transaction():
        feedback.drop_never(db, marked)


def undo_judgement(file: LibraryFile, seed: SeedLike, track: SeedLike) -> None:
    with _rows_of(file, seed, track) as (db, catalogue, rows):
        if not (earlier := Judgements(catalogue).between(*rows)):
            first, second = catalogue.tracks(rows)
            raise SeedError(
                f"{first.name} and {second.name} have not been judged together; "
                "see 'playlister feedback --list'"
            )
    with db.transaction():
        feedback.drop_verdicts(db, earlier)
    _relearn(file)


def reset(file: LibraryFile) -> None:
    db = file.open()
    with db.transaction():
        feedback.reset(db)
    _relearn(file)


@contextmanager
def _rows_of(
    file: LibraryFile, *named: SeedLike
) -> Iterator[tuple[Database, Catalogue, list[int]]]:
    """Read the library, with the row of each of these tracks."""
    with file.reading() as db:
        seeds = [file.seed(track) for track in named]
        if outside := [seed.track.path for seed in seeds if seed.track_id is None]:
            raise SeedError(f"feedback is kept only for the library's tracks; index {outside[0]}")
        catalogue = file.catalogue_without_points()
        yield db, catalogue, [catalogue.row_of(seed) for seed in seeds]


def _audio(catalogue: Catalogue, row: int) -> str:
    return history.audio_of(catalogue.db, int(catalogue.ids[row]))


def _relearn(file: LibraryFile) -> None:
    with file.reading() as db:
        weights = _learn(db, file.config.weights)
    with db.transaction():
        feedback.set_learnt_weights(db, weights)
    refresh_soon(db, file.config.weights)


def _learn(db: Database, configured: Mapping[str, float]) -> dict[str, float]:
    """The factors on the configured weights that best explain all the judgements."""
    verdicts = feedback.verdicts(db)
    heard = feedback.judged_audio(db, {audio for verdict in verdicts for audio in verdict[:2]})
    ids = {judged.audio: judged.analysis_id for judged in heard}
    if not (verdicts := [one for one in verdicts if one.seed in ids and one.track in ids]):
        return {}
    seeds, others, liked = zip(*verdicts, strict=True)
    pairs = statistics.descriptions(db, [ids[audio] for audio in (*seeds, *others)])
    distances = aspect_distances(db, pairs)
    before = np.array([shares(configured)[aspect] for aspect in distances])
    squared = np.column_stack(list(distances.values())) ** 2
    factors = learn_weights(squared, np.array(liked), before)
    return dict(zip(distances, factors.round(3).clip(min=0.001).tolist(), strict=True))
