"""Tell a name that was typed without quotes from several seeds."""

import os
from collections.abc import Callable, Sequence

from playlister.errors import SeedError
from playlister.metadata.credits import acts, name_key
from playlister.metadata.titles import song_of, without_disc
from playlister.seeds.seed import AmbiguousSeedError, Seeds

_Find = Callable[[str], Seeds]


def as_meant(arguments: Sequence[str], find: _Find) -> list[str]:
    """The arguments as one seed if they are the words of one name, or else as they were.

    Words that each name something exactly, such as `air help`, stay apart. A dash between words
    may be that of "Artist - Title". At either end it stands for the seeds in a pipe.
    """
    if len(arguments) < 2 or "-" in (arguments[0], arguments[-1]):
        return list(arguments)
    if any(" " in text or os.path.isfile(text) for text in arguments):
        return list(arguments)
    is_exact = (any(_is_named(word, one) for one in _choices(word, find)) for word in arguments)
    if "-" not in arguments and all(is_exact):
        return list(arguments)

    joined = " ".join(arguments)
    try:
        find(joined)
    except SeedError as error:
        # Its choices, or its likely spelling, help more than an error about one word would.
        if not error.candidates or all(len(_choices(word, find)) == 1 for word in arguments):
            return list(arguments)
    return [joined]


def _choices(text: str, find: _Find) -> Sequence[Seeds]:
    try:
        return [find(text)]
    except SeedError as error:
        return error.choices if isinstance(error, AmbiguousSeedError) else []


def _is_named(word: str, found: Seeds) -> bool:
    """Whether the word is the whole of one of its names."""
    if found.kind in ("folder", "playlist"):
        return True
    track = found.tracks[0]
    title, album = track.title or "", track.album or ""
    names = [title, song_of(title), album, without_disc(album), track.path.stem, track.path.name]
    names += [found.name, *acts(track.artist), *acts(track.album_artist)]
    bare = word.removeprefix("artist:").removeprefix("album:")
    return _letters(bare) in map(_letters, names)


def _letters(name: str) -> str:
    return name_key(name).replace(" ", "")
