"""Score the key and its confidence with mir_eval.

Beside NAME.flac (or any audio) lies NAME.key.txt, or else FOLDER has a labels.tsv with the columns
file, genre and key. `key` and the index give the same answers.

Usage: python -m scripts.scoring.keys FOLDER [--without GENRE] [--limit N]
"""

import argparse
import csv
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import mir_eval
import numpy as np

from playlister import analyse_key
from playlister.music.chords.corpus import find_audio

CONFIDENCES = (0, 0.5, 0.75, 1.01)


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--without", metavar="GENRE", help="leave this genre out")
    parser.add_argument("--limit", type=int, help="score only the first N recordings")
    arguments = parser.parse_args()
    rows = []
    for path, truth in list(labelled(arguments.folder, arguments.without))[: arguments.limit]:
        key = analyse_key(path)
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
