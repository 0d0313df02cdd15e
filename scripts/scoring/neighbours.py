"""Score playlister's neighbours on a labelled folder, beside bliss and musly.

Labels are the genre, artist and album tags. With --by-folder, the top-level folder is the genre
and no artist is known. The peers come with `pip install ".[peers]"`.

Usage: python -m scripts.scoring.neighbours FOLDER [--by-folder] [--min-seconds 45] [--ablate]
"""

import argparse
import glob
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from unittest import mock

import av
import numpy as np

from playlister import Library, Track
from playlister.arrays import Floats
from playlister.audio.decode import load
from playlister.features.descriptor import FAMILIES
from playlister.similarity import full
from playlister.similarity.evaluation import Scores, chance, score
from playlister.similarity.measures import ASPECTS
from playlister.store import statistics
from playlister.store import tracks as stored_tracks
from playlister.store.database import Database


def playlister_distances(library: Library, tracks: list[Track], measure: str) -> Floats:
    column = {track.path: number for number, track in enumerate(tracks)}
    distances = np.zeros((len(tracks), len(tracks)))
    for row, track in enumerate(tracks):
        for match in library.similar(track, len(tracks), measure=measure):
            distances[row, column[match.track.path]] = match.distance
    return distances


def bliss_distances(tracks: list[Track]) -> Floats:
    import bliss_audio

    points = np.array([bliss_audio.Song(str(track.path)).analysis for track in tracks])
    return np.linalg.norm(points[:, np.newaxis] - points, axis=2)


def musly_distances(tracks: list[Track]) -> Floats:
    """The `timbre` method on its usual excerpt: the middle 30 s, starting no later than 48 s."""
    import pymusly

    jukebox = pymusly.MuslyJukebox(method="timbre")
    models, audible = [], []
    for track in tracks:
        start = round(22050 * min(48, max(0, track.duration / 2 - 15)))
        excerpt = load(track.path, 22050)[start : start + 30 * 22050]
        models.append(jukebox.track_from_audiodata(excerpt.tolist()))
        if excerpt.any():  # one silent excerpt in the style would make every distance NaN
            audible.append(models[-1])
    jukebox.set_style(audible)
    entries = list(zip(jukebox.add_tracks(models), models, strict=True))
    distances = [jukebox.compute_similarity(entry, entries) for entry in entries]
    return np.nan_to_num(distances, nan=np.inf)


def ablations(path: Path, tracks: list[Track]) -> Iterator[tuple[str, Floats]]:
    """The full measure less each step, less each family, and with each aspect alone."""
    with closing(Database(path)) as db:
        ids = [next(iter(stored_tracks.at_path(db, bytes(track.path)))) for track in tracks]
        analyses = statistics.analysis_ids(db, ids)
        descriptors = statistics.descriptors(db, analyses)
        variations = statistics.variations(db, analyses)

    def distances(weights: Floats) -> Floats:
        space = full.unpack([full.fit(descriptors, variations, weights).project(descriptors)])
        return space.squared_from(np.arange(len(space)))

    weights = full.dimension_weights(dict.fromkeys(ASPECTS, 1))
    stand_ins: dict[str, Callable[..., Floats]] = {
        "_discount_variation": lambda rows, _: np.eye(rows.shape[1]),
        "_main_axes": lambda rows: np.linalg.eigh(rows.T @ rows)[1][:, -full.AXES :],
        "_discount_kin": lambda rows: np.eye(rows.shape[1]),
        "_isolation": lambda rows, anchors: np.zeros(len(rows)),
    }
    for step, stand_in in stand_ins.items():
        with mock.patch.object(full, step, stand_in):
            yield f"without {step[1:]}", distances(weights)
    owners = np.repeat(list(FAMILIES), [len(m.family.dimensions) for m in FAMILIES.values()])
    for name in FAMILIES:
        yield f"without {name}", distances(weights * (owners != name))
    for aspect in ASPECTS:
        yield f"{aspect} alone", distances(full.dimension_weights({aspect: 1}))


def usable(track: Track, min_seconds: float) -> bool:
    """Long enough, and open to the peers as well, which need FFmpeg to read it."""
    try:
        av.open(str(track.path)).close()
    except av.FFmpegError:
        return False
    return track.duration >= min_seconds and not track.silent and track.start is None


def report(name: str, scores: Scores) -> None:
    shares = (scores.genre_p5, scores.artist_p1, scores.album_p1)
    cells = ["-" if share is None else f"{100 * share:.1f}" for share in shares]
    print(f"| {name} | {' | '.join(cells)} | {scores.hubness or 0:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--by-folder", action="store_true")
    parser.add_argument("--min-seconds", type=float, default=0)
    parser.add_argument("--fast", action="store_true", help="index excerpts only")
    parser.add_argument("--ablate", action="store_true", help="show what each part adds")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--db", type=Path, help="keep the analyses here between runs")
    arguments = parser.parse_args()
    folder = arguments.folder.resolve()

    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "scored.db")
        with Library(arguments.db or path) as library:
            library.index(folder, fast=arguments.fast)
            everything = library.tracks()
        if arguments.db:
            shutil.copy(arguments.db, path)
        tracks = [track for track in everything if usable(track, arguments.min_seconds)]
        if arguments.by_folder:
            unknown = [None] * len(tracks)
            labels = ([t.path.relative_to(folder).parts[0] for t in tracks], unknown, unknown)
        else:
            labels = tuple(zip(*((t.genre, t.artist, t.album) for t in tracks), strict=True))

        print(f"{len(tracks)} tracks\n| Measure | Genre P@5 | Artist P@1 | Album P@1 | Hubness |")
        report("chance", chance(*labels))
        with Library(path) as library:
            # Every measure is fitted to, and searches, the same tracks.
            left_out = {str(track.path) for track in everything} - {str(t.path) for t in tracks}
            library.index(exclude=map(glob.escape, left_out), fast=arguments.fast)
            for measure in ("classic", "full"):
                report(measure, score(playlister_distances(library, tracks, measure), *labels))
        if not arguments.no_peers:
            report("bliss", score(bliss_distances(tracks), *labels))
            report("musly", score(musly_distances(tracks), *labels))
        if arguments.ablate:
            for name, distances in ablations(path, tracks):
                report(name, score(distances, *labels))


if __name__ == "__main__":
    main()
