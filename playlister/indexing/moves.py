"""Notice that a new file is a known one under another name, so that its tracks keep their ids."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

from playlister.indexing.changes import surely_gone
from playlister.indexing.real_paths import file_key, real_paths
from playlister.store import files, roots, track_ids
from playlister.store.database import Database
from playlister.store.files import FoundFile, TrackEntry


class Moves:
    """Serves one run of `index`. Its caller holds a transaction for each write."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._before = track_ids.snapshot(db)
        self._roots = {root_id: root for root, root_id in roots.all_roots(db).items()}
        self._arrived: set[str] = set()
        self._hidden: dict[int, set[bytes]] = {}
        self._answers: dict[bytes, bool] = {}

    def retire_old_names(
        self, place: tuple[int, bytes], digests: Iterable[str]
    ) -> list[Callable[[], object]]:
        """The writes that retire the other names of the file with this audio at (root id, path).

        A scan of just one folder has not seen an old name go, or turn into a link to the new one.
        """
        db, writes = self._db, list[Callable[[], object]]()
        others = {other for audio in digests for other in files.places_with(db, audio)}
        if place in others:  # it was there already
            return []
        file = roots.full_path(self._roots[place[0]], place[1])
        for root_id, path in filter(self._is_in_reach, others):
            other = roots.full_path(self._roots[root_id], path)
            hide = partial(files.set_missing, db, root_id, [path], missing=True)
            if _is_absent(other):
                writes.append(hide)
                self._hidden.setdefault(root_id, set()).add(path)
            elif file_key(other) == file_key(file):
                writes += [hide, partial(files.drop_missing, db, root_id, [path])]
        return writes

    def save(self, file: FoundFile, tracks: Sequence[TrackEntry], warning: str | None) -> None:
        self._arrived.update(track.audio for track in tracks)
        # Audio that left counts too: when files swap names, it may be in the other one already.
        for audio in files.save_file(self._db, file, tracks, warning):
            track_ids.hand_on(self._db, audio, self._before)

    def drop_moved(self, prunable: Mapping[int, Iterable[bytes]]) -> None:
        """Forget the absent files whose audio has arrived elsewhere.

        `prunable` holds, by root id, those that the scan found to be surely gone.
        """
        unscanned = {n: surely_gone(self._roots[n], paths) for n, paths in self._hidden.items()}
        for root_id, paths in (*prunable.items(), *unscanned.items()):
            files.drop_moved(self._db, root_id, paths, self._arrived)
        # They held the ids that their successors began with, which no query has seen.
        track_ids.drop_former(self._db, above=self._before.last)

    def _is_in_reach(self, place: tuple[int, bytes]) -> bool:
        root = self._roots[place[0]]
        if root not in self._answers:
            self._answers[root] = root in real_paths([root])
        return self._answers[root]


def _is_absent(path: Path) -> bool:
    """A file that is only unreadable is not."""
    try:
        os.stat(path)
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)
    return False
