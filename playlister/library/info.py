"""What a library holds, and how it was made."""

import os
from dataclasses import dataclass
from pathlib import Path

from playlister.catalogue import refit_log
from playlister.indexing.recipes import described
from playlister.library.file import LibraryFile
from playlister.store import analyses, files, roots, tracks
from playlister.store.files import FileNote


@dataclass(frozen=True)
class LibraryInfo:
    """A library at a glance. `tracks` includes the silent and excerpted, but not the missing.

    `outdated` counts those that an earlier playlister analysed, until `index` has upgraded them.
    `refit_failure` says why the last refit in the background failed, until `index` has redone it.
    """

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
    outdated: int = 0
    refit_failure: str | None = None


def read_info(file: LibraryFile) -> LibraryInfo:
    with file.reading() as db:
        counts = tracks.counts(db)
        return LibraryInfo(
            path=file.path,
            format_version=db.format_version,
            tracks=counts.tracks,
            silent=counts.silent,
            excerpted=counts.excerpted,
            missing=files.missing_tracks(db),
            duration=counts.seconds,
            roots=[Path(os.fsdecode(root)) for root in roots.all_roots(db)],
            excludes=roots.all_excludes(db),
            settings=described(analyses.active_settings(db) or file.config.analysis),
            skipped=files.skipped_files(db),
            warnings=files.file_warnings(db),
            outdated=analyses.outdated_tracks(db)[0],
            refit_failure=refit_log.failure(file.path),
        )
