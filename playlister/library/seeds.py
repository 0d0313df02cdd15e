"""Turn what a user typed into tracks."""

import logging
import os
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

from playlister.arguments import PathLike
from playlister.errors import PlaylisterError, SeedError
from playlister.features.analysis import Analysis
from playlister.indexing.roots import spellings
from playlister.players import m3u
from playlister.store import analyses, files, tracks
from playlister.store.database import Database
from playlister.store.roots import all_roots, full_path
from playlister.text import fold
from playlister.track import Match, Track

SeedLike = PathLike | Track | Match

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Seed:
    """A track of the library, with its id; or one from outside, with its analysis."""

    track: Track
    track_id: int | None = None
    analysis: Analysis | None = None


@dataclass(frozen=True)
class Seeds:
    members: list[Seed]
    is_collection: bool = False


def find_seed(db: Database, seed: SeedLike, code_page: str | None = None) -> Seed:
    """The one track meant by a Track, a path, `path#number` in a CUE album, or words."""
    seed = seed.track if isinstance(seed, Match) else seed
    text = os.fspath(seed.path if isinstance(seed, Track) else seed)
    path, number = text, None
    if not _is_file(text) and (numbered := re.fullmatch(r"(.+)#(\d{1,4})", text, re.DOTALL)):
        path, number = numbered[1], int(numbered[2])

    if _is_file(path):
        found = _in_file(db, path, code_page)
        if number is not None:
            found = [one for one in found if one.track.track_number == number]
        if isinstance(seed, Track):
            found = [one for one in found if one.track.start == seed.start]
    else:
        found = _by_words(db, text)

    if not found:
        advice = hidden_tracks_advice(db) or "search with 'playlister tracks WORDS'"
        raise SeedError(f"no file or track matches {text!r}; {advice}")
    if len(found) > 1:
        message = f"{text!r} matches {len(found)} tracks; add words, or give one of these paths:"
        raise SeedError(message, [f"{address(one.track)}  ({one.track.name})" for one in found])
    if found[0].track.silent:
        raise SeedError(f"{found[0].track.path} is silent; choose another seed")
    return found[0]


def find_seeds(db: Database, seed: SeedLike, code_page: str | None = None) -> Seeds:
    """Like `find_seed`, but a folder, an M3U playlist or a CUE album stands for its tracks."""
    if isinstance(seed, Track | Match):
        return Seeds([find_seed(db, seed, code_page)])
    path = Path(os.path.expanduser(seed))
    if _is_file(str(path)) and path.suffix.lower() in m3u.SUFFIXES:
        members = list(_listed(db, path, code_page))
    elif os.fspath(seed) and os.path.isdir(path):
        members = tracks_at(db, path)
    elif not _is_file(str(path)) or len(members := tracks_at(db, path)) < 2:
        return Seeds([find_seed(db, seed, code_page)])
    if not (sounding := [member for member in members if not member.track.silent]):
        raise SeedError(f"{path} holds no indexed track with sound; index it, or choose another")
    return Seeds(sounding, is_collection=True)


def hidden_tracks_advice(db: Database) -> str | None:
    if count := files.missing_tracks(db):
        return (
            f"{count} tracks are missing or excluded; if their disk is back, run 'playlister index'"
        )
    return None


def address(track: Track) -> str:
    """The text that names exactly this track as a seed."""
    return str(track.path) if track.start is None else f"{track.path}#{track.track_number}"


def tracks_at(db: Database, path: PathLike) -> list[Seed]:
    """The library's tracks in a file or under a folder."""
    for form in spellings(path):
        if found := tracks.at_path(db, form):
            return [Seed(track, track_id) for track_id, track in found.items()]
    return []


def _is_file(path: str) -> bool:
    return os.path.isfile(os.path.expanduser(path))


def _listed(db: Database, playlist: Path, code_page: str | None) -> Iterator[Seed]:
    roots = [full_path(root, b"") for root in all_roots(db)]
    for entry in m3u.read_m3u(playlist, roots, code_page):
        try:
            if entry.path is None:
                raise SeedError("no such file")
            found = _in_file(db, entry.path, code_page)
        except PlaylisterError as error:
            log.warning("%s: left out %s: %s", playlist.name, entry.line, error)
            continue
        if entry.start is not None:
            found = [min(found, key=lambda one: abs((one.track.start or 0) - (entry.start or 0)))]
        yield from found


def _in_file(db: Database, path: PathLike, code_page: str | None) -> list[Seed]:
    return tracks_at(db, path) or _from_outside(
        db, Path(os.fsdecode(spellings(path)[-1])), code_page
    )


def _by_words(db: Database, words: str) -> list[Seed]:
    if not fold(words).strip():
        return []
    # A file that has gone since the last scan can still be named by its path.
    if os.sep in words and (known := tracks_at(db, words)):
        return known
    found = [Seed(track, track_id) for track_id, track in tracks.named(db, words).items()]

    def bare(text: str) -> list[str]:
        return re.findall(r"\w+", fold(text))

    # "help" means "Help!", though "Helpless" holds the word too.
    exact = [
        seed
        for seed in found[:1000]
        for track in [seed.track]
        if bare(words)
        in map(bare, [track.title or "", track.name, track.path.stem, track.path.name])
    ]
    return exact if len(exact) == 1 and len(found) <= 1000 else found


def _from_outside(db: Database, path: Path, code_page: str | None) -> list[Seed]:
    from playlister.indexing.inspection import inspect
    from playlister.indexing.listening import listen

    entries = inspect(path, code_page, quick=True).tracks
    settings = analyses.active_settings(db)
    if not entries or settings is None:
        raise SeedError(
            f"{path} is not audio; a seed is an audio file, or for a playlist a folder or M3U"
        )
    heard, _ = listen(path, entries, settings)
    return [
        Seed(
            Track(
                path=path,
                duration=analysis.duration,
                start=entry.start,
                end=None if entry.start is None else entry.start + analysis.duration,
                key=analysis.key,
                tempo=analysis.tempo,
                silent=analysis.silent,
                key_confidence=analysis.key_confidence,
                words=analysis.words,
                **asdict(entry.tags),
            ),
            analysis=analysis,
        )
        for entry, analysis in heard
    ]
