"""Score playlister's neighbours on a labelled folder, beside bliss, musly and MSD-musicnn.

Labels come from the folder's labels.tsv, or else from tags. With --by-folder, the top-level folder
is the genre. bliss and musly come with the extra `peers`; the docs say what --teacher needs.

Usage: python -m scripts.scoring.neighbours FOLDER [--by-folder] [--min-seconds 45] [--ablate]
"""

import argparse
import glob
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing
from pathlib import Path
from unittest import mock

import av
import numpy as np

from playlister import Library, Track
from playlister.arrays import Floats
from playlister.config import load_config
from playlister.features.descriptor import FAMILIES
from playlister.library.file import LibraryFile
from playlister.similarity import full, whitening
from playlister.similarity.measures import ASPECTS, STYLE, Measure
from playlister.store import statistics
from playlister.store import tracks as stored_tracks
from playlister.store.database import Database
from scripts.scoring import peers
from scripts.scoring.labels import HEADINGS, Labels, by_folder, read_labels, score


def playlister_distances(path: Path, tracks: list[Track], measure: str) -> Floats:
    """Squared, in the space that queries search."""
    with closing(LibraryFile(path, load_config())) as file, file.reading():
        catalogue = file.catalogue(measure=Measure(measure))
        rows = np.array([catalogue.row_of(file.seed(track)) for track in tracks])
    return catalogue.space.among(rows).squared_from(np.arange(len(rows)))


def ablations(path: Path, tracks: list[Track]) -> Iterator[tuple[str, Floats]]:
    """The full measure without style, less each step, less each family, and by each aspect."""
    with closing(Database(path)) as db:
        ids = [next(iter(stored_tracks.at_path(db, bytes(track.path)))) for track in tracks]
        analyses = statistics.analysis_ids(db, ids)
        described = statistics.descriptions(db, analyses)
        variations = statistics.variations(db, analyses)

    def distances(weights: Mapping[str, float]) -> Floats:
        space = full.fit(described, variations, weights).space_of(described)
        return space.squared_from(np.arange(len(space)))

    even = dict.fromkeys(ASPECTS, 1)
    yield "without style", distances(even | {STYLE: 0})
    for module, step, stand_in in (
        (whitening, "_discount_variation", lambda rows, _: np.eye(rows.shape[1])),
        (whitening, "_main_axes", lambda x, _: np.linalg.eigh(x.T @ x)[1][:, -whitening.AXES :]),
        (whitening, "_discount_kin", lambda rows: np.eye(rows.shape[1])),
        (full, "_isolation", lambda rows, anchors: np.zeros(len(rows))),
    ):
        with mock.patch.object(module, step, stand_in):
            yield f"without {step[1:]}", distances(even)
    owners = np.repeat(list(FAMILIES), [len(m.family.dimensions) for m in FAMILIES.values()])
    factors = full.dimension_weights(even)
    for name in FAMILIES:
        with mock.patch.object(full, "dimension_weights", return_value=factors * (owners != name)):
            yield f"without {name}", distances(even)
    for aspect in ASPECTS:
        yield f"{aspect} alone", distances({aspect: 1})


def usable(track: Track, min_seconds: float) -> bool:
    """Long enough, and open to the peers as well, which need FFmpeg to read it."""
    try:
        av.open(str(track.path)).close()
    except av.FFmpegError:
        return False
    return track.duration >= min_seconds and not track.silent and track.start is None


def report(name: str, distances: Floats | None, labels: list[Labels]) -> None:
    *shares, hubness = score(distances, labels).values()
    cells = ["-" if share is None else f"{100 * share:.1f}" for share in shares]
    print(f"| {name} | {' | '.join(cells)} | {hubness or 0:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--by-folder", action="store_true")
    parser.add_argument("--min-seconds", type=float, default=0)
    parser.add_argument("--fast", action="store_true", help="index excerpts only")
    parser.add_argument("--ablate", action="store_true", help="show what each part adds")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--teacher", type=Path, metavar="WHEEL", help="score MSD-musicnn too")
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
        labels = (by_folder if arguments.by_folder else read_labels)(folder, tracks)

        print(f"{len(tracks)} tracks\n| Measure | {' | '.join(HEADINGS)} |")
        report("chance", None, labels)
        with Library(path) as library:
            # Every measure is fitted to, and searches, the same tracks.
            left_out = {str(track.path) for track in everything} - {str(t.path) for t in tracks}
            library.index(exclude=map(glob.escape, left_out), fast=arguments.fast)
        for measure in ("classic", "full"):
            report(measure, playlister_distances(path, tracks, measure), labels)
        if not arguments.no_peers:
            report("bliss", peers.bliss_distances(tracks), labels)
            report("musly", peers.musly_distances(tracks), labels)
        if arguments.teacher:
            report("MSD-musicnn", peers.teacher_distances(tracks, arguments.teacher), labels)
        if arguments.ablate:
            for name, distances in ablations(path, tracks):
                report(name, distances, labels)


if __name__ == "__main__":
    main()
