"""Large SYNTHETIC libraries, made by perturbing the analyses of a real one.

Their files are empty, which also shows that a rescan opens none: it would report each as skipped.
The largest have no files at all, so they can be queried but not scanned.
"""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from playlister import Library, catalogue
from playlister.catalogue.refitting import store_chunks
from playlister.config import load_config
from playlister.features.analysis import KEYS, Analysis
from playlister.features.settings import FEATURE_VERSION
from playlister.features.style.words import best_words
from playlister.store import analyses, roots, statistics, track_ids
from playlister.store.database import Database

ALBUM = 12
MOST_WITH_FILES = 200_000
_COPY_EVERY = 100  # one track in so many is a copy of the one before
_BLOCK = ALBUM * _COPY_EVERY  # tracks that are invented at once


def prepare(folder: Path, real: list[Analysis], size: int, *, points: bool = True) -> Path:
    """The library in `folder`, which is made unless an earlier run left it there.

    Its cache is brought up to date. Without `points` no measure is fitted, which saves minutes.
    """
    music, path = folder / "music", folder / "synthetic.db"
    if not (folder / "ready").exists():
        shutil.rmtree(folder, ignore_errors=True)
        music.mkdir(parents=True)
        with Library(path) as library:
            library.index(music)
        add_tracks(path, music, real, range(size), on_disk=size <= MOST_WITH_FILES)
        (folder / "ready").touch()
    with closing(Database(path)) as db:
        if points:
            catalogue.refresh(db, load_config(None).weights)
        else:
            list(store_chunks(db))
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


def add_tracks(
    path: Path,
    music: Path,
    real: list[Analysis],
    numbers: range,
    *,
    on_disk: bool = True,
    in_sample: bool = False,
) -> None:
    """With `in_sample`, their digests sort first, so the measure has to be fitted again."""
    with closing(Database(path)) as db, db.transaction():
        db.run("PRAGMA cache_size = -500000")  # KB; digests enter their indexes at random
        recipe = analyses.recipe_for(db, analyses.active_settings(db))
        (root_id,) = roots.all_roots(db).values()
        last_ids = (db.value(f"SELECT max(id) FROM {name}") or 0 for name in ("files", "analyses"))
        offset = max(track_ids.snapshot(db).last, *last_ids) + 1 - numbers[0]
        for block in range(numbers[0] // _BLOCK, numbers[-1] // _BLOCK + 1):
            tables: dict[str, list[tuple[Any, ...]]] = {table: [] for table in _COLUMNS}
            for number, (summary, *values) in enumerate(_invented(real, block), block * _BLOCK):
                if number not in numbers:
                    continue
                album = number // ALBUM
                names = f"Artist {album // 4}", f"Album {album}", f"Synthetic {number}"
                relative = os.fsencode("/".join(names) + ".mp3")
                audio = ("0" * 8 * in_sample + hashlib.sha1(relative).hexdigest())[:24]
                words = "{0}\n{2}\n{2}.mp3\n{2}mp3".format(*names).lower(), names[1].lower()
                mtime_ns = _touch(music / os.fsdecode(relative)) if on_disk else 0
                row_id = number + offset
                file, track = (root_id, relative, 0, mtime_ns, 0), (row_id, audio, *names, *words)
                rows = (audio, recipe, FEATURE_VERSION, 0, 0, *summary), *values, file, track
                for table, row in zip(tables.values(), rows, strict=True):
                    table.append((row_id, *row))
            for name, table in tables.items():
                marks = ", ".join("?" * len(table[0]))
                db.run_many(f"INSERT INTO {name} {_COLUMNS[name]} VALUES ({marks})", table)


_COLUMNS = {
    "analyses": """(id, audio, recipe_id, feature_version, silent, excerpted,
                    duration, tempo, key_confidence, key, words, style)""",
    "moments": "",
    "chords": "",
    "descriptors": "",
    "files": "(id, root_id, path, size, mtime_ns, context)",
    "tracks": "(id, file_id, audio, artist, album, title, name_words, other_words)",
}


def _touch(file: Path) -> int:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.touch()
    return file.stat().st_mtime_ns


def _invented(real: list[Analysis], block: int) -> Iterator[tuple[Any, ...]]:
    """Each track's values for `analyses`, `moments`, `chords` and `descriptors`.

    Each album is a blend of two real tracks; each track strays from it as songs' parts do.
    """
    random = np.random.default_rng(block)
    descriptors, variations, styles = (
        np.array([getattr(one, name) for one in real])
        for name in ("descriptor", "variation", "style")
    )
    base, other = random.integers(len(real), size=(2, _BLOCK // ALBUM)).repeat(ALBUM, axis=1)
    blend = random.uniform(0, 0.5, (_BLOCK // ALBUM, 1)).astype("f4").repeat(ALBUM, axis=0)
    descriptor = descriptors[base] + blend * (descriptors[other] - descriptors[base])
    style = styles[base] + blend * (styles[other] - styles[base])
    for strays in random.integers(len(real), size=(4, _BLOCK)):
        steps = random.normal(0, 0.3, (_BLOCK, 1)).astype("f4")
        descriptor += steps * variations[strays]
        style += steps * (styles[strays] - styles[base]) / 2
    factors = random.normal(1, 0.05, (_BLOCK, 50))
    figures = random.uniform([120, 70, 0], [360, 170, 1], (_BLOCK, 3)).tolist()
    keys = random.choice(KEYS, _BLOCK).tolist()
    pack = statistics.pack_descriptor
    for place in range(_BLOCK):
        n = place - (place % _COPY_EVERY == _COPY_EVERY - 1)
        model = real[base[n]]
        yield (
            (*figures[n], keys[n], ",".join(best_words(style[n])), pack(style[n])),
            (model.moments * factors[n]).tolist(),
            model.chords.tolist(),
            (pack(descriptor[n]), statistics.pack_variation(model.variation)),
        )
