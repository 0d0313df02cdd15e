"""Notice that a new file is a known one under another name, so that its tracks keep their ids."""

import os
from collections.abc import Iterable, Sequence

from playlister.indexing.real_paths import real_paths
from playlister.store import files, roots, track_ids
from playlister.store.database import Database
from playlister.store.files import FoundFile, TrackEntry


class Moves:
    """Serves one run of `index`."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._before = track_ids.snapshot(db)
        self._roots = {root_id: root for root, root_id in roots.all_roots(db).items()}
        self._arrived: set[str] = set()
        self._answers: dict[bytes, bool] = {}

    def left_behind(self, file: FoundFile, tracks: Sequence[TrackEntry]) -> set[tuple[int, bytes]]:
        """(root id, path) of the files that had these tracks and have gone from the disk.

        A scan of just the new folder has not seen them go.
        """
        places = {
            place
            for track in tracks
            for place in files.places_with(self._db, track.audio, self._before.last)
        }
        return set() if file.place in places else {p for p in places if self._has_gone(*p)}

    def save(self, file: FoundFile, tracks: Sequence[TrackEntry], warning: str | None) -> None:
        """The caller holds a transaction."""
        self._arrived.update(track.audio for track in tracks)
        # Audio that left counts too: when files swap names, it may be in the other one already.
        for audio in files.save_file(self._db, file, tracks, warning):
            track_ids.hand_on(self._db, audio, self._before)

    def drop_old_names(self, root_id: int, absent: Iterable[bytes]) -> None:
        """Forget those of these files that have moved. The caller holds a transaction."""
        files.drop_moved(self._db, root_id, absent, self._arrived)
        # They held the ids that their successors began with, which no query has seen.
        track_ids.drop_former(self._db, above=self._before.last)

    def _has_gone(self, root_id: int, path: bytes) -> bool:
        root = self._roots[root_id]
        if root not in self._answers:
            self._answers[root] = root in real_paths([root])
        return self._answers[root] and not os.path.exists(roots.full_path(root, path))
