"""Score the key and its confidence with mir_eval.

Beside NAME.flac (or any audio) lies NAME.key.txt, or else FOLDER has a labels.tsv with the columns
file, genre and key. `key` and the index give the same answers. For music with no labels, --skey
names a checkout of deezer/skey, and the score is then the agreement with that network.

Usage: python -m scripts.scoring.keys FOLDER [--without GENRE] [--skey CHECKOUT] [--essentia]
"""

import argparse
import csv
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import mir_eval
import numpy as np

from playlister import analyse_key
from playlister.audio.decode import load
from playlister.features.analysis import KEYS
from playlister.metadata.track import DOUBTFUL_KEY
from playlister.music.chords.corpus import find_audio
from playlister.music.key.key import Key

CONFIDENCES = (0, DOUBTFUL_KEY, 0.75, 1.01)
RATE = 22050


def listed(folder: Path) -> list[dict[str, str]]:
    """The rows of a folder's labels.tsv, if it has one."""
    if not (table := folder / "labels.tsv").exists():
        return []
    return list(csv.DictReader(table.read_text("utf-8").splitlines(), delimiter="\t"))


def labelled(folder: Path, without: str | None) -> Iterator[tuple[Path, str]]:
    for row in listed(folder):
        if row["key"] and row["genre"] != without:
            yield folder / row["file"], row["key"]
    for path in find_audio([folder]):
        if (label := path.with_suffix(".key.txt")).exists():
            yield path, label.read_text().strip()


def model_labelled(paths: list[Path], checkout: Path) -> list[tuple[Path, str]]:
    from scripts.training.key.teacher import Teacher

    teacher = Teacher(checkout)
    return [(path, KEYS[teacher(load(path, RATE)).argmax()]) for path in paths]


def essentia_key(path: Path) -> Key:
    """With its default settings, but for frames that last as long at half its usual rate."""
    from essentia.standard import KeyExtractor

    return Key(*KeyExtractor(sampleRate=RATE, frameSize=2048, hopSize=2048)(load(path, RATE)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--without", metavar="GENRE", help="leave this genre out")
    parser.add_argument("--limit", type=int, help="score only the first N recordings")
    parser.add_argument("--every", type=int, metavar="N", help="score only every Nth recording")
    parser.add_argument("--skey", type=Path, metavar="CHECKOUT", help="take the labels from S-KEY")
    parser.add_argument("--essentia", action="store_true", help="score essentia's key instead")
    arguments = parser.parse_args()
    some = slice(None, arguments.limit, arguments.every)
    if arguments.skey:
        items = model_labelled(find_audio([arguments.folder])[some], arguments.skey)
    else:
        items = list(labelled(arguments.folder, arguments.without))[some]
    rows = []
    for path, truth in items:
        key = essentia_key(path) if arguments.essentia else analyse_key(path)
        rows.append(
            (mir_eval.key.weighted_score(truth, str(key)), key.confidence) if key else (0, 0)
        )
    scores, confidences = np.array(rows).T
    print(f"weighted {scores.mean():.3f}, exact {np.mean(scores == 1):.3f}, over {len(scores)}")
    for low, high in pairwise(CONFIDENCES):
        chosen = scores[(low <= confidences) & (confidences < high)]
        print(f"confidence {low} to {min(high, 1)}: {np.sum(chosen == 1)} of {len(chosen)} exact")


if __name__ == "__main__":
    main()
