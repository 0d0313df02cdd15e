"""Queries, rescans and growth on large SYNTHETIC libraries, as ratios to a bare Python process.

Usage: python -m scripts.benchmarks.queries REAL.db SCRATCH_FOLDER [--sizes 10000 100000 1000000]
"""

import argparse
import statistics
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from playlister import Library
from playlister.features.analysis import Analysis
from scripts.benchmarks.measuring import PLAYLISTER, measure, python
from scripts.benchmarks.page import time_page
from scripts.benchmarks.synthetic import ALBUM, MOST_WITH_FILES, add_tracks, prepare, real_analyses

_TRACKS_FOR_PAGE = 100_000
WALK = """
import os, sys
folders = [sys.argv[1]]
while folders:
    for entry in os.scandir(folders.pop()):
        folders.append(entry.path) if entry.is_dir() else entry.stat()
"""


class Refused(tuple[object, ...]):
    """A command that is meant to fail."""


def median_walls(commands: Sequence[Sequence[object]], rounds: int) -> list[float]:
    """The commands take turns, so that a busy moment hits them alike."""
    walls = [
        [measure(*command, status=int(isinstance(command, Refused))).wall for command in commands]
        for _ in range(rounds)
    ]
    return [statistics.median(column) for column in zip(*walls, strict=True)]


def time_duplicates(paths: dict[int, Path], rounds: int) -> None:
    """How the time grows with the library. `paths` gives the library of each size."""
    commands = [(*PLAYLISTER, "tracks", "--duplicates", "--db", path) for path in paths.values()]
    costs = [[measure(*command) for command in commands] for _ in range(rounds)]
    for kind in ("wall", "cpu"):
        seconds = [
            statistics.median(getattr(c, kind) for c in one) for one in zip(*costs, strict=True)
        ]
        for (small, before), (large, after) in pairwise(zip(paths, seconds, strict=True)):
            print(
                f"tracks --duplicates, {kind}: {after:.2f} s at {large}, "
                f"{after / before:.1f} x its {before:.2f} s at {small}"
            )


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
        **{
            f"refusing {word!r}, which every track holds": Refused(playlister("similar", word))
            for word in ("synthetic", "artist", "album", "mp3")
        },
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
    finish_refit(path)


def finish_refit(path: Path) -> None:
    with Library(path) as library:
        library.forget()  # changes nothing, and needs no files


def time_indexing(path: Path, music: Path, real: list[Analysis], size: int) -> None:
    db = ("--db", path)
    walk, rescan = median_walls([python(WALK, music), (*PLAYLISTER, "index", *db)], 3)
    print(f"  rescan: {rescan:.2f} s, {rescan / walk:.1f} x a bare walk")

    with Library(path) as library:
        about = library.info()
    if about.skipped or about.tracks < size:
        raise SystemExit("the rescan opened files")
    similar = (*PLAYLISTER, "similar", music / "Artist 0/Album 0/Synthetic 0.mp3", *db)
    for album, in_sample in enumerate([False] * 3 + [True] * 3, -(-about.tracks // ALBUM)):
        add_tracks(
            path, music, real, range(album * ALBUM, (album + 1) * ALBUM), in_sample=in_sample
        )
        cost = measure(*PLAYLISTER, "index", music / f"Artist {album // 4}/Album {album}", *db).wall
        finish_refit(path)
        (wall,) = median_walls([similar], 5)
        what = "an album that enters the sample" if in_sample else "any album"
        print(
            f"  adding {what}, less decoding: {cost:.2f} s, {cost / wall:.1f} x similar", flush=True
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("--sizes", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--prepare-only", action="store_true")
    parser.add_argument(
        "--duplicates-only", action="store_true", help="this needs no fit, which saves minutes"
    )
    arguments = parser.parse_args()
    real, paths = real_analyses(arguments.real), {}
    for size in arguments.sizes:
        folder = arguments.scratch.resolve() / str(size)
        paths[size] = path = prepare(folder, real, size, points=not arguments.duplicates_only)
        print(f"{size} synthetic tracks: {path.stat().st_size / size / 1e3:.1f} KB a track")
        if not arguments.prepare_only and not arguments.duplicates_only:
            if size == _TRACKS_FOR_PAGE:
                time_page(path, arguments.rounds)
            time_queries(path, folder / "music", arguments.rounds)
            if size <= MOST_WITH_FILES:
                time_indexing(path, folder / "music", real, size)
    if not arguments.prepare_only:
        time_duplicates(paths, arguments.rounds)


if __name__ == "__main__":
    main()
