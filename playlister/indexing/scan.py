"""Walk a root and stamp each file, without opening any."""

import os
import stat
import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress

from playlister.indexing.excludes import Excludes
from playlister.indexing.real_paths import folder_key
from playlister.indexing.system_files import in_system_folder, is_system_file
from playlister.store.files import Stamp
from playlister.store.roots import relative_to


def is_sheet(name: bytes) -> bool:
    return name[-4:].lower() == b".cue"


class Walker:
    """Walks roots so that each real file is seen once, whatever links or nested roots lead to it.

    Attributes:
        unreadable: The cause, by absolute path, for each folder or file that could not be listed.
    """

    def __init__(
        self,
        roots: Collection[bytes],
        excludes: Sequence[str],
        *,
        ignored: Collection[bytes] = (),
        code_page: str | None = None,
    ) -> None:
        self._roots = roots
        self._ignored = ignored
        self._claimed = {*roots, *ignored}
        self._first_paths: dict[object, bytes] = {}
        self._contexts: dict[bytes, int] = {}
        self._excludes = Excludes(excludes) if excludes else None
        self._context = zlib.crc32((code_page or "").encode())
        self.unreadable: dict[bytes, str] = {}

    def has_sheets(self, stamp: Stamp) -> bool:
        """Whether the file with this stamp has a CUE sheet in its folder."""
        return stamp[2] != self._context

    def walk(
        self, root: bytes, start: bytes = b"", known: Collection[bytes] = ()
    ) -> Iterator[tuple[bytes, Stamp]]:
        """Yield (path relative to `root`, stamp) for the regular files at or under `start`.

        A link to a folder above another root is followed only if a `known` path goes through it.
        """
        top = os.path.join(root, start) if start else root
        parts = start.split(b"/")
        ancestors = [b"/".join(parts[: depth + 1]) for depth in range(len(parts))]
        if self._excludes and any(self._excludes.match(root, path) for path in ancestors):
            return
        if not os.path.exists(top):
            return
        if not os.path.isdir(top):
            yield from self._single_file(top, start)
            return
        folders, links = [(top, os.path.realpath(top), start)], list[tuple[bytes, bytes]]()
        while folders or links:
            if folders:
                yield from self._folder(root, *folders.pop(), folders, links)
                continue
            # Links wait until the real folders are done, so that a file keeps its real name.
            path, relative = links.pop()
            if not os.path.exists(path):  # dangling, or a chain too long to follow
                continue
            target = os.path.realpath(path)
            below = [other for other in self._roots if relative_to(target, other) is not None]
            if root in below or (below and not any(p.startswith(relative + b"/") for p in known)):
                continue
            if self._claim(target):
                if os.path.isdir(target):
                    folders.append((path, target, relative))
                else:
                    yield from self._single_file(path, relative)

    def _folder(
        self,
        root: bytes,
        path: bytes,
        real_path: bytes,
        relative: bytes,
        folders: list[tuple[bytes, bytes, bytes]],
        links: list[tuple[bytes, bytes]],
    ) -> Iterator[tuple[bytes, Stamp]]:
        entries = self._list(path)
        # On a disk that is mounted twice, one folder has two real paths.
        first = self._first_paths.setdefault(folder_key(path), path)
        if first != path and [e.name for e in self._list(first)] == [e.name for e in entries]:
            return
        context = self._folder_context(entries)
        prefix, real_prefix = relative and relative + b"/", os.path.join(real_path, b"")
        for entry in entries:
            name = entry.name
            if is_system_file(name) or real_prefix + name in self._claimed:
                continue
            if self._excludes and self._excludes.match(root, prefix + name):
                continue
            try:
                status = entry.stat(follow_symlinks=False)
            except OSError as error:
                self._note(entry.path, error)
                continue
            if stat.S_ISREG(status.st_mode):
                yield prefix + name, _stamp(status, context)
            elif stat.S_ISDIR(status.st_mode):
                folders.append((entry.path, real_prefix + name, prefix + name))
            elif stat.S_ISLNK(status.st_mode):
                links.append((entry.path, prefix + name))

    def _single_file(self, path: bytes, relative: bytes) -> Iterator[tuple[bytes, Stamp]]:
        if status := _regular(path):
            folder = os.path.dirname(path)
            if folder not in self._contexts:
                self._contexts[folder] = self._folder_context(self._list(folder))
            yield relative, _stamp(status, self._contexts[folder])

    def _list(self, folder: bytes) -> list[os.DirEntry[bytes]]:
        try:
            with os.scandir(folder) as entries:
                # In a fixed order, so that of two links to one file the same one always wins.
                return sorted(entries, key=lambda entry: entry.name, reverse=True)
        except OSError as error:
            self._note(folder, error)
            return []

    def _folder_context(self, entries: list[os.DirEntry[bytes]]) -> int:
        """A checksum that changes with a folder's CUE sheets, or with the files they could name."""
        sheets = (_regular(entry.path) for entry in entries if is_sheet(entry.name))
        versions = [(sheet.st_size, sheet.st_mtime_ns) for sheet in sheets if sheet]
        if not versions:
            return self._context
        names = [entry.name for entry in entries if entry.path not in self._ignored]
        return zlib.crc32(repr([versions, names]).encode(), self._context)

    def _claim(self, target: bytes) -> bool:
        """Whether a link leads somewhere new: not into what is walked anyway."""
        place = target
        while place not in self._claimed and place != os.path.dirname(place):
            place = os.path.dirname(place)
        # git-annex keeps every file in .git, where no walk goes, and links to it.
        passed_over = in_system_folder(relative_to(place, target) or b"") and os.path.isfile(target)
        if place in self._claimed and not passed_over:
            return False
        self._claimed.add(target)
        return True

    def _note(self, path: bytes, error: OSError) -> None:
        if not isinstance(error, FileNotFoundError):
            self.unreadable[path] = error.strerror or str(error)


def _regular(path: bytes) -> os.stat_result | None:
    """The status of a regular file, or of the one that a link leads to."""
    with suppress(OSError):
        if stat.S_ISREG((status := os.stat(path)).st_mode):
            return status
    return None


def _stamp(status: os.stat_result, context: int) -> Stamp:
    """SQLite's 64 bits hold nanoseconds from 1678 to 2262. Other times wrap, and still differ."""
    return status.st_size, (status.st_mtime_ns + 2**63) % 2**64 - 2**63, context
