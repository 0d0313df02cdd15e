"""What is known of a scored folder's tracks, and how well a measure's neighbours agree with it."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from playlister import Track
from playlister.arrays import Bools, Floats
from playlister.similarity import evaluation

HEADINGS = ("Genre P@5", "Artist P@1", "Album P@1", "Mood P@5", "Hubness")


@dataclass(frozen=True)
class Labels:
    """One track's. `quadrant` is of mood: Q1 happy, Q2 tense, Q3 sad and Q4 calm."""

    genres: frozenset[str]
    artist: str | None = None
    album: str | None = None
    quadrant: str | None = None


def read_labels(folder: Path, tracks: Sequence[Track]) -> list[Labels]:
    """From the tags, unless the folder has a labels.tsv.

    Its columns are `file`, and any of `genre` (or `kind`), `artist`, `album` and `quadrant`.
    """
    if not (folder / "labels.tsv").exists():
        return [Labels(frozenset(filter(None, [t.genre])), t.artist, t.album) for t in tracks]
    with open(folder / "labels.tsv", encoding="utf-8-sig", newline="") as file:
        rows = {r["file"]: r for r in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)}
    return [
        Labels(
            _several(row.get("genre") or row.get("kind")),
            *map(row.get, ("artist", "album", "quadrant")),
        )
        for row in (rows[track.path.relative_to(folder).as_posix()] for track in tracks)
    ]


def by_folder(folder: Path, tracks: Sequence[Track]) -> list[Labels]:
    """The top-level folder is the genre, and no artist is known."""
    return [Labels(frozenset(track.path.relative_to(folder).parts[:1])) for track in tracks]


def score(distances: Floats | None, labels: Sequence[Labels]) -> dict[str, float | None]:
    """The figure under each of HEADINGS, from distances of shape (n, n), or for None by chance.

    A neighbour scores the genres that it shares with a track, over all that the two have.
    """
    artists = [label.artist for label in labels]
    tags = [label.quadrant for label in labels], artists, [label.album for label in labels]
    scores = evaluation.chance(*tags) if distances is None else evaluation.score(distances, *tags)

    agreement, others = genre_agreement(labels), by_other_artists(labels)
    if distances is None:
        genre = (agreement * others).sum(axis=1) / others.sum(axis=1)
    else:
        nearest = np.argpartition(np.where(others, distances, np.inf), 5, axis=1)[:, :5]
        genre = np.take_along_axis(agreement, nearest, axis=1).mean(axis=1)
    genre_p5 = float(genre[(agreement * others).any(axis=1)].mean())
    figures = (genre_p5, scores.artist_p1, scores.album_p1, scores.genre_p5, scores.hubness)
    return dict(zip(HEADINGS, figures, strict=True))


def genre_agreement(labels: Sequence[Labels]) -> Floats:
    """Shape (n, n): the genres that two tracks share, over all that the two have."""
    names = sorted(set().union(*(label.genres for label in labels)))
    has = np.array([[name in label.genres for name in names] for label in labels], float)
    shared = has @ has.T
    return shared / (has.sum(axis=1) + has.sum(axis=1, keepdims=True) - shared).clip(min=1)


def by_other_artists(labels: Sequence[Labels]) -> Bools:
    """Shape (n, n): for each track, those by other artists whose genre is known."""
    who = np.array([label.artist or f"\0{number}" for number, label in enumerate(labels)])
    return (who[:, np.newaxis] != who) & np.array([bool(label.genres) for label in labels])


def _several(text: str | None) -> frozenset[str]:
    return frozenset(filter(None, (name.strip() for name in (text or "").split(";"))))
