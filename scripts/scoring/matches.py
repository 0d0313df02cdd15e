"""Whether a match figure means the same in every library, and how well artists are ranked.

FOLDER is the one that the library holds. Smaller libraries are random parts of it, each with a
measure fitted to it alone.

Usage: python -m scripts.scoring.matches LIBRARY.db FOLDER
"""

import argparse
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import numpy as np

from playlister import Filters, Library, Track
from playlister.config import DEFAULTS
from playlister.similarity import full
from playlister.similarity.match import MatchScale
from playlister.store import statistics, tracks
from playlister.store.database import Database
from scripts.scoring.labels import Labels, read_labels

BANDS = (0, 0.001, 0.4, 0.7, 1.001)
SIZES = {12: 40, 60: 8}  # tracks in a part, and how many parts

Known = dict[Track, Labels]


def judged_pairs(db: Database, members: dict[int, Track], labels: Known) -> np.ndarray:
    """Shape (pairs, 3): the match, and whether the two share a genre, and an artist."""
    analyses = statistics.analysis_ids(db, members)
    described = statistics.descriptions(db, analyses)
    model = full.fit(described, statistics.variations(db, analyses), DEFAULTS["weights"])
    space = model.space_of(described)
    firsts, seconds = np.triu_indices(len(members), 1)
    figures = MatchScale(space).figures(space.distances(firsts, seconds))
    known = [labels[track] for track in members.values()]
    pairs = ((known[first], known[second]) for first, second in zip(firsts, seconds, strict=True))
    return np.column_stack(
        [figures, [(bool(a.genres & b.genres), a.artist == b.artist) for a, b in pairs]]
    )


def score_bands(path: Path, labels: Known) -> None:
    random = np.random.default_rng(0)
    print("Of the pairs in each band of match, the percentage that share a genre (an artist)")
    print("| Tracks | 0 | To 40% | To 70% | Above | Mean match |")
    with closing(Database(path)) as db:
        everything = tracks.by_id(db, tracks.ids_passing(db, Filters()))
        for size, parts in (SIZES | {len(everything): 1}).items():
            chosen = (random.choice(list(everything), size, replace=False) for _ in range(parts))
            samples = ({int(key): everything[key] for key in ids} for ids in chosen)
            pairs = np.vstack([judged_pairs(db, sample, labels) for sample in samples])
            bands = (
                pairs[(low <= pairs[:, 0]) & (pairs[:, 0] < high)] for low, high in pairwise(BANDS)
            )
            cells = [
                "{:.0f} ({:.0f})".format(*100 * band[:, 1:].mean(axis=0)) if len(band) > 9 else ""
                for band in bands
            ]
            print(f"| {size} | {' | '.join(cells)} | {pairs[:, 0].mean():.0%} |")


def score_artists(path: Path, labels: Known) -> None:
    """Only where the files are tagged. An artist's genres are those of any of their tracks."""
    with Library(path) as library:
        genres: dict[str, set[str]] = {}
        for track in library.tracks():
            if track.artist:
                genres.setdefault(track.artist, set()).update(labels[track].genres)
        hits = [
            any(genres[artist] & labels[track].genres for track in other.tracks)
            for artist in genres
            for other in library.similar_artists(f"artist:{artist}", 5)
        ]
    luck = np.mean([bool(genres[a] & genres[b]) for a in genres for b in genres if a != b])
    print(f"Of five similar artists, {np.mean(hits):.0%} share a genre; by luck, {luck:.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--artists", action="store_true", help="score `similar --artists` too")
    arguments = parser.parse_args()
    with Library(arguments.library) as library:
        listed = library.tracks()
    labels = dict(zip(listed, read_labels(arguments.folder.resolve(), listed), strict=True))
    score_bands(arguments.library, labels)
    if arguments.artists:
        score_artists(arguments.library, labels)


if __name__ == "__main__":
    main()
