"""What speaks for and against a server's song being a track of the library."""

import hashlib
import posixpath
import re
from collections.abc import Hashable
from functools import lru_cache

from playlister.metadata.titles import is_stock_title, without_disc
from playlister.players.subsonic.songs import Song
from playlister.store.track_files import TrackFile
from playlister.text.codepages import decode_legacy
from playlister.text.searching import words_of

LENGTH_LEEWAY_SECONDS = 2  # servers drop the fraction, and encoders pad
# Two pieces of one length can have one size in WAV, and in any lossy format at a constant rate.
_VARYING_IN_SIZE = {".ape", ".flac", ".tta", ".wv"}
_RARELY_CONSTANT_IN_RATE = _VARYING_IN_SIZE | {".oga", ".ogg", ".opus"}
_PLACEHOLDER = re.compile(r"(?i)\[?(unknown( artist| album)?|non-album tracks)\]?")
_LAST_REMARK = re.compile(r"\s*[(\[{][^()\[\]{}]*[)\]}]$")
_JOINING_WORDS = {"and", "feat", "featuring", "ft"}


def same_length(track: TrackFile, song: Song) -> bool:
    return bool(song.duration) and abs(song.duration + 0.5 - track.duration) <= (
        LENGTH_LEEWAY_SECONDS
    )


def size_is_telling(track: TrackFile) -> bool:
    return extension(track.path) in _VARYING_IN_SIZE


def other_piece(track: TrackFile, song: Song) -> bool:
    """Whether the title or the artist is another. A tag that either side lacks says nothing."""
    if track.title and song.title != track.title:
        titles = titles_of(song)
        if titles and titles.isdisjoint([plain(track.title), plain(stem(track.path))]):
            return True
    if song.artist == track.artist:
        return False
    # A server may keep only the first of several artists, or join them in its own way.
    ours, theirs = (set(plain(a).split()) - _JOINING_WORDS for a in (track.artist, song.artist))
    return not (ours <= theirs or theirs <= ours)


def other_release(track: TrackFile, song: Song) -> bool:
    """Whether the album, or the place on it, is another."""
    numbers = (track.track_number, song.track_number), (track.disc_number, song.disc_number)
    if any(ours and theirs and ours != theirs for ours, theirs in numbers):
        return True
    ours, theirs = plain(without_disc(track.album or "")), _readings(without_disc(song.album))
    return bool(ours and theirs) and ours not in theirs


def same_place_on_album(track: TrackFile, song: Song) -> bool:
    """Given that no tag differs, whether there are enough to tell two pieces called "Allegro"."""
    tags = (track.artist, track.title, track.album, song.artist, song.title, song.album)
    return bool(track.track_number and song.track_number) and all(map(plain, tags))


def titles_of(song: Song) -> set[str]:
    """The ways to read its title. Supysonic gives the file's whole name where there is none."""
    if song.path and song.title == file_name(song.path):
        return set()
    return _readings(song.title)


def file_key(song: Song) -> Hashable:
    """Equal for two entries of one file, as when a server's libraries overlap, and for copies.

    Where too little is known to tell it from another file of that size, it is the song's own id.
    """
    name = file_name(song.path)
    tags = (song.artist, song.title, song.album, song.track_number, song.disc_number)
    is_tagged = (
        plain(song.artist)
        and titles_of(song)
        and (song.track_number or not is_stock_title(song.title))
    )
    if song.size and (is_tagged or extension(name) in _RARELY_CONSTANT_IN_RATE):
        return song.size, song.duration, name, tags
    # Navidrome makes a folder's name from the tags, so only an untagged song's adds anything.
    if song.size and not plain(song.artist) and plain(folder(song.path)):
        return song.size, song.duration, name, tags, folder(song.path)
    return song.id


def checksum(track: TrackFile, song: Song) -> int:
    """Changes with anything that matching goes by. It fits an SQLite integer."""
    tags = (song.artist, song.title, song.album, song.track_number, song.disc_number)
    facts = ascii((tuple(track), song.path, song.size, song.duration, tags))
    return int.from_bytes(hashlib.blake2s(facts.encode(), digest_size=7).digest())


@lru_cache(4096)  # artists and albums come in runs
def plain(tag: str | None) -> str:
    """Without case, accents or punctuation; empty for a placeholder such as "[Unknown Album]"."""
    if not tag or _PLACEHOLDER.fullmatch(tag):
        return ""
    if not tag.isascii() and max(tag) <= "\xff":
        # Servers read old tags as Latin-1, where the library has found their true code page.
        (tag,), _ = decode_legacy([tag.encode("latin-1")])
    return " ".join(words_of(tag)) or tag.strip()


def file_name(path: str) -> str:
    return path.replace("\\", "/").rpartition("/")[2]


def folder(path: str) -> str:
    return file_name(path.replace("\\", "/").rpartition("/")[0])


def stem(path: str) -> str:
    return posixpath.splitext(file_name(path))[0]


def extension(path: str) -> str:
    return posixpath.splitext(path)[1].lower()


def _readings(name: str) -> set[str]:
    """Navidrome may add a title's subtitle, or an album's version, in brackets."""
    return {plain(name), plain(_LAST_REMARK.sub("", name))} - {""}
