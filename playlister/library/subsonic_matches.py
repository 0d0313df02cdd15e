"""Which of a Subsonic server's songs is which of the library's tracks."""

import logging
import os
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from playlister.library.file import LibraryFile
from playlister.metadata.track import Track
from playlister.players.subsonic.client import Client
from playlister.players.subsonic.evidence import LENGTH_LEEWAY_SECONDS, checksum
from playlister.players.subsonic.listing import ScanStatus, list_songs
from playlister.players.subsonic.matching import match_songs, other_entries
from playlister.players.subsonic.pauses import with_pauses
from playlister.players.subsonic.songs import Song, as_one
from playlister.store import roots, subsonic_ids
from playlister.store import tracks as stored
from playlister.store.database import Database
from playlister.store.subsonic_ids import Pairing
from playlister.store.track_files import track_files
from playlister.text.display import counted

_Place = tuple[str, float | None]  # a track's path and start

log = logging.getLogger(__name__)


@dataclass
class SongMatches:
    """What the last listing found. Before any, and after one with a `doubt`, the stored ids too.

    It takes a database with each question and never changes, so that threads can share it.

    Attributes:
        listed_at: By `time.monotonic`, or None before any listing.
    """

    listed_at: float | None = None
    status: ScanStatus = field(default_factory=ScanStatus)
    doubt: str = ""
    _by_track: dict[int, Pairing] = field(default_factory=dict)
    _by_song: dict[str, Pairing] = field(default_factory=dict)
    _by_place: dict[_Place, str] = field(default_factory=dict)

    @property
    def is_whole(self) -> bool:
        return self.listed_at is not None and not self.doubt

    def pairings(self, db: Database, track_ids: Iterable[int]) -> list[Pairing]:
        wanted = set(track_ids)
        found = [self._by_track[track_id] for track_id in wanted & self._by_track.keys()]
        if not self.is_whole:
            found += subsonic_ids.pairings_of_tracks(db, wanted - self._by_track.keys())
        return found

    def pairings_of(self, db: Database, tracks: Sequence[Track]) -> list[Pairing]:
        return self.pairings(db, filter(None, (id_of(db, track) for track in tracks)))

    def listed_id(self, track: Track) -> str | None:
        return self._by_place.get((str(track.path), track.start))

    def unchecked_ids(self, db: Database, tracks: Sequence[Track]) -> list[str | None]:
        """Each track's song, without asking the server whether it still has it."""
        listed = [*map(self.listed_id, tracks)]
        if self.is_whole:
            return listed
        track_ids = [None if n else id_of(db, t) for n, t in zip(listed, tracks, strict=True)]
        known = {n: song_id for n, song_id, _ in self.pairings(db, filter(None, track_ids))}
        return [song_id or known.get(n or 0) for song_id, n in zip(listed, track_ids, strict=True)]

    def track(self, db: Database, song: Song) -> Track | None:
        """The track that was matched with it, unless either has changed since."""
        if song.id in self._by_song:
            known = [self._by_song[song.id]]
        else:
            known = [] if self.is_whole else subsonic_ids.pairings_of_song(db, song.id)
        return _first(db, unchanged(db, known, [song] * len(known)))


def list_and_match(file: LibraryFile, client: Client) -> tuple[SongMatches, dict[int, Song]]:
    """List the server, and store the ids. Also returns the songs by their tracks' ids.

    Such a song has the stars, rating and plays of all the server's entries for that track.
    """
    with file.reading() as db:
        earlier_ids = subsonic_ids.song_ids(db)
    listing = list_songs(client, earlier_ids)
    log.info("the server has %s", counted(len(listing.songs), "song"))
    with file.reading() as db:
        tracks, folders = track_files(db), _folders(db)
    found = match_songs(tracks, listing.songs, folders)
    others = other_entries(found, listing.songs)

    by_track, by_song, by_place = {}, {}, {}
    for track, song in with_pauses(found.items()):
        by_track[track.id] = pairing = (track.id, song.id, checksum(track, song))
        by_place[track.path, track.start] = song.id
        if song.id not in by_song or song.size == track.size:  # the file itself, before a copy
            by_song[song.id] = pairing
        for other in others.get(track, []):
            by_song[other.id] = (track.id, other.id, checksum(track, other))
    subsonic_ids.keep_pairings(file.open(), by_track.values(), keep_others=bool(listing.doubt))
    return (
        SongMatches(time.monotonic(), listing.status, listing.doubt, by_track, by_song, by_place),
        {track.id: as_one([song, *others.get(track, [])]) for track, song in found.items()},
    )


def likely_track(db: Database, song: Song) -> Track | None:
    """The track that a song would match if it were alone on the server.

    Where there is none, a listing would not find one either.
    """
    resembling = subsonic_ids.tracks_resembling(
        db, song.size, song.duration + 0.5, LENGTH_LEEWAY_SECONDS
    )
    # Without a size or a length there is only its path to go by, which any track might have.
    tracks = track_files(db, resembling if song.size or song.duration else None)
    found = match_songs(tracks, [song], _folders(db))
    return _first(db, [track.id for track in found])


def unchanged(
    db: Database, pairings: Sequence[Pairing], songs: Sequence[Song | None]
) -> dict[int, str]:
    """Song ids by track id, where the track and the song still say what they did when matched."""
    tracks = {t.id: t for t in track_files(db, (track_id for track_id, *_ in pairings))}
    return {
        track_id: song_id
        for (track_id, song_id, expected), song in zip(pairings, songs, strict=True)
        if song and track_id in tracks and checksum(tracks[track_id], song) == expected
    }


def id_of(db: Database, track: Track) -> int | None:
    """None for a seed from outside the library."""
    in_file = stored.at_path(db, os.fsencode(track.path))
    return next((n for n, other in in_file.items() if other.start == track.start), None)


def _first(db: Database, track_ids: Iterable[int]) -> Track | None:
    return next(iter(stored.by_id(db, track_ids).values()), None)


def _folders(db: Database) -> list[str]:
    return [*map(os.fsdecode, roots.all_roots(db))]
