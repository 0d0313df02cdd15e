"""Compare the disk with what the library knows: what is new or changed, and what has gone."""

import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from playlister.audio.formats import MEDIA_SUFFIXES
from playlister.indexing.roots import Scope
from playlister.indexing.scan import Walker
from playlister.store import files
from playlister.store.database import Database
from playlister.store.files import FoundFile, Stamp
from playlister.store.roots import full_path, relative_to


@dataclass
class Changes:
    """What a scan found under one root. Paths are relative to it.

    Attributes:
        changed: Files to open.
        new: Those of them at a path that the library does not know.
        vanished: Files that were present at the last scan and are not now.
        returned: The reverse.
        prunable: Absent files that are surely gone, not on a disk or in a folder out of reach.
        unreadable: The cause, for each folder that could not be listed.
        offline: Whether the root is absent or holds no music, as an unmounted disk is.
    """

    changed: list[FoundFile] = field(default_factory=list)
    new: list[FoundFile] = field(default_factory=list)
    vanished: set[bytes] = field(default_factory=set)
    returned: set[bytes] = field(default_factory=set)
    prunable: set[bytes] = field(default_factory=set)
    unreadable: dict[bytes, str] = field(default_factory=dict)
    offline: bool = False


def find_changes(
    db: Database, walker: Walker, scopes: list[Scope], stale: Collection[bytes] | None
) -> Changes:
    """Walk these scopes of one root. Files in `stale` count as changed; for None, all do."""
    root_id, root, _ = scopes[0]
    unseen: dict[bytes, Stamp] = {}
    hidden: set[bytes] = set()
    changes = Changes()
    for scope in scopes:
        unseen |= files.stamps(db, root_id, scope.start)
        hidden.update(files.missing_paths(db, root_id, scope.start))
        for path, stamp in walker.walk(root, scope.start, unseen):
            known = unseen.pop(path, None)
            if known != stamp or stale is None or path in stale:
                file = FoundFile(
                    root_id, path, full_path(root, path), stamp, walker.has_sheets(stamp)
                )
                changes.changed.append(file)
                if known is None:
                    changes.new.append(file)

    for path, cause in walker.unreadable.items():
        if (relative := relative_to(root, path)) is not None:
            changes.unreadable[relative] = cause
    walker.unreadable.clear()

    absent = set(unseen)
    changes.vanished, changes.returned = absent - hidden, hidden - absent
    changes.offline = bool(absent) and _is_offline(root)
    if not changes.offline:
        changes.prunable = _surely_gone(root, absent, changes.unreadable)
    return changes


def surely_gone(root: bytes, absent: set[bytes]) -> set[bytes]:
    """Like `Changes.prunable`, for absent files in a part of a root that was not scanned."""
    return set() if _is_offline(root) else _surely_gone(root, absent, ())


def _surely_gone(root: bytes, absent: set[bytes], unreadable: Collection[bytes]) -> set[bytes]:
    """Those that lie under no unreadable folder, and no link to a disk that is offline."""
    out_of_reach: dict[bytes, bool] = {}
    for relative in sorted({place for path in absent for place in _places(path)}):
        path = os.path.join(root, relative)
        out_of_reach[relative] = (
            out_of_reach.get(relative.rpartition(b"/")[0], False)  # sorted, its folder came first
            or relative in unreadable
            or (os.path.islink(path) and _is_offline(path))
        )
    return {path for path in absent if not out_of_reach[path]}


def _places(relative: bytes) -> Iterator[bytes]:
    """A path, and each folder above it up to the root."""
    while relative:
        yield relative
        relative = relative.rpartition(b"/")[0]
    yield relative


def _is_offline(place: bytes) -> bool:
    """A bare mount point can still hold empty folders and system files, so look for music."""
    if not os.path.isdir(place):
        return not os.path.isfile(place)
    names = (os.fsdecode(name) for name, _ in Walker([place], ()).walk(place))
    return not any(os.path.splitext(name)[1].lower() in MEDIA_SUFFIXES for name in names)
