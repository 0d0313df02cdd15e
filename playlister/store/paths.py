"""The paths of the library's files, for matching with those that another program gives."""

import json
import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from playlister.metadata.track import Track
from playlister.store.database import Database
from playlister.text.paths import composed

_FEW = 6  # with more names than this, Python sifts the paths sooner than SQLite


def present_files(db: Database, names: Collection[str] = ()) -> Iterator[tuple[int, str, str]]:
    """Each file's id, its root, and its path under that. They are text, for speed, not Paths.

    Given a few `names`, it may leave out paths that hold none, in any case or Unicode form.
    """
    runs = (re.findall("[ -~]+", composed(name)) for name in names)
    hints = [max(run, key=len, default="").lower() for run in runs if len(names) <= _FEW]
    holding = " OR ".join(["instr(lower(path), ?)"] * len(hints)) or "1"
    roots = {n: os.fsdecode(path) for n, path in db.rows("SELECT id, path FROM roots")}
    sql = f"SELECT id, root_id, path FROM files WHERE NOT missing AND (path = x'' OR {holding})"
    rows = db.each_row(sql, hints)
    return ((n, roots[root_id], os.fsdecode(path)) for n, root_id, path in rows)


def sounding_ids(db: Database, file_ids: Iterable[int]) -> dict[int, int]:
    """The file of each track with sound in these files, by track id."""
    return {track_id: file_id for track_id, file_id, _ in _sounding(db, file_ids)}


def ids_of(db: Database, tracks: Sequence[Track]) -> list[int]:
    """The ids of those tracks that are present and have sound, in order. Quick for thousands."""
    names = {track.path.name for track in tracks}
    files = {
        file_id: Path(root, relative)
        for file_id, root, relative in (present_files(db, names) if tracks else ())
        if not relative or relative.rpartition("/")[2] in names
    }
    ids = {(files[file_id], start): n for n, file_id, start in _sounding(db, files)}
    return [ids[place] for track in tracks if (place := (track.path, track.start)) in ids]


def _sounding(db: Database, file_ids: Iterable[int]) -> list[tuple[int, int, float | None]]:
    sql = """SELECT id, file_id, start FROM library
             WHERE file_id IN (SELECT value FROM json_each(?)) AND NOT silent"""
    return db.rows(sql, [json.dumps([*file_ids])])
