"""Large SYNTHETIC libraries, made by perturbing the analyses of a real one.

Their files are empty, which also shows that a rescan opens none: it would report each as skipped.
"""

import hashlib
import os
import shutil
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from playlister import Library
from playlister.features.analysis import KEYS, Analysis
from playlister.features.style.words import best_words
from playlister.metadata.track import Tags
from playlister.store import analyses, files, roots, statistics
from playlister.store.database import Database
from scripts.benchmarks.measuring import PLAYLISTER, measure

ALBUM = 12
_COPY_EVERY = 100  # one track in so many is a copy of the one before


def prepare(folder: Path, real: list[Analysis], size: int) -> Path:
    """The library in `folder`, which is made unless an earlier run left it there."""
    music, path = folder / "music", folder / "synthetic.db"
    if not (folder / "ready").exists():
        shutil.rmtree(folder, ignore_errors=True)
        music.mkdir(parents=True)
        with Library(path) as library:
            library.index(music)
        add_tracks(path, music, real, range(size))
        (folder / "ready").touch()
    measure(*PLAYLISTER, "index", "--db", path)  # fills the cache, or brings it up to date
    return path


def real_analyses(path: Path) -> list[Analysis]:
    with closing(Database(path.resolve())) as db:
        ids = [analysis_id for *_, analysis_id in statistics.sample(db, 2000)]
        classic, variations = statistics.classic_values(db, ids), statistics.variations(db, ids)
        rows = zip(classic, variations, *statistics.descriptions(db, ids), strict=True)
    unknown = {"duration": 0, "key": None, "tempo": None, "silent": False, "excerpted": False}
    return [
        Analysis(moments=c[:50], chords=c[50:], variation=v, descriptor=d, style=s, **unknown)
        for c, v, d, s in rows
    ]


def add_tracks(path: Path, music: Path, real: list[Analysis], numbers: range) -> None:
    with closing(Database(path)) as db, db.transaction():
        recipe = analyses.recipe_for(db, analyses.active_settings(db))
        (root_id,) = roots.all_roots(db).values()
        for number in numbers:
            album = number // ALBUM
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
            is_copy = number % _COPY_EVERY == _COPY_EVERY - 1
            analyses.save_analysis(db, recipe, audio, _invented(real, number - is_copy))
            files.save_file(db, found, [files.TrackEntry(audio, tags)])


def _invented(real: list[Analysis], number: int) -> Analysis:
    """Each album is a blend of two real tracks; each track strays from it as songs' parts do."""
    random = np.random.default_rng([number // ALBUM, 0])
    base, other = (real[n] for n in random.integers(len(real), size=2))
    blend = random.uniform(0, 0.5)
    random = np.random.default_rng([number, 1])
    strays = [real[n] for n in random.integers(len(real), size=4)]
    steps = random.normal(0, 0.3, 4)
    style = base.style + blend * (other.style - base.style)
    style += steps @ [stray.style - base.style for stray in strays] / 2
    return replace(
        base,
        descriptor=base.descriptor
        + blend * (other.descriptor - base.descriptor)
        + steps @ [stray.variation for stray in strays],
        style=style,
        words=best_words(style),
        moments=base.moments * random.normal(1, 0.05, 50),
        duration=random.uniform(120, 360),
        key=KEYS[random.integers(len(KEYS))],
        key_confidence=random.uniform(),
        tempo=random.uniform(70, 170),
    )
