"""Find the files that a playlist's entries name, wherever and however it was saved."""

import os
import re
from functools import cached_property
from pathlib import Path

from playlister.errors import SeedError
from playlister.metadata.track import Track
from playlister.players.paths import PathMatcher, is_stock_name
from playlister.players.reading import Listed
from playlister.store import tracks
from playlister.store.database import Database
from playlister.store.paths import present_files
from playlister.store.roots import all_roots, full_path
from playlister.text.searching import words_of

_SAME_LENGTH_SECONDS = 2  # players round, or cut off, to whole seconds
_MOST_DOUBTFUL = 50


class EntryFinder:
    """Reads the library's paths at most once, and only if an entry is not where it says."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._roots = [full_path(root, b"") for root in all_roots(db)]

    def file_of(self, entry: Listed, folder: Path) -> Path:
        """The file as it is written, from `folder` or from a root; or else by its ending."""
        names = entry.names
        folder = Path(os.path.abspath(folder))
        for folders in ([folder], self._roots):
            places = (filter(os.path.isfile, (f / name for name in names)) for f in folders)
            if len(found := {next(files, None) for files in places} - {None}) == 1:
                return self._as_indexed(next(filter(None, found)))
        return self._by_ending(entry, folder)

    def _as_indexed(self, file: Path) -> Path:
        """Where the disk is blind to case, the library may know the same file by other letters."""
        if tracks.at_path(self._db, os.fsencode(os.path.realpath(file))):
            return file
        known = self._matcher.find(file)
        return Path(known) if known and os.path.exists(known) and file.samefile(known) else file

    def _by_ending(self, entry: Listed, folder: Path) -> Path:
        """The playlist's folder may say which album is meant, and `01.flac` says nothing alone."""
        names = [
            name for name in entry.names if re.search(r"[/\\]", name) or not is_stock_name(name)
        ]
        names += [os.path.normpath(folder / name) for name in entry.names]
        endings = map(self._matcher.closest, names)
        best = max(endings, key=lambda ending: (ending.parts, ending.telling), default=None)
        if not best or not best.items:
            raise SeedError("no such file")
        if best.sure:
            return Path(best.sure)
        doubtful = best.items if len(best.items) <= _MOST_DOUBTFUL else []
        if len(described := [path for path in doubtful if self._is_described(entry, path)]) == 1:
            return Path(described[0])
        if len(best.items) > 1:
            raise SeedError(f"it could be any of {len(best.items)} files, such as {best.items[0]}")
        raise SeedError(f"no such file, and too little of its path matches {best.items[0]}")

    def _is_described(self, entry: Listed, path: str) -> bool:
        """Whether the playlist gives this file's artist and title, and no other length."""

        def agrees(track: Track) -> bool:
            gap = abs(track.duration - (entry.seconds or track.duration))
            named = bool(track.artist) and words_of(entry.label or "") == words_of(track.name)
            return named and gap <= _SAME_LENGTH_SECONDS

        return any(map(agrees, tracks.at_path(self._db, os.fsencode(path)).values()))

    @cached_property
    def _matcher(self) -> PathMatcher[str]:
        files = (
            os.path.join(root, path) if path else root for _, root, path in present_files(self._db)
        )
        return PathMatcher(((path, path) for path in files), self._roots)
