"""The spellings of a path: through links, and on disks that take `~/music` for `~/Music`."""

import os
from collections import defaultdict
from contextlib import suppress

from playlister.arguments import PathLike
from playlister.text.paths import caseless


def spellings(path: PathLike) -> list[bytes]:
    """A path made absolute: with its links resolved, and then as the user wrote it."""
    written = os.fsencode(os.path.expanduser(path)).replace(b"\0", b"")
    return list(dict.fromkeys([os.path.realpath(written), os.path.abspath(written)]))


class Speller:
    """Spells paths as their folders list them. It lists each folder once."""

    def __init__(self) -> None:
        self._listings: dict[bytes, dict[str, list[bytes]]] = {}

    def on_disk(self, path: bytes) -> bytes:
        """An absolute path, with whatever part of it cannot be found left as it is."""
        names = []
        while (parts := os.path.split(path))[1]:
            path = parts[0]
            names.append(parts[1])
        for name in reversed(names):
            path = self._entry(path, name)
        return path

    def _entry(self, folder: bytes, name: bytes) -> bytes:
        written = os.path.join(folder, name)
        for listed in self._listing(folder).get(caseless(name), ()):
            with suppress(OSError):
                if listed == name or os.path.samefile(os.path.join(folder, listed), written):
                    return os.path.join(folder, listed)
        return written

    def _listing(self, folder: bytes) -> dict[str, list[bytes]]:
        if folder not in self._listings:
            self._listings[folder] = defaultdict(list)
            with suppress(OSError):
                for name in sorted(os.listdir(folder)):
                    self._listings[folder][caseless(name)].append(name)
        return self._listings[folder]
