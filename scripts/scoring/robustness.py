"""Is a song still its own nearest neighbour after it is re-encoded, turned down or padded?

Do files with their high frequencies cut off keep to themselves? And do the old neighbours stay
when an album is added?

Usage: python -m scripts.scoring.robustness LIBRARY.db [--tracks 100] [--keep FOLDER]
"""

import argparse
import glob
import random
import shutil
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from playlister import Library, Track
from scripts.benchmarks import encoding

RATE = 44100
VERSIONS = ("128k.mp3", "96k.opus", "same.flac", "-12dB.flac", "48kHz.flac", "padded.flac")
CLIP = "10s.flac"
# The sample rate and bit rate of each. An MP3's cut-off follows from the two.
CUT_OFF = {
    "4kHz.wav": (8000, 0),
    "5.5kHz.mp3": (11025, 32_000),
    "8kHz.m4a": (16000, 48_000),
    "11kHz.mp3": (22050, 64_000),
    "64k.wma": (44100, 64_000),
}
_NEIGHBOURS = 5


def write_versions(source: Path, folder: Path) -> None:
    song = np.hstack(list(encoding.read(source, RATE)))
    middle = max(0, song.shape[1] // 2 - 5 * RATE)
    encoding.write(folder / "128k.mp3", [song], RATE)
    encoding.write(folder / "96k.opus", [song], RATE, bit_rate=96_000)
    encoding.write(folder / "same.flac", [song], RATE)
    encoding.write(folder / "-12dB.flac", [song / 4], RATE)
    encoding.write(folder / "48kHz.flac", encoding.read(source, 48000), 48000)
    encoding.write(folder / "padded.flac", [np.zeros((2, 10 * RATE)), song], RATE)
    for name, (rate, bit_rate) in CUT_OFF.items():
        encoding.write(folder / name, encoding.read(source, rate), rate, bit_rate=bit_rate)
    encoding.write(folder / CLIP, [song[:, middle : middle + 10 * RATE]], RATE)


def own_kind(path: Path, scratch: Path, replaced: list[Track], versions: list[Path]) -> float:
    """With these versions in place of those tracks: the share of their neighbours among them."""
    with Library(shutil.copy(path, scratch)) as library:
        library.index(versions, exclude=[glob.escape(str(track.path)) for track in replaced])
        found = [m.track.path for seed in versions for m in library.similar(seed, _NEIGHBOURS)]
    return float(np.mean([neighbour in versions for neighbour in found]))


def kept_neighbours(path: Path, scratch: Path) -> float:
    """The share of old tracks' ten nearest old tracks that stay when the largest album is added."""
    with Library(shutil.copy(path, scratch)) as library:
        tracks = [track for track in library.tracks() if not track.silent]
        ((album, _),) = Counter(track.album for track in tracks if track.album).most_common(1)
        old = [track for track in tracks if track.album != album]

        def nearest(track: Track) -> set[Track]:
            matches = library.similar(track, 10 + len(tracks) - len(old), copies=True)
            return set([match.track for match in matches if match.track.album != album][:10])

        after = [nearest(track) for track in old]
        library.index(exclude=[glob.escape(str(t.path)) for t in tracks if t.album == album])
        return float(
            np.mean([len(nearest(t) & kept) for t, kept in zip(old, after, strict=True)]) / 10
        )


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
        folders = [Path(arguments.keep or scratch, str(n)).resolve() for n in range(len(chosen))]
        for folder, track in zip(folders, chosen, strict=True):
            if not (folder / CLIP).exists():
                write_versions(track.path, folder)
            for name in (*VERSIONS, CLIP, *CUT_OFF):
                found[name] += library.similar(folder / name, 1)[0].track == track
        usual = [m.track in chosen for t in chosen for m in library.similar(t, _NEIGHBOURS)]
        print(f"as they are, {np.mean(usual):.0%} of these tracks' neighbours are among them")
        for name in CUT_OFF:
            share = own_kind(arguments.library, Path(scratch), chosen, [f / name for f in folders])
            print(f"as {name}, {share:.0%} are", flush=True)
        kept = kept_neighbours(arguments.library, Path(scratch))
    print(f"adding the largest album keeps {kept:.1%} of the ten nearest")
    for name in (*VERSIONS, CLIP, *CUT_OFF):
        print(f"{name:12} finds its source first for {found[name]} of {len(chosen)} tracks")


if __name__ == "__main__":
    main()
