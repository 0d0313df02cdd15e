"""Which of the picture files near a track is its album's front cover, going by their names."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from playlister.metadata.titles import without_disc
from playlister.text.searching import words_of

_SUFFIXES = (".jpg", ".jpeg", ".png", ".webp", ".gif", ".bmp")
_COVER_WORDS = ("front", "cover", "folder", "album")
_OTHER_PARTS = re.compile(
    r"\b(cover)?(back|rear|inlay|inside|inner|tray|spine|booklet|obi|label|matrix|artist)(cover)?\b"
    r"|\b(cd|dis[ck])\b(?! \d+ (cover|folder)| cover)"
)
_DISC_FOLDER = re.compile(r"(?i)(cd|dis[ck])[\W_]*\d+(?!\d)")
_ART_FOLDER = re.compile(r"(?i)(album ?)?art(work)?s?|covers?|scans?|images?")


def cover_files(path: Path) -> Iterator[Path]:
    """The pictures that may be the cover of an audio file, the likeliest first."""
    yield from (one for one in _pictures(path.parent) if one.stem == path.stem)
    album_words = {word for folder in path.parents[:2] for word in _words(folder.name)}
    for folder in _album_folders(path.parent):
        art_folders = [one for one in _entries(folder) if _ART_FOLDER.fullmatch(one.name)]
        for place in (folder, *art_folders):
            yield from _likely(_pictures(place), album_words)


def _album_folders(folder: Path) -> Iterator[Path]:
    """The track's own folder, and for one disc of several, those of the rest of the album."""
    yield folder
    if _DISC_FOLDER.match(folder.name):
        yield folder.parent
        yield from (one for one in _entries(folder.parent) if _DISC_FOLDER.match(one.name))
    elif (album := without_disc(folder.name)) != folder.name:  # such as "Album (Disc 2)"
        yield from (one for one in _entries(folder.parent) if without_disc(one.name) == album)


def _likely(pictures: list[Path], album_words: set[str]) -> list[Path]:
    """Those that are named like a cover, or else the only one that could be."""
    ranks, unnamed = {}, []
    for picture in pictures:
        words = _words(picture.stem)
        # In the album "Back in Black", the word "back" says nothing about a picture.
        own = list(words)
        for word in album_words.intersection(words).difference(_COVER_WORDS):
            own.remove(word)
        name = " ".join(own if len(words) - len(own) > 1 else words)
        if "front" not in name and _OTHER_PARTS.search(name):
            continue
        found = [rank for rank, word in enumerate(_COVER_WORDS) if word in name]
        if found:
            ranks[picture] = name not in _COVER_WORDS, found[0]
        else:
            unnamed.append(picture)
    return sorted(ranks, key=ranks.__getitem__) or (unnamed if len(unnamed) == 1 else [])


def _words(name: str) -> list[str]:
    """Also parted where the case changes or digits begin, as in "CoverBack2"."""
    return words_of(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)", " ", name))


def _pictures(folder: Path) -> list[Path]:
    return [one for one in _entries(folder) if one.suffix.lower() in _SUFFIXES]


def _entries(folder: Path) -> list[Path]:
    try:
        return [folder / name for name in sorted(os.listdir(folder)) if name[0] != "."]
    except OSError:
        return []
