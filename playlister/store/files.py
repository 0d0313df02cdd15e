"""What the last scan knew of each file, so that an unchanged one is not opened again."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from playlister.features.settings import FEATURE_VERSION
from playlister.metadata.track import Tags
from playlister.store.database import Database
from playlister.store.roots import full_path
from playlister.text.display import printable
from playlister.text.searching import fold

# Size, modification time in nanoseconds, and a checksum of whatever else decides a file's tracks.
Stamp = tuple[int, int | None, int]


@dataclass(frozen=True)
class FoundFile:
    """A new or changed file, as the scan saw it."""

    root_id: int
    relative: bytes
    path: Path
    stamp: Stamp
    beside_sheets: bool = False

    @property
    def place(self) -> tuple[int, bytes]:
        return self.root_id, self.relative


@dataclass(frozen=True)
class TrackEntry:
    """A track of a file. `audio` names its sound; times are seconds, and None for a whole file."""

    audio: str
    tags: Tags
    start: float | None = None
    end: float | None = None


@dataclass(frozen=True)
class FileNote:
    """Why a file was skipped, or what was wrong with it."""

    path: Path
    reason: str


def within(root_id: int, start: bytes) -> tuple[str, list[object]]:
    """A condition on `files`, and its parameters, for the file or folder at `start` in a root."""
    if not start:
        return "root_id = ?", [root_id]
    # "0" is the byte after "/", so the range ends with the folder's contents.
    condition = "root_id = ? AND path >= ? AND path < ? AND (path = ? OR path > ?)"
    return condition, [root_id, start, start + b"0", start, start + b"/"]


def stamps(db: Database, root_id: int, start: bytes) -> dict[bytes, Stamp]:
    condition, parameters = within(root_id, start)
    sql = f"SELECT path, size, mtime_ns, context FROM files WHERE {condition}"
    return {row[0]: row[1:] for row in db.each_row(sql, parameters)}


def missing_paths(db: Database, root_id: int, start: bytes) -> list[bytes]:
    condition, parameters = within(root_id, start)
    return db.column(f"SELECT path FROM files WHERE {condition} AND missing", parameters)


def set_missing(db: Database, root_id: int, paths: Iterable[bytes], *, missing: bool) -> None:
    sql = "UPDATE files SET missing = ? WHERE root_id = ? AND path = ?"
    db.run_many(sql, ((missing, root_id, path) for path in paths))


def lacking_analysis(db: Database, recipe_id: int, *, fast: bool) -> set[tuple[int, bytes]]:
    """(root id, path) of each file with a track that this recipe has yet to analyse or refine."""
    # Every track has some analysis, so it is enough to look at the few that fall short.
    sql = """
        SELECT root_id, path FROM analyses AS old
        CROSS JOIN tracks USING (audio) CROSS JOIN files ON files.id = file_id
        WHERE (recipe_id != ?1 OR excerpted > ?2) AND NOT EXISTS (
            SELECT 1 FROM analyses WHERE audio = old.audio AND recipe_id = ?1 AND excerpted <= ?2
        )"""
    return set(db.rows(sql, [recipe_id, fast]))


def outdated(db: Database, recipe_id: int) -> set[tuple[int, bytes]]:
    """(root id, path) of each file with a track that an earlier feature version analysed."""
    sql = """SELECT root_id, path FROM analyses
             CROSS JOIN tracks USING (audio) CROSS JOIN files ON files.id = file_id
             WHERE recipe_id = ? AND feature_version < ?"""
    return set(db.rows(sql, [recipe_id, FEATURE_VERSION]))


def readers_that_failed(db: Database) -> dict[tuple[int, bytes], str | None]:
    """By (root id, path) of each skipped file, the software that skipped it."""
    rows = db.rows("SELECT root_id, path, reader FROM files WHERE problem IS NOT NULL")
    return {(root_id, path): reader for root_id, path, reader in rows}


def save_file(
    db: Database, file: FoundFile, tracks: Sequence[TrackEntry], warning: str | None = None
) -> set[str]:
    """Record a file and its tracks. One whose audio was in the file before keeps its id.

    Returns the audio that has entered or left the file.
    """
    file_id = _upsert(db, file, file.stamp, None, warning and printable(warning))
    known = dict(db.rows("SELECT id, audio FROM tracks WHERE file_id = ?", [file_id]))
    ids, entered = {audio: track_id for track_id, audio in known.items()}, set()
    for track in tracks:
        tags = track.tags
        row = {
            "start": track.start,
            **asdict(tags),
            "name_words": _words(tags.artist, tags.title, file.path.name),
            "other_words": _words(tags.album, tags.album_artist, tags.genre),
        }
        if track_id := ids.pop(track.audio, None):
            del known[track_id]
            db.update("tracks", track_id, row)
        else:
            db.insert("tracks", {"file_id": file_id, "audio": track.audio, **row})
            entered.add(track.audio)
    db.run_many("DELETE FROM tracks WHERE id = ?", ([track_id] for track_id in known))
    return entered.union(known.values())


def save_failure(
    db: Database, file: FoundFile, problem: str, *, reader: str | None, keep_tracks: bool
) -> None:
    """Record why a file was skipped. With no `reader` to blame, the next scan opens it again."""
    size, mtime_ns, context = file.stamp
    file_id = _upsert(
        db, file, (size, mtime_ns if reader else None, context), printable(problem), None
    )
    db.run("UPDATE files SET reader = ? WHERE id = ?", [reader, file_id])
    if not keep_tracks:
        db.run("DELETE FROM tracks WHERE file_id = ?", [file_id])


def places_with(db: Database, audio: str) -> list[tuple[int, bytes]]:
    """(root id, path) of each present file that has this audio."""
    sql = """SELECT root_id, path FROM tracks JOIN files ON files.id = file_id
             WHERE audio = ? AND NOT missing"""
    return db.rows(sql, [audio])


def audio_in(db: Database, root_id: int, path: bytes) -> list[str]:
    sql = """SELECT audio FROM files JOIN tracks ON file_id = files.id
             WHERE root_id = ? AND path = ?"""
    return db.column(sql, [root_id, path])


def transfer(db: Database, source: tuple[int, bytes], target: tuple[int, bytes]) -> None:
    """Move the files under one (root id, folder) to another, which is the same place on disk.

    Of a file that both know, the older record stays, and with it the older ids.
    """
    condition, parameters = within(*source)
    for file_id, path in db.rows(f"SELECT id, path FROM files WHERE {condition}", parameters):
        rest = path[len(source[1]) :].lstrip(b"/")
        place = [target[0], b"/".join(filter(None, [target[1], rest]))]
        if twin := db.value("SELECT id FROM files WHERE root_id = ? AND path = ?", place):
            both = "SELECT min(missing) FROM files WHERE id IN (?1, ?2)"
            db.run(f"UPDATE files SET missing = ({both}) WHERE id IN (?1, ?2)", [file_id, twin])
            _delete(db, [max(file_id, twin)])
        db.run("UPDATE files SET root_id = ?, path = ? WHERE id = ?", [*place, file_id])


def drop_moved(db: Database, root_id: int, paths: Iterable[bytes], arrived: set[str]) -> None:
    """Forget those of these absent files whose audio has all `arrived` under other names."""
    moved = []
    for path in paths if arrived else ():
        sql = """SELECT file_id, audio FROM files JOIN tracks ON file_id = files.id
                 WHERE root_id = ? AND path = ?"""
        tracks = db.rows(sql, [root_id, path])
        if tracks and all(audio in arrived for _, audio in tracks):
            moved.append(tracks[0][0])
    _delete(db, moved)


def drop_missing(db: Database, root_id: int, paths: Iterable[bytes]) -> int:
    """Forget these files, and return how many tracks they held."""
    sql = "SELECT id FROM files WHERE root_id = ? AND path = ? AND missing"
    return _delete(db, [found for path in paths for found in db.column(sql, [root_id, path])])


def known_tracks(db: Database) -> int:
    """Present or missing."""
    return int(db.value("SELECT count(*) FROM tracks"))


def missing_tracks(db: Database) -> int:
    sql = "SELECT count(*) FROM tracks WHERE file_id IN (SELECT id FROM files WHERE missing)"
    return int(db.value(sql))


def skipped_files(db: Database) -> list[FileNote]:
    return _notes(db, "SELECT id, problem AS reason FROM files WHERE problem IS NOT NULL")


def file_warnings(db: Database) -> list[FileNote]:
    return _notes(
        db,
        """SELECT id, warning AS reason FROM files WHERE warning IS NOT NULL
        UNION SELECT file_id, warning FROM analyses JOIN tracks USING (audio)
        WHERE warning IS NOT NULL""",
    )


def _upsert(
    db: Database, file: FoundFile, stamp: Stamp, problem: str | None, warning: str | None
) -> int:
    key = [file.root_id, file.relative]
    db.run(
        """INSERT INTO files (root_id, path, size, mtime_ns, context, problem, warning)
        VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (root_id, path) DO UPDATE
        SET size = excluded.size, mtime_ns = excluded.mtime_ns, context = excluded.context,
            problem = excluded.problem, warning = excluded.warning, reader = NULL, missing = 0""",
        [*key, *stamp, problem, warning],
    )
    return int(db.value("SELECT id FROM files WHERE root_id = ? AND path = ?", key))


def _notes(db: Database, reasons: str) -> list[FileNote]:
    rows = db.rows(f"""
        SELECT roots.path, files.path, reason FROM ({reasons}) JOIN files USING (id)
        JOIN roots ON roots.id = root_id WHERE NOT missing ORDER BY 1, 2""")
    return [FileNote(full_path(root, path), reason) for root, path, reason in rows]


def _delete(db: Database, file_ids: list[int]) -> int:
    ids = [json.dumps(file_ids)]
    tracks = db.run("DELETE FROM tracks WHERE file_id IN (SELECT value FROM json_each(?))", ids)
    db.run("DELETE FROM files WHERE id IN (SELECT value FROM json_each(?))", ids)
    return tracks.rowcount


def _words(*texts: str | None) -> str:
    """Also without punctuation, so that "acdc" finds "AC/DC"."""
    folded = [fold(text) for text in texts if text]
    return "\n".join(dict.fromkeys([*folded, *(re.sub(r"[^\w\s]", "", text) for text in folded)]))
