"""Which of the library's tracks MPD's songs are."""

import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from playlister.indexing.spelling import spellings
from playlister.players.mpd.songs import Song
from playlister.players.paths import PathMatcher
from playlister.seeds.seed import Seed
from playlister.store import paths, tracks
from playlister.store.database import Database
from playlister.store.roots import all_roots
from playlister.text.paths import caseless

_MOST_NAMESAKES = 50


def identify(db: Database, songs: Sequence[Song], music_folder: Path | None) -> list[Seed | None]:
    """Each song's track, or None for a stream, a silent track or one that the library lacks.

    This costs one pass over the library's paths, however many the songs.
    """
    if not songs:
        return []
    files = _Files(db, songs, music_folder)
    leads = [files.leads(song) for song in songs]
    file_of = paths.sounding_ids(db, {n for lead in leads for ids, _ in lead for n in ids})
    in_file = defaultdict(list)
    for track_id, track in tracks.by_id(db, file_of).items():
        in_file[file_of[track_id]].append(Seed(track, track_id))

    def best(song: Song, lead: list[tuple[list[int], bool]]) -> Seed | None:
        for file_ids, is_sure in lead:
            seeds = (seed for n in file_ids for seed in _pieces(song, in_file[n], is_sure=is_sure))
            if found := min(seeds, key=lambda seed: song.misfit(seed.track), default=None):
                return found
        return None

    return list(map(best, songs, leads))


def _pieces(song: Song, seeds: list[Seed], *, is_sure: bool) -> list[Seed]:
    """Those of a file's tracks that the song can be."""
    if song.sheet:
        seeds = [seed for seed in seeds if song.is_sheets_entry_for(seed.track)]
    elif len(seeds) > 1:  # an album's image, or a range of it
        return [min(seeds, key=lambda seed: abs((seed.track.start or 0) - (song.start or 0)))]
    if not is_sure:
        return [seed for seed in seeds if song.is_plainly(seed.track)]
    return [seed for seed in seeds if song.start is not None or song.is_as_long_as(seed.track)]


class _Files:
    """The files and folders that are named like some songs."""

    def __init__(self, db: Database, songs: Sequence[Song], music_folder: Path | None) -> None:
        self._music_folder = music_folder
        places = [place for song in songs for place in [song.sheet or song.name, *self._at(song)]]
        stems = {_stem(place) for place in places}
        sheets = [place for song in songs if song.sheet for place in [song.sheet, *self._at(song)]]
        folders = {_folder_name(sheet) for sheet in sheets}
        if folders:
            folders.add("")  # a root may be the sheet's folder, under any name

        self._ids: dict[str, int] = {}
        self._by_stem, self._by_folder = defaultdict(list), defaultdict(list)
        names = () if sheets else {place.rpartition("/")[2] for place in places}
        for file_id, root, relative in paths.present_files(db, names):
            stem = _stem(relative or root)
            if stem in stems or (folders and _folder_name(relative) in folders):
                path = os.path.join(root, *relative.split("/")) if relative else root
                self._ids[path] = file_id
                self._by_stem[stem].append(file_id)
                self._by_folder[os.path.dirname(path)].append(file_id)
        roots = [*map(os.fsdecode, all_roots(db))]
        self._at_roots = [n for root in roots for n in self._by_folder.get(root, [])]
        self._file_matcher = PathMatcher(self._ids.items(), roots)
        self._folder_matcher = PathMatcher(self._by_folder.items(), roots)

    def leads(self, song: Song) -> list[tuple[list[int], bool]]:
        """Groups of files to try in turn, each with whether its path alone is proof."""
        if "://" in song.name:
            return []
        if not song.sheet:
            if exact := [self._ids[path] for path in self._at(song) if path in self._ids]:
                return [(exact, True)]
            ending = self._file_matcher.closest(song.name)
            is_whole = ending.parts > song.name.count("/") and len(ending.items) == 1
            return [(ending.items, is_whole)] if len(ending.items) <= _MOST_NAMESAKES else []

        exact = [n for at in self._at(song) for n in self._by_folder.get(os.path.dirname(at), [])]
        folder = self._folder_matcher.closest(song.sheet.rpartition("/")[0])
        beside = [n for ids in folder.items[:_MOST_NAMESAKES] for n in ids]
        namesakes = self._by_stem[_stem(song.sheet)][:_MOST_NAMESAKES]
        return [
            (exact, True),
            (beside, folder.sure is not None),
            ([*namesakes, *self._at_roots] if "/" not in song.sheet else namesakes, False),
        ]

    def _at(self, song: Song) -> list[str]:
        """Where the song or its sheet is here, with links resolved and without, if known."""
        if self._music_folder is None:
            return []
        return [*map(os.fsdecode, spellings(self._music_folder / (song.sheet or song.name)))]


def _stem(path: str) -> str:
    return caseless(path.rpartition("/")[2].rpartition(".")[0])


def _folder_name(path: str) -> str:
    return caseless(path.rpartition("/")[0].rpartition("/")[2])
