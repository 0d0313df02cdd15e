"""Find the name that MPD has for a track: its path under a music folder that may be elsewhere."""

import filecmp
import os
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from playlister.arguments import PathLike
from playlister.metadata.track import Track
from playlister.players.mpd.database import MpdDatabase
from playlister.players.mpd.songs import Song
from playlister.players.paths import PathMatcher
from playlister.text.paths import composed


class Mount(NamedTuple):
    """A folder of this machine, and the name that MPD has for it."""

    local: Path
    remote: PurePosixPath = PurePosixPath()

    def name_of(self, path: Path) -> str | None:
        if not path.is_relative_to(self.local):
            return None
        return str(self.remote.joinpath(*path.relative_to(self.local).parts))

    def path_of(self, name: str) -> Path | None:
        if not PurePosixPath(name).is_relative_to(self.remote):
            return None
        return self.local.joinpath(*PurePosixPath(name).relative_to(self.remote).parts)


class Naming:
    """Asks MPD's database, and learns from each answer where the next track will be.

    Attributes:
        music_folder: As given, or as MPD tells a client on its socket, or None.
    """

    def __init__(self, database: MpdDatabase, music_folder: PathLike | None) -> None:
        self._database, self._may_guess = database, music_folder is None
        if music_folder is None:
            music_folder = self._database.music_folder()
        self.music_folder = Path(music_folder).expanduser().absolute() if music_folder else None
        self._known: dict[Path, Mount] = {}
        self._unwalked = _mounts_of(self.music_folder) if self.music_folder else iter(())
        self._guessed: Counter[Mount] = Counter()

    def songs_for(self, tracks: Sequence[Track]) -> list[Song | None]:
        """MPD's song for each track: for a CUE track, that of its sheet or else its whole file."""
        files = [self._placed(track) or self._guess(track) for track in tracks]
        # Only now, since any of the other tracks may be the one to show up a namesake.
        return [
            None if not song or self._is_namesake(song, track) else self._in_sheet(song, track)
            for song, track in zip(files, tracks, strict=True)
        ]

    def _placed(self, track: Track) -> Song | None:
        """By way of the music folder, or of a link in it."""
        paths = (track.path, Path(os.path.realpath(track.path)))
        walked = (self._known.get(folder) for path in paths for folder in (path, *path.parents))
        for mount in chain([*filter(None, walked)], self._walk_on()):
            for name in filter(None, map(mount.name_of, paths)):
                if song := self._database.expected_song(name):
                    return song
        return None

    def _walk_on(self) -> Iterator[Mount]:
        for mount in self._unwalked:
            self._known[mount.local] = mount
            yield mount

    def _guess(self, track: Track) -> Song | None:
        """As for earlier tracks, else by an end of the path, else by searching."""
        if not self._may_guess:
            return None
        parts = track.path.parts
        as_before = [mount.name_of(track.path) for mount, _ in self._guessed.most_common()]
        endings = ["/".join(parts[first:]) for first in range(1, len(parts))]
        expected, possible = self._database.expected_song, self._database.possible_songs
        song = (
            _first_fit(map(expected, filter(None, as_before)), track, needs_title=False)
            or _first_fit(possible(endings), track, needs_title=True)
            or _first_fit(map(expected, self._search(track)), track, needs_title=True)
            or _first_fit(self._database.hidden_at_top(parts[-1]), track, needs_title=True)
        )
        if song:
            mount, depth = _mount_between(track.path, song.name)
            self._guessed[mount] += depth + bool(song.is_titled_as(track))
        return song

    def _search(self, track: Track) -> Iterator[str]:
        """The name for a track that MPD has in a folder of another name, as through a link."""
        path = track.path
        # A sheet hides its audio from a search, so look for its songs and go by their folder.
        for text in (f"{path.parent.name}/{path.stem}.", f"{path.stem}."):
            found = [song for song in self._database.search(text) if _may_be_beside(song, track)]
            names = {str(PurePosixPath(s.sheet or s.name).with_name(path.name)) for s in found}
            ending = PathMatcher((name, name) for name in names).closest(path)
            if len(ending.items) == 1:
                yield ending.items[0]

    def _is_namesake(self, song: Song, track: Track) -> bool:
        """Whether `01.flac`, say, is another file where MPD's music is likelier to be."""
        own = self._guessed[_mount_between(track.path, song.name)[0]]
        if not own or song.is_titled_as(track):
            return False
        likelier = [Mount(self.music_folder)] if self.music_folder else []
        likelier += [mount for mount, votes in self._guessed.items() if votes > own]
        with suppress(OSError):
            for meant in filter(None, (mount.path_of(song.name) for mount in likelier)):
                if meant.is_file():
                    return not filecmp.cmp(meant, track.path)
        return False

    def _in_sheet(self, image: Song, track: Track) -> Song:
        """A sheet's own song carries the track's title and artist, which a range does not."""
        if track.start is None:
            return image
        songs = self._database.sheet_songs(image.name.rpartition("/")[0])
        # Two discs' sheets in one folder begin alike.
        fitting = (
            song
            for song in songs
            if song.is_sheets_entry_for(track)
            and (song.is_named_after(track) or song.is_plainly(track))
        )
        return min(fitting, key=lambda song: song.misfit(track), default=image)


def _first_fit(songs: Iterable[Song | None], track: Track, *, needs_title: bool) -> Song | None:
    for song in filter(None, songs):
        if track.start is not None:  # the song is the whole album
            fits = song.duration is None or song.duration > track.start + track.duration / 2
        else:
            is_other = needs_title and song.is_titled_as(track) is False
            fits = song.is_as_long_as(track) and not is_other
        if fits:
            return song
    return None


def _may_be_beside(song: Song, track: Track) -> bool:
    if song.sheet:
        return song.is_sheets_entry_for(track) and song.is_plainly(track)
    return track.start is not None or song.is_plainly(track)


def _mount_between(path: Path, name: str) -> tuple[Mount, int]:
    """What is left of a path and its name without their common ending, and that ending's length."""
    remote, depth = PurePosixPath(name), 0
    while remote.name and composed(remote.name) == composed(path.name):
        path, remote, depth = path.parent, remote.parent, depth + 1
    return Mount(path, remote), depth


def _mounts_of(music_folder: Path) -> Iterator[Mount]:
    """The folder, then wherever its links lead, the shallowest first. It walks only on demand."""
    yield Mount(music_folder)
    top = Mount(Path(os.path.realpath(music_folder)))
    yield top
    folders, seen = deque([top]), {top.local}
    while folders:
        local, remote = folders.popleft()
        try:
            entries = [e for e in os.scandir(local) if not e.is_file(follow_symlinks=False)]
        except OSError:
            continue
        for entry in entries:
            target = os.path.realpath(entry) if entry.is_symlink() else entry.path
            mount = Mount(Path(target), remote / entry.name)
            if mount.local not in seen:
                seen.add(mount.local)
                folders.append(mount)
                if entry.is_symlink():
                    yield mount
