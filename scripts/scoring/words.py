"""Score each word for a sound against the labels of a folder that is already indexed.

AUC is how often a track with the label fits the word better than one without. The last columns
give the share that has the label: of the twenty best fits, of the tracks that are given the word,
and of all tracks.

Usage: python -m scripts.scoring.words FOLDER LIBRARY.db
"""

import argparse
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import numpy as np
from sklearn.metrics import roc_auc_score

from playlister.catalogue import sounds
from playlister.config import load_config
from playlister.features.style.words import WORDS
from playlister.library.file import LibraryFile
from scripts.scoring.labels import Labels, read_labels

_BEST = 20
_MISTAKES = (("classical", "jazz"), ("reggae", "hip-hop"), ("hip-hop", "reggae"))


def genre(*names: str) -> Callable[[Labels], bool]:
    return lambda labels: not labels.genres.isdisjoint(names)


def quadrant(*names: str) -> Callable[[Labels], bool]:
    return lambda labels: labels.quadrant in names


# AllMusic's labels have capitals, and Magnatune's have none.
MEANINGS = {
    "ambient": genre("New Age"),
    "blues": genre("Blues"),
    "classical": genre("Classical", "classical"),
    "country": genre("Country"),
    "disco": genre("disco"),
    "electronic": genre("Electronic", "electronic"),
    "experimental": genre("Avant-Garde"),
    "folk": genre("Folk"),
    "happy": quadrant("Q1"),
    "hip-hop": genre("Rap"),
    "instrumental": genre("classical"),
    "jazz": genre("Jazz"),
    "latin": genre("Latin"),
    "mellow": quadrant("Q3", "Q4"),
    "metal": lambda labels: "Pop/Rock" in labels.genres and labels.quadrant == "Q2",
    "party": quadrant("Q1"),
    "pop": genre("pop"),
    "reggae": genre("Reggae", "reggae"),
    "rock": genre("Pop/Rock", "rock"),
    "sad": quadrant("Q3"),
    "soul": genre("R&B"),
    "spoken": genre("Comedy/Spoken", "speech"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("library", type=Path)
    arguments = parser.parse_args()
    with closing(LibraryFile(arguments.library, load_config())) as file, file.reading():
        catalogue = file.catalogue()
        tracks = catalogue.tracks(range(len(catalogue.ids)))
        fits = {word: sounds.fits(catalogue, [word]) for word in WORDS}
    labels = read_labels(arguments.folder.resolve(), tracks)
    print(f"| Word | AUC | Right of the best {_BEST} | Of those given it | By chance |")
    for word, values in fits.items():
        right = np.array([MEANINGS[word](label) for label in labels])
        if right.any():
            best = right[np.argsort(-values, kind="stable")[:_BEST]].mean()
            auc = roc_auc_score(right, values)
            given = right[[word in track.words for track in tracks]]
            print(
                f"| {word} | {auc:.3f} | {best:.0%} | {given.sum()} of {len(given)} "
                f"| {right.mean():.0%} |"
            )
    for meant, word in _MISTAKES:
        labelled = [t for t, one in zip(tracks, labels, strict=True) if MEANINGS[meant](one)]
        if labelled:
            print(f"{sum(word in t.words for t in labelled)} of {len(labelled)} {meant} are {word}")
    print(f"{sum(not track.words for track in tracks)} of {len(tracks)} tracks have no word")


if __name__ == "__main__":
    main()
