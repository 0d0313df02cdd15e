"""Views of a whole library: how well its neighbours agree with its tags, and a map of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.library.catalogue import Catalogue
from playlister.similarity.evaluation import Scores, chance, score
from playlister.text import fold

# Both look at an even sample of a larger library, so that neither is quadratic in its size.
_SAMPLE = 4000


@dataclass(frozen=True)
class Evaluation:
    """Scores over a sample of `tracks` tracks, for each measure and for "chance"."""

    tracks: int
    scores: dict[str, Scores]


@dataclass(frozen=True)
class Map:
    """Positions on the library's two main axes: shapes (sample, 2) and (tracks, 2)."""

    library: Floats
    genres: list[str | None]
    tracks: Floats


def evaluate(catalogues: Mapping[str, Catalogue]) -> Evaluation:
    """The catalogues hold the same rows, each under another measure."""
    first = next(iter(catalogues.values()))
    rows = _sample(first)
    tracks = first.tracks(rows.tolist())
    genres = [track.genre and fold(track.genre) for track in tracks]
    artists = [track.artist and fold(track.artist) for track in tracks]
    # Many albums are called "Greatest Hits"; one in a folder of its own is a different album.
    albums = [t.album and f"{fold(t.album)}\n{t.album_artist or t.path.parent}" for t in tracks]
    scores = {
        measure: score(
            catalogue.space.among(rows).squared_from(np.arange(len(rows))), genres, artists, albums
        )
        for measure, catalogue in catalogues.items()
    }
    return Evaluation(len(rows), scores | {"chance": chance(genres, artists, albums)})


def draw_map(catalogue: Catalogue, rows: Sequence[int]) -> Map:
    sample = _sample(catalogue)
    points = catalogue.space.points
    centre = points[sample].mean(axis=0)
    offsets = points[sample] - centre
    axes = np.linalg.eigh(offsets.T @ offsets)[1][:, :-3:-1]
    genres = [track.genre for track in catalogue.tracks(sample.tolist())]
    return Map(offsets @ axes, genres, (points[list(rows)] - centre) @ axes)


def _sample(catalogue: Catalogue) -> Ints:
    places = catalogue.facts["place"][: len(catalogue.ids)]
    return np.argsort(places, kind="stable")[:_SAMPLE]
