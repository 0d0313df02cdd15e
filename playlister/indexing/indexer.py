"""The stages of `index`: scan, analyse what is new, and save as it goes."""

import logging
import os
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import groupby
from typing import Any

from playlister.config import Config
from playlister.features.analysis import Analysis
from playlister.indexing.changes import Changes, find_changes
from playlister.indexing.faults import Tally, software
from playlister.indexing.moves import Moves
from playlister.indexing.pool import Failure, Pool
from playlister.indexing.roots import Scope
from playlister.indexing.scan import Walker
from playlister.indexing.tasks import Inspect, Inspection, Listen, Progress
from playlister.indexing.time_estimate import suggesting_fast
from playlister.store import analyses, files, roots, track_ids
from playlister.store.database import Database, own_files
from playlister.store.files import FileNote, FoundFile, TrackEntry

_COMMIT_SECONDS = 0.5
_LEAP = 0.382  # of the queue; the golden section, so that leaps land far from one another

log = logging.getLogger(__name__)


@dataclass
class IndexReport:
    """What a run did, counted in tracks.

    Attributes:
        analysed: Decoded and analysed.
        reused: Moved, copied or retagged, and given the analysis that their audio had.
        unchanged: Not opened.
        missing: Hidden until their files return.
        pruned: Deleted.
        tracks: In the library now.
        upgraded: Analysed again, since an earlier playlister had heard less in them.
    """

    analysed: int = 0
    reused: int = 0
    unchanged: int = 0
    missing: int = 0
    pruned: int = 0
    tracks: int = 0
    seconds: float = 0
    skipped: list[FileNote] = field(default_factory=list)
    warnings: list[FileNote] = field(default_factory=list)
    upgraded: int = 0


class Indexer:
    def __init__(self, db: Database, config: Config, recipe_id: int, *, fast: bool) -> None:
        self._db, self._config, self._recipe_id, self._fast = db, config, recipe_id, fast
        self._changes: dict[int, Changes] = {}
        self._writes: list[Callable[[], object]] = []
        self._moves = Moves(db)
        self._outdated = files.outdated(db, recipe_id)
        self._lacking = files.lacking_analysis(db, recipe_id, fast=fast) | self._outdated
        self._skipped_by = files.readers_that_failed(db)
        self._tally = Tally()
        self._in_doubt: list[tuple[FoundFile, Failure]] = []
        self.report = IndexReport()

    def scan(self, scopes: list[Scope], *, recheck: bool) -> None:
        """Find what has changed, and hide or show the files that have gone or returned."""
        db = self._db
        walker = Walker(
            roots.all_roots(db),
            roots.all_excludes(db),
            ignored=set(map(os.fsencode, own_files(db.path))),
            code_page=self._config.code_page,
        )
        again = self._to_open_again()
        for (root_id, root), group in groupby(sorted(scopes), key=lambda scope: scope[:2]):
            log.info("scanning %s", os.fsdecode(root))
            stale = None if recheck else {path for owner, path in again if owner == root_id}
            self._changes[root_id] = changes = find_changes(db, walker, list(group), stale)
            self._writes += [
                partial(files.set_missing, db, root_id, paths, missing=missing)
                for paths, missing in ((changes.vanished, True), (changes.returned, False))
                if paths
            ]
            for path in changes.returned:
                digests = files.audio_in(db, root_id, path)
                self._writes += self._moves.retire_old_names((root_id, path), digests)
            for path, cause in changes.unreadable.items():
                folder = FoundFile(root_id, path, roots.full_path(root, path), (0, None, 0))
                self._skip(folder, Failure(cause, transient=True))
            if changes.offline:
                self._warn(
                    FileNote(roots.full_path(root, b""), "absent or empty, so its tracks are kept")
                )
        self._commit()

    def analyse(self, jobs: int, progress: Progress) -> None:
        """Inspect each changed file, and listen to those whose audio is new, then outdated."""
        changed = [file for changes in self._changes.values() for file in changes.changed]
        changed.sort(key=lambda file: (self._is_outdated(file), file.place))
        log.info("opening %d new or changed files with up to %d workers", len(changed), jobs)
        tasks = deque[Inspect | Listen](self._inspections(changed))
        if not self._fast:
            progress = suggesting_fast(progress, self._new_files(), jobs)
        pool: Pool[Inspect | Listen] = Pool(jobs, self._config.stall_seconds)
        done, committed = 0, time.monotonic()
        try:
            with closing(pool):
                for finished in pool.run(tasks):
                    for task, result in finished:
                        if follow_up := self._take(task, result):
                            tasks.appendleft(follow_up)
                        else:
                            done += 1
                        if isinstance(result, Failure) and result.unexpected:
                            # Try elsewhere, so that one odd album cannot pass for every file.
                            tasks.rotate(-round(_LEAP * len(tasks)))
                    if not self._tally.is_suspect:
                        self._settle_doubts()
                    if time.monotonic() - committed > _COMMIT_SECONDS:
                        self._commit()
                        committed = time.monotonic()
                    progress(done, len(changed))
            self._settle_doubts()
        finally:
            self._commit()

    def tidy(self, prune: Sequence[Scope]) -> None:
        """Forget the old names of moved files, and in the scopes to `prune` all that are gone."""
        with self._db.transaction():
            self._moves.drop_moved({n: changes.prunable for n, changes in self._changes.items()})
            for scope in prune:
                gone = filter(scope.holds, self._changes[scope.root_id].prunable)
                self.report.pruned += files.drop_missing(self._db, scope.root_id, gone)
            if prune:
                analyses.drop_unused(self._db)
                track_ids.drop_former(self._db, above=0)

    @cached_property
    def _software(self) -> str:
        return software()

    def _to_open_again(self) -> set[tuple[int, bytes]]:
        """Unchanged files with more to give: a skipped one only once the software has changed."""
        hopeless = {place for place, reader in self._skipped_by.items() if reader == self._software}
        return (self._lacking | self._skipped_by.keys()) - hopeless

    def _new_files(self) -> list[FoundFile]:
        """Less as many as have vanished, which have probably just moved."""
        new = [file for changes in self._changes.values() for file in changes.new]
        return new[sum(len(changes.vanished) for changes in self._changes.values()) :]

    def _is_outdated(self, file: FoundFile) -> bool:
        return file.place in self._outdated

    def _inspections(self, changed: list[FoundFile]) -> list[Inspect]:
        """Reading a file ahead to recognise its audio is wasted where it will be heard anyway."""
        first_scan, code_page = analyses.is_empty(self._db), self._config.code_page
        to_hear = () if self._fast else self._lacking
        return [Inspect(file, code_page, first_scan or file.place in to_hear) for file in changed]

    def _take(self, task: Inspect | Listen, result: Any) -> Listen | None:
        """Deal with a result, and return the next task if the file needs one."""
        known = partial(analyses.is_analysed, self._db, self._recipe_id, fast=self._fast)
        if isinstance(result, Failure):
            self._fail(task.file, result)
        elif isinstance(task, Listen):
            self._keep_heard(task.file, task.inspection, *result)
        elif all(known(track.audio) for track in result.tracks):
            self._keep(task.file, result)
            self.report.reused += len(result.tracks)
        else:
            # An upgrade with `fast` must not put excerpts in the place of a whole hearing.
            whole = partial(analyses.was_heard_whole, self._db, self._recipe_id)
            fast = self._fast and not any(whole(track.audio) for track in result.tracks)
            return Listen(task.file, result, self._config.analysis, fast)
        return None

    def _keep_heard(
        self,
        file: FoundFile,
        inspection: Inspection,
        heard: list[tuple[TrackEntry, Analysis]],
        warning: str | None,
    ) -> None:
        log.info("analysed %s", file.path)
        self._writes += [
            partial(
                analyses.save_analysis, self._db, self._recipe_id, track.audio, analysis, warning
            )
            for track, analysis in heard
        ]
        tracks = tuple(track for track, _ in heard)
        self._keep(file, Inspection(tracks, warning=inspection.warning))
        if self._is_outdated(file):
            self.report.upgraded += len(tracks)
        else:
            self.report.analysed += len(tracks)
        if warning:
            self._warn(FileNote(file.path, warning))

    def _keep(self, file: FoundFile, inspection: Inspection) -> None:
        if inspection.tracks:
            self._tally.succeeded()
        digests = (track.audio for track in inspection.tracks)
        self._writes += self._moves.retire_old_names(file.place, digests)
        self._writes.append(partial(self._moves.save, file, inspection.tracks, inspection.warning))
        if inspection.warning:
            self._warn(FileNote(file.path, inspection.warning))

    def _fail(self, file: FoundFile, failure: Failure) -> None:
        # A file that failed before says nothing about this installation.
        if failure.unexpected and file.place not in self._skipped_by:
            log.info("failed on %s: %s", file.path, failure.cause)
            self._in_doubt.append((file, failure))
            self._tally.failed(failure)
        else:
            self._skip(file, failure)

    def _skip(self, file: FoundFile, failure: Failure) -> None:
        log.warning("skipped %s: %s", file.path, failure.cause)
        self.report.skipped.append(FileNote(file.path, failure.cause))
        reader = None if failure.transient else self._software
        # Tracks go only when the file is surely to blame.
        keep = failure.transient or failure.unexpected
        save = partial(files.save_failure, reader=reader, keep_tracks=keep)
        self._writes.append(partial(save, self._db, file, failure.cause))

    def _settle_doubts(self) -> None:
        """Failures wait until they cannot be the installation's, which would spoil every file."""
        for file, failure in self._in_doubt:
            self._skip(file, failure)
        self._in_doubt.clear()

    def _warn(self, note: FileNote) -> None:
        log.warning("%s: %s", note.path, note.reason)
        self.report.warnings.append(note)

    def _commit(self) -> None:
        # Results wait in memory, not in an open transaction, so that queries are never held up.
        writes, self._writes = self._writes, []
        if writes:
            with self._db.transaction():
                for write in writes:
                    write()
