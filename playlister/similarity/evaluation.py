"""How well neighbours agree with tags, which the measures never see."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from playlister.arrays import Bools, Floats, Ints

Labels = Sequence[str | None]


@dataclass(frozen=True)
class Scores:
    """Shares are from 0 to 1, and None where the tags do not allow them.

    Attributes:
        genre_p5: Of a track's five nearest by other artists, the share in its genre.
        artist_p1: How often the nearest is by the same artist, over tracks that have such a one.
        album_p1: Likewise for the album.
        hubness: The skewness of how often each track is among others' five nearest.
    """

    genre_p5: float | None
    artist_p1: float | None
    album_p1: float | None
    hubness: float | None


def score(distances: Floats, genres: Labels, artists: Labels, albums: Labels) -> Scores:
    """Score a matrix of distances, shape (n, n). Any rising function of distance will do."""
    everyone, for_genre = _candidates(genres, artists)
    return Scores(
        genre_p5=_precision(distances, _same(genres), for_genre, 5),
        artist_p1=_precision(distances, _same(artists), everyone, 1),
        album_p1=_precision(distances, _same(albums), everyone, 1),
        hubness=_hubness(distances, everyone),
    )


def chance(genres: Labels, artists: Labels, albums: Labels) -> Scores:
    """What picking neighbours at random would score, on average."""
    everyone, for_genre = _candidates(genres, artists)

    def share(labels: Labels, allowed: Bools) -> float | None:
        hits = (_same(labels) & allowed).sum(axis=1)
        return _mean(hits[hits > 0] / allowed.sum(axis=1)[hits > 0])

    # A track's count of appearances is then binomial.
    others = len(genres) - 1
    odds = 5 / others if others > 5 else None
    hubness = None if odds is None else float((1 - 2 * odds) / np.sqrt(5 * (1 - odds)))
    return Scores(
        share(genres, for_genre), share(artists, everyone), share(albums, everyone), hubness
    )


def _candidates(genres: Labels, artists: Labels) -> tuple[Bools, Bools]:
    """Who may be a track's neighbour: at all, and when genre is being scored."""
    everyone = ~np.eye(len(genres), dtype=bool)
    return everyone, everyone & ~_same(artists) & np.array([bool(genre) for genre in genres], bool)


def _same(labels: Labels) -> Bools:
    _, codes = np.unique([label or "" for label in labels], return_inverse=True)
    same: Bools = (codes[:, np.newaxis] == codes) & np.array([bool(x) for x in labels], bool)
    return same


def _nearest(distances: Floats, allowed: Bools, count: int) -> Ints:
    count = min(count, len(distances) - 1)
    return np.argpartition(np.where(allowed, distances, np.inf), count, axis=1)[:, :count]


def _precision(distances: Floats, same: Bools, allowed: Bools, count: int) -> float | None:
    scored = (same & allowed).any(axis=1)
    nearest = _nearest(distances, allowed, count)
    hits = np.take_along_axis(same & allowed, nearest, axis=1).sum(axis=1)
    return _mean(hits[scored] / allowed.sum(axis=1).clip(max=count)[scored])


def _hubness(distances: Floats, allowed: Bools) -> float | None:
    if len(distances) <= 6:
        return None
    offsets = np.bincount(_nearest(distances, allowed, 5).ravel(), minlength=len(distances)) - 5
    return float(np.mean(offsets**3) / (np.mean(offsets**2) ** 1.5 or 1))


def _mean(values: Floats) -> float | None:
    return float(values.mean()) if len(values) else None
