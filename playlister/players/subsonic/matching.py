"""Which of a server's songs is each track: by path, then by size and length, then by tags.

Nothing counts alone. Navidrome invents paths from tags, so one may spell another file's; two
WAV files of one length have one size; and an album can hold two pieces called "Allegro". Where
doubt remains the track goes unmatched, since a gap in a playlist is better than a wrong song.
"""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from playlister.metadata.titles import is_stock_title
from playlister.players.paths import PathMatcher
from playlister.players.subsonic import evidence
from playlister.players.subsonic.evidence import other_piece, other_release, plain, same_length
from playlister.players.subsonic.pauses import with_pauses
from playlister.players.subsonic.songs import Song
from playlister.store.track_files import TrackFile

_WHOLE_PATH = 3  # parts: an artist, an album and a name
_RARE_SIZE = 8  # a size that more songs share is no sign of anything

log = logging.getLogger(__name__)


def match_songs(
    tracks: Sequence[TrackFile], songs: Sequence[Song], roots: Iterable[str] = ()
) -> dict[TrackFile, Song]:
    """The song of each track that surely has one. `roots` are the folders that the tracks lie in.

    A CUE track is only part of its file, so it can match by its tags and length alone.
    """
    files = [track for track in tracks if track.start is None]
    found = _by_path(files, songs, roots)
    counts = [len(found)]
    for method, among in ((_by_size, files), (_by_tags, tracks)):
        if rest := [track for track in among if track not in found]:
            found |= method(rest, songs, {song.id for song in found.values()})
        counts.append(len(found) - sum(counts))
    if len(songs) > 1:
        log.info("matched %d tracks by path, %d by size and length and %d by tags", *counts)
    return found


def other_entries(
    found: Mapping[TrackFile, Song], songs: Iterable[Song]
) -> dict[TrackFile, list[Song]]:
    """The unmatched songs that are a matched track again: its file, or a copy in another format."""
    taken = {song.id for song in found.values()}
    of_file, titled = defaultdict(list), defaultdict(list)
    sizes = set()
    for song in with_pauses(songs):
        if song.id not in taken:
            sizes.add(song.size)
            of_file[evidence.file_key(song)].append(song)
            titled[plain(song.title)].append(song)
    if not sizes:
        return {}

    others = {}
    for track, song in with_pauses(found.items()):
        again = of_file.get(evidence.file_key(song), []) if song.size in sizes else []
        copies = [
            other
            for other in _fitting(track, titled.get(plain(track.title), []))
            if evidence.same_place_on_album(track, other) and other not in again
        ]
        if again or copies:
            others[track] = again + copies
    return others


def _by_path(
    files: Sequence[TrackFile], songs: Sequence[Song], roots: Iterable[str]
) -> dict[TrackFile, Song]:
    matcher = PathMatcher(((file.path, file) for file in files), roots)
    claims = defaultdict(list)
    for song in with_pauses(songs):
        ending = matcher.closest(song.path)
        if (file := ending.sure) and _bears_out_path(file, song, ending.parts):
            claims[file].append(((song.size == file.size, ending.parts), song))

    found = {}
    for file, claimants in with_pauses(claims.items()):
        strongest = max(strength for strength, _ in claimants)
        best = [song for strength, song in claimants if strength == strongest]
        if _are_one_file(best):
            found[file] = _first(best)
    return found


def _bears_out_path(file: TrackFile, song: Song, shared_parts: int) -> bool:
    if song.size == file.size:  # the length is not asked for, since a server may only estimate it
        differ = other_piece if shared_parts > 1 else _differ
        return shared_parts >= _WHOLE_PATH or not differ(file, song)
    if other_piece(file, song) or (song.duration and not same_length(file, song)):
        return False
    # One of the two was retagged, or else it is another file under a name that many have.
    is_tagged = bool(plain(file.artist) and plain(song.artist) and file.title)
    if shared_parts < _WHOLE_PATH and other_release(file, song):
        return False
    is_named = shared_parts > 1 and not is_stock_title(evidence.stem(file.path))
    return not song.size or (bool(song.duration) and (is_tagged or is_named))


def _by_size(
    files: Sequence[TrackFile], songs: Sequence[Song], taken: set[str]
) -> dict[TrackFile, Song]:
    sizes = {file.size for file in files}
    of_size, of_size_and_name = defaultdict(list), defaultdict(list)
    for song in with_pauses(songs):
        if song.size in sizes:
            of_size[song.size].append(song)
            for name in evidence.titles_of(song) or {plain(evidence.stem(song.path))}:
                of_size_and_name[song.size, name].append(song)

    def candidates(file: TrackFile) -> list[Song]:
        if evidence.size_is_telling(file) and len(of_size[file.size]) <= _RARE_SIZE:
            return of_size[file.size]
        name = file.title or evidence.stem(file.path)
        named = of_size_and_name[file.size, plain(name)]
        if plain(file.artist) or not is_stock_title(name):
            return named
        return [s for s in named if plain(evidence.folder(s.path)) in _folder_or_none(file)]

    def are_copies(file: TrackFile, song: Song) -> bool:
        return evidence.size_is_telling(file) or evidence.same_place_on_album(file, song)

    fits = {file: _fitting(file, candidates(file)) for file in with_pauses(files)}
    return _settled(fits, taken, are_copies)


def _by_tags(
    tracks: Sequence[TrackFile], songs: Sequence[Song], taken: set[str]
) -> dict[TrackFile, Song]:
    titled = defaultdict(list)
    for song in with_pauses(songs):
        if plain(song.artist):
            # Not with a remark left off, as elsewhere: here "(Live)" may be all that differs.
            titled[plain(song.title)].append(song)
    fits = {
        track: _fitting(track, titled[plain(track.title)])
        for track in with_pauses(tracks)
        if plain(track.artist) and plain(track.title)
    }
    return _settled(fits, taken, evidence.same_place_on_album)


def _fitting(track: TrackFile, songs: Iterable[Song]) -> list[Song]:
    fits = [song for song in songs if same_length(track, song) and not _differ(track, song)]
    return [song for song in fits if not other_release(track, song)] or fits


def _settled(
    fits: dict[TrackFile, list[Song]],
    taken: set[str],
    are_copies: Callable[[TrackFile, Song], bool],
) -> dict[TrackFile, Song]:
    """The pairs that fit only each other, or whose other fits are copies, so that any will do."""
    suitors = Counter(song.id for songs in fits.values() for song in songs)
    found = {}
    for track, songs in with_pauses(fits.items()):
        if _are_one_file(songs) and all(suitors[s.id] == 1 and s.id not in taken for s in songs):
            found[track] = _first(songs)
        elif copies := [song for song in songs if are_copies(track, song)]:
            found[track] = _first(copies)
    return found


def _are_one_file(songs: Sequence[Song]) -> bool:
    return len(songs) == 1 or len(set(map(evidence.file_key, songs))) == 1


def _first(songs: Iterable[Song]) -> Song:
    """The same one each time, in whatever order the server lists them."""
    return min(songs, key=lambda song: (song.path, song.id))


def _differ(track: TrackFile, song: Song) -> bool:
    if other_piece(track, song):
        return True
    # Some servers take a whole folder for one album, whatever the tags of its files say.
    return other_release(track, song) and not (
        (song.size, evidence.file_name(song.path)) == (track.size, evidence.file_name(track.path))
        and not is_stock_title(track.title or "")
    )


def _folder_or_none(file: TrackFile) -> tuple[str, str]:
    """Navidrome puts an untagged file in "[Unknown Album]", which reads as no folder."""
    return plain(evidence.folder(file.path)), ""
