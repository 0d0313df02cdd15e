"""Is a song still its own nearest neighbour after it is re-encoded, turned down or padded?

Usage: python scripts/check_robustness.py LIBRARY.db [--tracks 100] [--keep FOLDER]
"""

import argparse
import random
import tempfile
from collections import Counter
from pathlib import Path

import encoding
import numpy as np

from playlister import Library

RATE = 44100
VERSIONS = ("128k.mp3", "96k.opus", "same.flac", "-12dB.flac", "48kHz.flac", "padded.flac")
CLIP = "10s.flac"


def write_versions(source: Path, folder: Path) -> None:
    song = np.hstack(list(encoding.read(source, RATE)))
    middle = max(0, song.shape[1] // 2 - 5 * RATE)
    encoding.write(folder / "128k.mp3", [song], RATE)
    encoding.write(folder / "96k.opus", [song], RATE, bit_rate=96_000)
    encoding.write(folder / "same.flac", [song], RATE)
    encoding.write(folder / "-12dB.flac", [song / 4], RATE)
    encoding.write(folder / "48kHz.flac", encoding.read(source, 48000), 48000)
    encoding.write(folder / "padded.flac", [np.zeros((2, 10 * RATE)), song], RATE)
    encoding.write(folder / CLIP, [song[:, middle : middle + 10 * RATE]], RATE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("--tracks", type=int, default=100)
    parser.add_argument("--keep", type=Path, help="keep the versions here, and reuse them")
    arguments = parser.parse_args()

    found: Counter[str] = Counter()
    with Library(arguments.library) as library, tempfile.TemporaryDirectory() as scratch:
        whole = [track for track in library.tracks() if not track.silent and track.start is None]
        chosen = random.Random(0).sample(whole, min(arguments.tracks, len(whole)))
        for number, track in enumerate(chosen):
            folder = (arguments.keep or Path(scratch)) / str(number)
            if not (folder / CLIP).exists():
                write_versions(track.path, folder)
            for name in (*VERSIONS, CLIP):
                found[name] += library.similar(folder / name, 1)[0].track == track
    for name in (*VERSIONS, CLIP):
        print(f"{name:12} finds its source first for {found[name]} of {len(chosen)} tracks")


if __name__ == "__main__":
    main()
