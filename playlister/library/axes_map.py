"""A library laid out on its two main axes."""

from collections.abc import Iterable
from dataclasses import dataclass

from playlister.arrays import Floats
from playlister.library.file import LibraryFile
from playlister.metadata.track import Match, Track
from playlister.similarity.main_axes import on_main_axes
from playlister.similarity.measures import Measure


@dataclass(frozen=True)
class Map:
    """Positions on the library's two main axes: shapes (sample, 2) and (tracks, 2)."""

    library: Floats
    genres: list[str | None]
    tracks: Floats


def make_map(file: LibraryFile, tracks: Iterable[Track | Match], measure: Measure) -> Map:
    with file.reading():
        seeds = [file.seed(track) for track in tracks]
        catalogue = file.catalogue(seeds, measure)
        sample = catalogue.sample()
        genres = [track.genre for track in catalogue.tracks(sample.tolist())]
    points = catalogue.space.points
    centre = points[sample].mean(axis=0)
    offsets = points[sample] - centre
    rows = [catalogue.row_of(seed) for seed in seeds]
    return Map(on_main_axes(offsets, offsets), genres, on_main_axes(points[rows] - centre, offsets))
