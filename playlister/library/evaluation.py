"""How well a library's neighbours agree with its tags."""

from dataclasses import dataclass

import numpy as np

from playlister.library.file import LibraryFile
from playlister.similarity.evaluation import Scores, chance, score
from playlister.similarity.measures import MEASURES
from playlister.text import fold


@dataclass(frozen=True)
class Evaluation:
    """Scores over a sample of `tracks` tracks, for each measure and for "chance"."""

    tracks: int
    scores: dict[str, Scores]


def evaluate(file: LibraryFile) -> Evaluation:
    with file.reading():
        catalogues = {measure: file.catalogue(measure=measure) for measure in MEASURES}
        first = catalogues[MEASURES[0]]  # they all hold the same rows
        rows = first.sample()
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
