"""Tell which file another program means, by the ends of the paths.

A playlist from another machine, MPD and a Subsonic server each have the same folders under a root
of their own. Either slash separates, and neither letter case nor Unicode's form matters.
"""

import os
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from playlister.arguments import PathLike
from playlister.metadata.titles import is_stock_title, without_disc
from playlister.text.paths import caseless

T = TypeVar("T")

_MAX_SPELLINGS = 8


@dataclass(frozen=True)
class Ending(Generic[T]):
    """The known paths that share the longest ending with another.

    Attributes:
        items: Those of the equally good paths. Empty if none has even the file's name.
        parts: The length of the ending, where the file's name alone is 1.
        telling: Whether that ending is enough to go by. `CD1/01.flac` is not, if the folders
            above it differ.
    """

    items: list[T]
    parts: int
    telling: bool

    @property
    def sure(self) -> T | None:
        """The one item meant, or None where that would be a guess."""
        return self.items[0] if self.telling and len(self.items) == 1 else None


class PathMatcher(Generic[T]):
    """Known paths, each standing for an item. A look-up costs the same however many there are.

    Args:
        known: Pairs of a path and its item. Each path is given once.
        roots: The folders that absolute ones lie under, which another machine need not share.
    """

    def __init__(self, known: Iterable[tuple[PathLike, T]], roots: Iterable[PathLike] = ()) -> None:
        pairs = [(os.fspath(path), item) for path, item in known]
        self._paths = [path for path, _ in pairs]
        self._items = [item for _, item in pairs]
        self._roots = {"", *(_key(os.fspath(root)) for root in roots)}
        self._tree = _Branch([(_key(path), number) for number, path in enumerate(self._paths)])

    def find(self, path: PathLike) -> T | None:
        """The item of the one known path that `path` surely means, or None."""
        return self.closest(path).sure

    def closest(self, path: PathLike) -> Ending[T]:
        """Like `find`, with the doubtful matches, for a caller who has sizes or tags to go by."""
        parts = _key(os.fspath(path)).split("/")
        branch, shared = self._tree, 0
        while shared < len(parts) and (inner := branch.within(parts[-1 - shared])):
            branch, shared = inner, shared + 1
        if not shared:
            return Ending([], 0, telling=False)

        members, is_whole = branch.members, shared == len(parts)
        if is_whole:  # `a/b` is the root's own `a/b`, rather than `backup/a/b`
            members = [member for member in members if member[0] in self._roots] or members
        numbers = self._spelt_alike([number for _, number in members], os.fspath(path), shared)
        telling = is_whole or self._reaches_root(members[0][0], parts[-shared:])
        items = [self._items[number] for number in numbers]
        return Ending(items, shared, telling or _is_distinctive(parts[-shared:]))

    def _reaches_root(self, rest: str, ending: list[str]) -> bool:
        """Whether the ending holds all of a known path that lies below its root."""
        above = (
            "/".join(filter(None, [rest, *ending[:count]])) for count in range(len(ending) + 1)
        )
        return not self._roots.isdisjoint(above)

    def _spelt_alike(self, numbers: list[int], path: str, shared: int) -> list[int]:
        """Of a few paths that differ only in case or form, the one that is written as `path`."""
        if not 1 < len(numbers) <= _MAX_SPELLINGS:
            return numbers
        wanted = _parts(path)[-shared:]
        if len({_key(self._paths[number]) for number in numbers}) > 1:
            return numbers
        return [n for n in numbers if _parts(self._paths[n])[-shared:] == wanted] or numbers


class _Branch:
    """The paths with one ending, as (what comes before it, number). It forks on first use."""

    __slots__ = ("_forks", "members")

    def __init__(self, members: list[tuple[str, int]]) -> None:
        self.members = members
        self._forks: dict[str, _Branch] | None = None

    def within(self, part: str) -> "_Branch | None":
        if self._forks is None:
            groups = defaultdict(list)
            for rest, number in self.members:
                before, _, last = rest.rpartition("/")
                groups[last].append((before, number))
            self._forks = {last: _Branch(group) for last, group in groups.items() if last}
        return self._forks.get(part)


def is_stock_name(name: str) -> bool:
    """Whether any album might have a file of this name, such as `01.flac` or `Intro.mp3`."""
    return is_stock_title(os.path.splitext(name)[0])


def _parts(path: str) -> list[str]:
    return [part for part in path.replace("\\", "/").split("/") if part not in ("", ".", "..")]


def _key(path: str) -> str:
    return "/".join(_parts(caseless(path)))


def _is_distinctive(ending: list[str]) -> bool:
    """An artist, an album and any name will do, or one folder and a name such as few have."""
    folders = sum(bool(without_disc(folder)) for folder in ending[:-1])
    return folders > 1 or (folders == 1 and not is_stock_name(ending[-1]))
