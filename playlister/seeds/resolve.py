"""Turn what a user typed into seeds."""

import logging
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from playlister import seeds
from playlister.arguments import PathLike, as_path
from playlister.errors import AudioError, SeedError
from playlister.indexing.spelling import spellings
from playlister.metadata.albums import in_album_order
from playlister.metadata.credits import name_key
from playlister.metadata.track import Match, Track
from playlister.players.reading import Listed, is_playlist, read_playlist
from playlister.seeds.seed import (
    AmbiguousSeedError,
    Seed,
    SeedLike,
    Seeds,
    UnknownSeedError,
    alone,
    candidate_line,
    hidden_tracks_advice,
)
from playlister.store import analyses, tracks
from playlister.store.database import Database
from playlister.store.filtering import distinct_values
from playlister.store.revision import library_id

T = TypeVar("T")

_PATH_OF_A_FILE = re.compile(r"(?s).*[/\\].*\.\w{2,4}")
_MOST_WARNINGS = 10

log = logging.getLogger(__name__)


class SeedFinder:
    """Works within a read transaction, which it pauses to decode. Whatever it finds has sound."""

    def __init__(self, db: Database, code_page: str | None = None) -> None:
        self._db, self._code_page = db, code_page

    def one(self, seed: SeedLike) -> Seed:
        """For what can only be a track. The tracks of a collection are so many choices."""
        found = self.find(seed, "track")
        if len(found.members) > 1:
            text = os.fspath(seed) if isinstance(seed, str | os.PathLike) else found.name
            raise AmbiguousSeedError(text, [*map(alone, found.members)])
        return found.members[0]

    def find(self, seed: SeedLike, prefer: str | None = None) -> Seeds:
        """`prefer` is the kind of seed that wins, where words fit several kinds equally."""
        found = self._find(seed.track if isinstance(seed, Match) else seed, prefer)
        if sounding := [member for member in found.members if not member.track.silent]:
            return replace(found, members=sounding, library_id=library_id(self._db))
        if not found.is_collection:
            raise SeedError(f"{found.tracks[0].path} is silent; choose another seed")
        raise SeedError(
            f"{found.name} holds no indexed track with sound; index it, or choose another"
        )

    def find_all(self, given: list[SeedLike], prefer: str | None = None) -> Seeds:
        """Many seeds as one list. Those that cannot be found are left out, with a warning."""
        if len(given) == 1:
            return self.find(given[0], prefer)
        found = _gathered("the list", given, lambda seed: self.find(seed, prefer).members, str)
        if not found:
            raise SeedError("the list names no track; give a path or words on each line")
        members = list({seed.track: seed for seed in found}.values())
        return Seeds("list", "", members, library_id=library_id(self._db))

    def _find(self, seed: PathLike | Track | Seeds, prefer: str | None) -> Seeds:
        if isinstance(seed, Seeds):
            return self._still_there(seed)
        if isinstance(seed, Track):
            there = self._in_file(seed.path) if os.path.isfile(seed.path) else self._at(seed.path)
            return self._the_one(str(seed.path), [s for s in there if s.track.start == seed.start])

        text = os.fspath(seed)
        path = as_path(text.replace("\0", ""))
        if is_playlist(path):
            return Seeds("playlist", text, self._listed(path))
        if text and os.path.isdir(path):
            # Words may happen to name a folder here that has nothing to do with the library.
            inside = self._at(path)
            if inside or os.sep in text or not seeds.look_up(self._db, text, prefer).best:
                return Seeds("folder", text, inside)
        if os.path.isfile(path):
            return _of_file(text, self._in_file(path))
        numbered = re.fullmatch(r"(?s)(.+)#(\d{1,4})", text)
        if numbered and os.path.isfile(file := as_path(numbered[1])):
            parts = self._in_file(file)
            return self._the_one(
                text, [s for s in parts if s.track.track_number == int(numbered[2])]
            )
        return self._by_former_path(text) or self._by_words(text, prefer)

    def _by_former_path(self, text: str) -> Seeds | None:
        """A file that has gone since the last scan, or a path as another program gives it."""
        found = self._at(text) if os.sep in text else []
        if not found and _PATH_OF_A_FILE.fullmatch(text):
            try:
                found = self._in_file(self._entries.file_of(Listed(text), Path()))
            except SeedError:
                return None
        return _of_file(text, found) if found else None

    def _by_words(self, text: str, prefer: str | None) -> Seeds:
        meanings = seeds.look_up(self._db, text, prefer)
        if len(choices := _choices(meanings.best)) > 1 or meanings.holders:
            raise AmbiguousSeedError(text, choices, meanings.holders)
        if choices:
            return choices[0]
        is_path = _PATH_OF_A_FILE.fullmatch(text)
        raise self._unknown(text, None if is_path else seeds.corrected(self._db, text), prefer)

    def _unknown(
        self, text: str, spelling: str | None = None, prefer: str | None = None
    ) -> UnknownSeedError:
        hints = [hidden_tracks_advice(self._db), spelling and f"did you mean {spelling!r}?"]
        advice = "; or ".join(filter(None, hints)) or "search with 'playlister tracks WORDS'"
        meant = _choices(seeds.look_up(self._db, spelling, prefer).best) if spelling else []
        error = UnknownSeedError(
            f"no file or track matches {text!r}; {advice}", [*map(candidate_line, meant)]
        )
        error.text, error.spelling = text, spelling
        error.is_genre = name_key(text) in map(name_key, distinct_values(self._db, "genre"))
        return error

    def _the_one(self, text: str, found: list[Seed]) -> Seeds:
        if not found:
            raise self._unknown(text)
        if len(found) > 1:
            raise AmbiguousSeedError(text, [*map(alone, found)])
        return alone(found[0])

    def _still_there(self, found: Seeds) -> Seeds:
        """An `index` may have run since they were found. A collection does without the lost."""
        ids = [member.track_id for member in found.members if member.track_id is not None]
        now = tracks.by_id(self._db, ids)
        ids_hold = found.library_id is not None and found.library_id == library_id(self._db)

        def current(member: Seed) -> list[Seed]:
            if member.track_id is None:
                return [member]
            if (track := now.get(member.track_id)) and (ids_hold or track == member.track):
                return [Seed(track, member.track_id)]
            return [self.one(member.track)]

        if not found.is_collection:
            return alone(*current(*found.members))
        members = _gathered(str(found), found.members, current, lambda member: member.track.name)
        return replace(found, members=members)

    def _listed(self, playlist: Path) -> list[Seed]:
        def named_by(entry: Listed) -> list[Seed]:
            found = self._in_file(self._entries.file_of(entry, playlist.parent))
            if (start := entry.start) is None:
                return found
            return [min(found, key=lambda seed: abs((seed.track.start or 0) - start))]

        entries = read_playlist(playlist, self._code_page)
        return _gathered(playlist.name, entries, named_by, lambda e: e.location.strip() or e.label)

    def _in_file(self, path: Path) -> list[Seed]:
        if known := self._at(path):
            return known
        settings = analyses.active_settings(self._db)
        with self._db.paused():  # or writers would wait while the decoders load and run
            heard = seeds.hear(Path(os.fsdecode(spellings(path)[-1])), settings, self._code_page)
        return [Seed(track, analysis=analysis) for track, analysis in heard]

    def _at(self, path: PathLike) -> list[Seed]:
        """The library's tracks in a file or under a folder."""
        found = next(filter(None, (tracks.at_path(self._db, form) for form in spellings(path))), {})
        return _members(in_album_order(found))

    @cached_property
    def _entries(self) -> "seeds.EntryFinder":
        return seeds.EntryFinder(self._db)


def _members(found: Mapping[int, Track]) -> list[Seed]:
    return [Seed(track, track_id) for track_id, track in found.items()]


def _choices(meanings: "list[seeds.Meaning]") -> list[Seeds]:
    return [Seeds(meaning.kind, meaning.name, _members(meaning.tracks)) for meaning in meanings]


def _of_file(text: str, found: list[Seed]) -> Seeds:
    return alone(found[0]) if len(found) == 1 else Seeds("album", text, found)


def _gathered(
    source: str, items: Iterable[T], find: Callable[[T], list[Seed]], name: Callable[[T], object]
) -> list[Seed]:
    found, failures = [], 0
    for item in items:
        try:
            found += find(item)
        except (SeedError, AudioError) as error:
            if (failures := failures + 1) <= _MOST_WARNINGS:
                cause = str(error).partition("; add words")[0]
                log.warning("%s: left out %s: %s", source, name(item), cause)
    if failures > _MOST_WARNINGS:
        log.warning("%s: left out %d more", source, failures - _MOST_WARNINGS)
    return found
