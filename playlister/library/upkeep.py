"""The half of the Library that looks after its file: indexing, roots and `info`."""

import logging
import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from playlister.config import ConfigSource, default_library_path, load_config
from playlister.errors import LibraryError, PlaylisterError
from playlister.library import recipes, roots
from playlister.library.excludes import normalised
from playlister.library.projection import FullProjection
from playlister.library.roots import PathLike
from playlister.library.taste import weights_in_force
from playlister.store import analyses, database, files, tracks
from playlister.store import roots as stored_roots
from playlister.store.database import Database
from playlister.store.files import FileNote

if TYPE_CHECKING:
    from playlister.library.indexer import IndexReport

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class LibraryInfo:
    """A library at a glance. `tracks` includes the silent and excerpted, but not the missing."""

    path: Path
    format_version: int
    tracks: int
    silent: int
    excerpted: int
    missing: int
    duration: float
    roots: list[Path]
    excludes: list[str]
    settings: dict[str, object]
    skipped: list[FileNote]
    warnings: list[FileNote]


class Upkeep:
    def __init__(self, path: PathLike | None = None, *, config: ConfigSource = None) -> None:
        self.path = Path(os.path.abspath(os.path.expanduser(path or default_library_path())))
        self._config = load_config(config)
        self._db: Database | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._db:
            self._db.close()
            self._db = None

    def index(
        self,
        paths: PathLike | Iterable[PathLike] = (),
        *,
        jobs: int | None = None,
        fast: bool = False,
        exclude: str | Iterable[str] = (),
        prune: bool = False,
        recheck: bool = False,
        reanalyse: bool = False,
        progress: Callable[[int, int], None] | None = None,
    ) -> "IndexReport":
        """Analyse new and changed audio under `paths`, or under the remembered folders.

        Args:
            jobs: Worker processes; by default, one for each core.
            fast: Hear only excerpts. A later run without it refines those tracks.
            exclude: Glob patterns to leave out, now and in later runs.
            prune: Delete missing tracks, except under a root that is absent or empty.
            recheck: Open unchanged and skipped files again. Known audio is still not decoded.
            reanalyse: Accept settings that differ from the library's, and analyse it all again.
            progress: Called with the number of files done and the number to do.
        """
        from playlister.library.indexer import Indexer
        from playlister.library.pool import usable_cores

        began = time.monotonic()
        paths = as_list(paths)
        jobs = usable_cores() if jobs is None else at_least(1, "jobs", jobs)
        self._check_paths(paths)
        with database.writer_lock(self.path):
            db = self._open(create=True)
            with db.transaction():
                recipe_id, change = recipes.choose_recipe(
                    db, self._config.analysis, reanalyse=reanalyse, jobs=jobs
                )
                scopes = roots.scopes_for(db, paths)
                for pattern in as_list(exclude):
                    stored_roots.add_exclude(db, normalised(pattern))
            if change:
                log.warning("%s; queries use the old analyses until it is done", change)
            if change or not paths:
                scopes = roots.all_scopes(db)

            indexer = Indexer(db, self._config, recipe_id, fast=fast)
            indexer.scan(scopes, recheck=recheck)
            indexer.analyse(jobs, progress or (lambda done, total: None))
            indexer.tidy(prune=prune)
            if change:
                with db.transaction():
                    analyses.activate(db, recipe_id)
            self._refresh_cache(db)

            report = indexer.report
            report.missing = files.missing_tracks(db)
            report.tracks = files.known_tracks(db) - report.missing
            report.unchanged = max(0, report.tracks - report.analysed - report.reused)
            report.seconds = time.monotonic() - began
            return report

    def relocate(self, old: PathLike, new: PathLike) -> None:
        """Say that the music that was under `old` is now under `new`."""
        with self._changing() as db:
            roots.relocate(db, old, new)

    def forget(
        self, paths: PathLike | Iterable[PathLike] = (), *, exclude: str | Iterable[str] = ()
    ) -> None:
        """Stop remembering these roots and exclude patterns. Analyses stay until a prune."""
        with self._changing() as db:
            for path in as_list(paths):
                roots.forget(db, path)
            for pattern in as_list(exclude):
                if not stored_roots.remove_exclude(db, normalised(pattern)):
                    raise LibraryError(f"{pattern!r} is not excluded; see 'playlister info'")

    def info(self) -> LibraryInfo:
        with self._reading() as db:
            counts = tracks.counts(db)
            return LibraryInfo(
                path=self.path,
                format_version=database.FORMAT_VERSION,
                tracks=counts.tracks,
                silent=counts.silent,
                excerpted=counts.excerpted,
                missing=files.missing_tracks(db),
                duration=counts.seconds,
                roots=[Path(os.fsdecode(root)) for root in stored_roots.all_roots(db)],
                excludes=stored_roots.all_excludes(db),
                settings=recipes.described(analyses.active_settings(db) or self._config.analysis),
                skipped=files.skipped_files(db),
                warnings=files.file_warnings(db),
            )

    def _check_paths(self, paths: list[PathLike]) -> None:
        """Refuse a mistyped path before anything is created. A remembered one may be offline."""
        known = stored_roots.all_roots(self._open()) if database.exists(self.path) else {}
        if not paths and not known:
            raise LibraryError("no folders are remembered yet; run 'playlister index FOLDER'")
        for path in paths:
            forms = roots.spellings(path)
            usable = os.path.isdir(forms[0]) or os.path.isfile(forms[0])
            if not os.fspath(path) or not (usable or any(form in known for form in forms)):
                raise PlaylisterError(f"{path}: no such folder or file; check the path")

    def _refresh_cache(self, db: Database) -> None:
        FullProjection(db, weights_in_force(db, self._config.weights)).refresh_cache()

    def _open(self, *, create: bool = False) -> Database:
        self._db = self._db or Database(self.path, create=create)
        return self._db

    @contextmanager
    def _reading(self) -> Iterator[Database]:
        db = self._open()
        with db.transaction(write=False):
            analyses.active_settings(db)  # refuses a newer feature set
            yield db

    @contextmanager
    def _changing(self) -> Iterator[Database]:
        db = self._open()
        with database.writer_lock(self.path):
            with db.transaction():
                yield db
            self._refresh_cache(db)


def as_list(items: object) -> list[Any]:
    """One item or many, where a string is one."""
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]


def at_least(least: int, name: str, value: int) -> int:
    if value < least:
        raise PlaylisterError(f"{name} is {value}, but must be {least} or more")
    return value
