"""Queries, rescans and growth on large SYNTHETIC libraries, as ratios to a bare Python process.

Usage: python -m scripts.benchmarks.queries REAL.db SCRATCH_FOLDER [--sizes 10000 100000 1000000]
"""

import argparse
import statistics
from collections.abc import Sequence
from pathlib import Path

from playlister import Library
from playlister.features.analysis import Analysis
from scripts.benchmarks.measuring import PLAYLISTER, measure, python
from scripts.benchmarks.page import time_page
from scripts.benchmarks.synthetic import ALBUM, add_tracks, prepare, real_analyses

_TRACKS_FOR_PAGE = 100_000
WALK = """
import os, sys
folders = [sys.argv[1]]
while folders:
    for entry in os.scandir(folders.pop()):
        folders.append(entry.path) if entry.is_dir() else entry.stat()
"""


def median_walls(commands: Sequence[Sequence[object]], rounds: int) -> list[float]:
    """The commands take turns, so that a busy moment hits them alike."""
    walls = [[measure(*command).wall for command in commands] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*walls, strict=True)]


def time_queries(path: Path, music: Path, rounds: int) -> None:
    def playlister(*arguments: object) -> tuple[object, ...]:
        return (*PLAYLISTER, *arguments, "--db", path)

    seed, other = (music / f"Artist 0/Album 0/Synthetic {number}.mp3" for number in (0, 1))
    similar = playlister("similar", seed)
    base, wall = median_walls([python("import numpy, typer"), similar], 2 * rounds + 1)
    print(f"  similar: {wall:.2f} s, {wall / base:.2f} x importing numpy and typer")
    print(f"  similar: peak {measure(*similar).peak_mb:.0f} MB")
    commands = {
        "similar by words": playlister("similar", "Synthetic 9999.mp3"),
        "similar --by timbre": playlister("similar", seed, "--by", "timbre"),
        "similar --by style": playlister("similar", seed, "--by", "style"),
        "similar --explain": playlister("similar", seed, "--explain"),
        "playlist of 100": playlister("playlist", seed, "-n", 100),
        "mixes": playlister("mixes"),
        "tracks --duplicates": playlister("tracks", "--duplicates"),
    }
    wall, *walls = median_walls([similar, *commands.values()], rounds)
    costs = dict(zip(commands, walls, strict=True))
    # Last, since the refit that each judgement starts goes on in the background.
    verdicts = [playlister("feedback", seed, other, verdict) for verdict in ("--like", "--dislike")]
    like, _, dislike, after = median_walls([verdicts[0], similar, verdicts[1], similar], rounds)
    costs |= {"feedback": max(like, dislike), "similar just after feedback": after}
    for name, cost in costs.items():
        print(f"  {name}: {cost:.2f} s, {cost / wall:.1f} x similar", flush=True)
    measure(*playlister("feedback", "--reset"))
    measure(*playlister("index"))


def time_indexing(path: Path, music: Path, real: list[Analysis], size: int) -> None:
    db = ("--db", path)
    walk, rescan = median_walls([python(WALK, music), (*PLAYLISTER, "index", *db)], 3)
    print(f"  rescan: {rescan:.2f} s, {rescan / walk:.1f} x a bare walk")

    with Library(path) as library:
        about = library.info()
    if about.skipped or about.tracks < size:
        raise SystemExit("the rescan opened files")
    costs = []
    for first in range(-(-about.tracks // ALBUM) * ALBUM, about.tracks + 5 * ALBUM, ALBUM):
        add_tracks(path, music, real, range(first, first + ALBUM))
        folder_of_album = music / f"Artist {first // ALBUM // 4}" / f"Album {first // ALBUM}"
        costs.append(measure(*PLAYLISTER, "index", folder_of_album, *db).wall)
    print(f"  adding an album, less decoding: {', '.join(f'{s:.1f}' for s in costs)} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("--sizes", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--prepare-only", action="store_true")
    arguments = parser.parse_args()
    real = real_analyses(arguments.real)
    for size in arguments.sizes:
        folder = arguments.scratch.resolve() / str(size)
        path = prepare(folder, real, size)
        print(f"{size} synthetic tracks: {path.stat().st_size / size / 1e3:.1f} KB a track")
        if not arguments.prepare_only:
            if size == _TRACKS_FOR_PAGE:
                time_page(path, arguments.rounds)
            time_queries(path, folder / "music", arguments.rounds)
            time_indexing(path, folder / "music", real, size)


if __name__ == "__main__":
    main()
