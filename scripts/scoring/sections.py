"""Score sections on a labelled folder: beside NAME.flac (or any audio) lies NAME.sections.lab.

CPU is without decoding. It stands beside the time that librosa takes to get as far as chroma,
MFCCs and their recurrence matrices, which is less than any segmenter built on it can take.

Usage: python -m scripts.scoring.sections FOLDER [--limit N] [--peer]
"""

import argparse
import time
from pathlib import Path

import librosa
import mir_eval
import numpy as np

from playlister.arrays import Floats
from playlister.audio.decode import load
from playlister.music.sections.boundaries import METHODS, find_boundaries
from playlister.music.sections.features import RATE, section_features
from playlister.music.sections.settings import BoundarySettings
from playlister.music.sections.structure import Section, label_sections
from scripts.scoring.rhythm import recordings


def score(labels: Path, sections: list[Section]) -> tuple[float, float, float]:
    """Trimmed boundary F at 3 s and at 0.5 s, and pairwise F, over the labelled span."""
    true, true_labels = mir_eval.util.adjust_intervals(
        *mir_eval.io.load_labeled_intervals(str(labels))
    )
    found, found_labels = mir_eval.util.adjust_intervals(
        np.array([(section.start, section.end) for section in sections]),
        [section.label for section in sections],
        t_max=true.max(),
    )
    return (
        mir_eval.segment.detection(true, found, window=3, trim=True)[2],
        mir_eval.segment.detection(true, found, window=0.5, trim=True)[2],
        mir_eval.segment.pairwise(true, true_labels, found, found_labels)[2],
    )


def playlister_sections(samples: Floats, method: str) -> list[Section]:
    features = section_features([samples])
    return label_sections(features, find_boundaries(features, method, BoundarySettings())).sections


def librosa_matrices(samples: Floats) -> None:
    for feature in (librosa.feature.chroma_stft, librosa.feature.mfcc):
        librosa.segment.recurrence_matrix(feature(y=samples, sr=RATE)[:, ::21], metric="cosine")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=int, help="score only the first N recordings")
    parser.add_argument("--peer", action="store_true", help="time librosa too")
    arguments = parser.parse_args()

    scores: dict[str, list[tuple[float, float, float]]] = {method: [] for method in METHODS}
    cpu, peer_cpu, minutes = dict.fromkeys(METHODS, 0.0), 0.0, 0.0
    for path in recordings(arguments.folder, arguments.limit):
        samples = load(path, RATE)
        for method in METHODS:
            started = time.process_time()
            sections = playlister_sections(samples, method)
            cpu[method] += time.process_time() - started
            scores[method].append(score(path.with_suffix(".sections.lab"), sections))
        if arguments.peer:
            if not minutes:
                librosa_matrices(samples)  # it compiles on its first call
            started = time.process_time()
            librosa_matrices(samples)
            peer_cpu += time.process_time() - started
        minutes += len(samples) / RATE / 60

    for method, rows in scores.items():
        wide, narrow, pairwise = np.mean(rows, axis=0)
        print(
            f"{method:10} over {len(rows)}: boundary F {wide:.3f} at 3 s, {narrow:.3f} at 0.5 s;"
            f" pairwise F {pairwise:.3f}; CPU {cpu[method] / minutes:.3f} s a minute"
            + (f", {cpu[method] / peer_cpu:.2f} times librosa's" if peer_cpu else "")
        )


if __name__ == "__main__":
    main()
