"""How well a library's neighbours agree with its tags."""

from dataclasses import dataclass

import numpy as np

from playlister.library.file import LibraryFile
from playlister.similarity.evaluation import Scores, chance, score
from playlister.similarity.measures import MEASURES, Measure
from playlister.text.display import counted
from playlister.text.searching import fold

_CLAIMS = (
    ("genre_p5", "Genre", "{:.0%} of the five closest tracks by other artists have the same genre"),
    ("artist_p1", "Artist", "the closest track is by the same artist {:.0%} of the time"),
    ("album_p1", "Album", "the closest track is from the same album {:.0%} of the time"),
)
_EVEN_HUBNESS = 1
_EVEN = "suggestions are spread over the library, so all tracks get their turn"
_UNEVEN = "a few tracks are suggested far more often than the rest"


@dataclass(frozen=True)
class Evaluation:
    """Scores over a sample of `tracks` tracks, for each measure and for "chance"."""

    tracks: int
    scores: dict[str, Scores]

    def in_words(self) -> list[str]:
        """What the figures of the default measure mean, in a sentence or two for each."""
        full, luck = self.scores[MEASURES[0]], self.scores["chance"]
        lines = [
            "The tracks were compared by sound alone, and the tags of "
            f"{counted(self.tracks, 'track')} were used to check the "
            f"answers. For the {MEASURES[0]} measure:"
        ]
        for name, tag, claim in _CLAIMS:
            if (share := getattr(full, name)) is None:
                lines.append(f"{tag}: too few tracks share this tag to tell.")
            else:
                lines.append(
                    f"{tag}: {claim.format(share)}; by chance it would be "
                    f"{getattr(luck, name):.0%}."
                )
        if full.hubness is not None:
            verdict = _EVEN if full.hubness < _EVEN_HUBNESS else _UNEVEN
            lines.append(
                f"Hubness: {verdict}. A figure under {_EVEN_HUBNESS} means an even spread."
            )
        return lines


def evaluate(file: LibraryFile) -> Evaluation:
    with file.reading():
        catalogues = {measure: file.catalogue(measure=Measure(measure)) for measure in MEASURES}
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
