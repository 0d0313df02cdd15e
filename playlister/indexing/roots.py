"""Which root a path belongs to, and re-pointing and forgetting roots."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from playlister.arguments import PathLike
from playlister.errors import LibraryError, PlaylisterError
from playlister.indexing.excludes import normalised, with_slashes
from playlister.indexing.real_paths import real_paths
from playlister.indexing.scan import Walker
from playlister.indexing.spelling import Speller, spellings
from playlister.indexing.system_files import in_system_folder
from playlister.store import files
from playlister.store import roots as stored
from playlister.store.database import Database
from playlister.store.roots import relative_to
from playlister.text.paths import caseless


class Scope(NamedTuple):
    """A part of a root to scan. `start` is relative to the root, and empty for all of it."""

    root_id: int
    root: bytes
    start: bytes = b""

    def holds(self, relative: bytes) -> bool:
        return not self.start or (relative + b"/").startswith(self.start + b"/")


def check_paths(paths: Sequence[PathLike], known: Collection[bytes]) -> None:
    """Refuse a mistyped path. One of the `known` roots may be offline."""
    if not paths and not known:
        raise LibraryError("no music folder has been added yet; run 'playlister index FOLDER'")
    for path in paths:
        forms = spellings(path)
        usable = os.path.isdir(forms[0]) or os.path.isfile(forms[0])
        if not os.fspath(path) or not (usable or any(form in known for form in forms)):
            raise PlaylisterError(f"{path}: no such folder or file; check the path")


def scopes_for(db: Database, paths: Iterable[PathLike]) -> list[Scope]:
    """What to scan for these paths, each of which becomes a root unless one holds it already.

    A new root may enclose old ones. They stay roots, so that an unplugged disk inside a
    remembered folder is still safe from pruning. A bin or snapshot that is named outright becomes
    a root too, since a walk of the folder above passes over it.
    """
    speller = Speller()
    places = sorted(_forms(path, speller) for path in paths)
    _respell_roots(db, speller, [forms[0] for forms in places])
    roots = stored.all_roots(db)
    scopes = set()
    for forms in places:
        holders = [
            Scope(root_id, root, start)
            for form in forms
            for root, root_id in reversed(roots.items())  # the innermost first
            if (start := relative_to(root, form)) is not None and not in_system_folder(start)
        ]
        if not holders:
            roots[forms[0]] = stored.add_root(db, forms[0])
        scopes.add(holders[0] if holders else Scope(roots[forms[0]], forms[0]))
        scopes |= {Scope(roots[root], root) for root in _roots_under(roots, forms)}
    # Sorted, a folder comes before what it holds.
    outermost: dict[int, list[Scope]] = {}
    for scope in sorted(scopes):
        kept = outermost.setdefault(scope.root_id, [])
        if not any(outer.holds(scope.start) for outer in kept):
            kept.append(scope)
    return [scope for kept in outermost.values() for scope in kept]


def all_scopes(db: Database) -> list[Scope]:
    return [Scope(root_id, root) for root, root_id in stored.all_roots(db).items()]


def relocate(db: Database, old: PathLike, new: PathLike) -> None:
    """Re-point the roots at or under `old` to the same places under `new`.

    Exclude patterns under those roots move with them, and hidden files that are there come back.
    The caller holds the writer lock.
    """
    places, roots = _plan_relocation(db, old, new), stored.all_roots(db)
    with db.transaction():
        for root in places:  # out of the way first, since one may move to where another was
            stored.move_root(db, roots[root], b"\0" + root)
        for root, moved in places.items():
            stored.move_root(db, roots[root], moved)
        _move_excludes(db, places)
        for moved in places.values():
            _sort_out_nesting(db, moved)
    for root, moved in places.items():
        _show_present(db, roots[root], moved)


def forget(db: Database, paths: Iterable[PathLike], excludes: Iterable[str]) -> None:
    """Drop the roots at or under each path, and these exclude patterns, or if one is unknown, none.

    The caller holds the writer lock.
    """
    roots = stored.all_roots(db)
    or_else = "hide a part of one with 'playlister index --exclude NAME', or "
    dropped = {root for path in paths for root in _remembered(roots, path, or_else)}
    patterns = []
    for pattern in excludes:
        wanted = normalised(pattern)
        matches = [known for known in stored.all_excludes(db) if with_slashes(known) == wanted]
        if not matches:
            raise LibraryError(f"{pattern!r} is not excluded; see 'playlister info'")
        patterns += matches
    with db.transaction():
        for root in dropped:
            stored.remove_root(db, roots[root])
        for pattern in patterns:
            stored.remove_exclude(db, pattern)


def _plan_relocation(db: Database, old: PathLike, new: PathLike) -> dict[bytes, bytes]:
    """The new place under `new` of each root at or under `old`. It checks, and changes nothing."""
    roots = stored.all_roots(db)
    target = _forms(new, Speller())[0]
    if not os.path.exists(target):
        raise LibraryError(f"{os.fsdecode(target)} does not exist; give the music's new place")
    moving = _remembered(roots, old)
    places = {root: os.path.join(target, rest) if rest else target for root, rest in moving.items()}
    for root, moved in places.items():
        if any(relative_to(other, moved) is not None for other in roots.keys() - moving.keys()):
            raise LibraryError(
                f"{os.fsdecode(moved)} is in the library already; "
                f"drop the old place with 'playlister forget {os.fsdecode(root)}'"
            )
        if os.path.isfile(moved) and any(files.stamps(db, roots[root], b"")):
            raise LibraryError(f"{os.fsdecode(moved)} is a file; give the folder's new place")
    return places


def _forms(path: PathLike, speller: Speller) -> list[bytes]:
    """A path's `spellings`, after the one that the disk itself has."""
    forms = spellings(path)
    return list(dict.fromkeys([speller.on_disk(forms[0]), *forms]))


def _respell_roots(db: Database, speller: Speller, near: list[bytes]) -> None:
    """Move each root that has become a link to where it leads, and spell it as the disk does.

    Only the roots above or below these paths are spelt again; with no paths, all are.
    """
    paths = [caseless(path) for path in near] or [""]
    for root, real in real_paths(stored.all_roots(db)).items():
        name = caseless(real)
        if any(name.startswith(path) or path.startswith(name) for path in paths):
            real = speller.on_disk(real)
        if real == root:
            continue
        roots = stored.all_roots(db)
        _move_excludes(db, {root: real})
        if real in roots:
            files.transfer(db, (roots[root], b""), (roots[real], b""))
            stored.remove_root(db, roots[root])
        else:
            stored.move_root(db, roots[root], real)
        _sort_out_nesting(db, real)


def _sort_out_nesting(db: Database, moved: bytes) -> None:
    """A file belongs to the innermost root that holds it, and a root that moved may be that."""
    roots = stored.all_roots(db)
    pairs = [(root, moved) for root in roots] + [(moved, root) for root in reversed(roots)]
    for outer, inner in pairs:
        if start := relative_to(outer, inner):
            files.transfer(db, (roots[outer], start), (roots[inner], b""))


def _move_excludes(db: Database, places: Mapping[bytes, bytes]) -> None:
    """`places` gives the new place of each root that moved."""
    prefixes = [
        [with_slashes(os.fsdecode(folder)).rstrip("/") + "/" for folder in pair]
        for pair in sorted(places.items())
    ]
    moved = {
        pattern: new + pattern[len(old) :]
        for pattern in stored.all_excludes(db)
        for old, new in prefixes
        if with_slashes(pattern).startswith(old)
    }
    for pattern in moved:
        stored.remove_exclude(db, pattern)
    for pattern in moved.values():
        stored.add_exclude(db, pattern)


def _show_present(db: Database, root_id: int, root: bytes) -> None:
    if hidden := set(files.missing_paths(db, root_id, b"")):
        found = Walker(stored.all_roots(db), stored.all_excludes(db)).walk(root, known=hidden)
        present = [path for path, _ in found if path in hidden]
        with db.transaction():
            files.set_missing(db, root_id, present, missing=False)


def _remembered(roots: dict[bytes, int], path: PathLike, or_else: str = "") -> dict[bytes, bytes]:
    # As typed too: a root from another system, such as D:\Music, is no path here.
    forms = [os.fsencode(path), *_forms(path, Speller())]
    found = _roots_under(roots, forms) if os.fspath(path) else {}
    if not found:
        known = ", ".join(map(os.fsdecode, roots)) or "none"
        raise LibraryError(f"{path} is not a remembered folder; {or_else}choose from: {known}")
    return found


def _roots_under(roots: Iterable[bytes], forms: list[bytes]) -> dict[bytes, bytes]:
    """The roots at or under a path, each with the rest of its own path."""
    pairs = ((root, relative_to(form, root)) for form in forms for root in roots)
    return {root: rest for root, rest in pairs if rest is not None}
