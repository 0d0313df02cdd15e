"""Queries, rescans and growth on large SYNTHETIC libraries, as ratios to a bare Python process.

The rows are made by perturbing the descriptors of a real library. Their files are empty, which
also shows that a rescan opens none: it would report each as skipped.

Usage: python -m scripts.benchmarks.queries REAL.db SCRATCH_FOLDER [--sizes 10000 100000 1000000]
"""

import argparse
import hashlib
import os
import shutil
import statistics
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from playlister import Library
from playlister.features.analysis import Analysis
from playlister.store import analyses, files, roots
from playlister.store import statistics as stored
from playlister.store.database import Database
from playlister.track import Tags
from scripts.benchmarks.measuring import PLAYLISTER, measure, python

ALBUM = 12
WALK = """
import os, sys
folders = [sys.argv[1]]
while folders:
    for entry in os.scandir(folders.pop()):
        folders.append(entry.path) if entry.is_dir() else entry.stat()
"""


def real_analyses(path: Path) -> list[Analysis]:
    with closing(Database(path)) as db:
        ids = [analysis_id for *_, analysis_id in stored.sample(db, 2000)]
        columns = (
            read(db, ids) for read in (stored.classic_values, stored.descriptors, stored.variations)
        )
        return [
            Analysis(
                0, classic[:50], classic[50:], descriptor, variation, "C major", 120, False, False
            )
            for classic, descriptor, variation in zip(*columns, strict=True)
        ]


def add_tracks(path: Path, music: Path, real: list[Analysis], numbers: range) -> None:
    """Each album is a blend of two real tracks; each track strays from it as songs' parts do."""
    with closing(Database(path)) as db, db.transaction():
        recipe = analyses.recipe_for(db, analyses.active_settings(db))
        (root_id,) = roots.all_roots(db).values()
        for number in numbers:
            album = number // ALBUM
            random = np.random.default_rng([album, 0])
            base, other = (real[n] for n in random.integers(len(real), size=2))
            centre = base.descriptor + random.uniform(0, 0.5) * (other.descriptor - base.descriptor)
            random = np.random.default_rng([number, 1])
            strays = np.array([real[n].variation for n in random.integers(len(real), size=4)])
            analysis = replace(
                base,
                descriptor=centre + random.normal(0, 0.3, 4) @ strays,
                moments=base.moments * random.normal(1, 0.05, 50),
                duration=random.uniform(120, 360),
            )
            tags = Tags(
                artist=f"Artist {album // 4}", album=f"Album {album}", title=f"Synthetic {number}"
            )
            relative = f"{tags.artist}/{tags.album}/{tags.title}.mp3"
            file = music / relative
            file.parent.mkdir(parents=True, exist_ok=True)
            file.touch()
            audio = hashlib.sha1(relative.encode()).hexdigest()[:24]
            found = files.FoundFile(
                root_id, os.fsencode(relative), file, (0, file.stat().st_mtime_ns, 0)
            )
            analyses.save_analysis(db, recipe, audio, analysis)
            files.save_file(db, found, [files.TrackEntry(audio, tags)])


def median_walls(commands: Sequence[Sequence[object]], rounds: int) -> list[float]:
    """The commands take turns, so that a busy moment hits them alike."""
    walls = [[measure(*command).wall for command in commands] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*walls, strict=True)]


def benchmark(folder: Path, real: list[Analysis], size: int, *, prepare_only: bool) -> None:
    music, path = folder / "music", folder / "synthetic.db"
    db = ("--db", path)
    if not (folder / "ready").exists():
        shutil.rmtree(folder, ignore_errors=True)
        music.mkdir(parents=True)
        with Library(path) as library:
            library.index(music)
        add_tracks(path, music, real, range(size))
        measure(*PLAYLISTER, "index", *db)
        (folder / "ready").touch()
    if prepare_only:
        return

    seed = music / "Artist 0/Album 0/Synthetic 0.mp3"
    similar = (*PLAYLISTER, "similar", seed, *db)
    commands = {
        "similar": similar,
        "similar by words": (*PLAYLISTER, "similar", "Synthetic 9999.mp3", *db),
        "playlist of 100": (*PLAYLISTER, "playlist", seed, "-n", 100, *db),
    }
    base, *walls = median_walls([python("import numpy, typer"), *commands.values()], 7)
    print(f"{size} synthetic tracks: {path.stat().st_size / size / 1e3:.1f} KB a track")
    for name, wall in zip(commands, walls, strict=True):
        print(f"  {name}: {wall:.2f} s, {wall / base:.1f} x importing numpy and typer")
    print(f"  similar: peak {measure(*similar).peak_mb:.0f} MB")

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
    parser.add_argument("--prepare-only", action="store_true")
    arguments = parser.parse_args()
    real = real_analyses(arguments.real)
    for size in arguments.sizes:
        folder = arguments.scratch.resolve() / str(size)
        benchmark(folder, real, size, prepare_only=arguments.prepare_only)


if __name__ == "__main__":
    main()
