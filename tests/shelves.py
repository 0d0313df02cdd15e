"""Libraries with tags of a test's choosing, made from the pieces that `styles` has analysed."""

import shutil

from mutagen.flac import FLAC

from playlister import Library


def shelve(styles, folder, files):
    """Index `files` under `folder / "music"`, and give the library's path. Nothing is decoded.

    `files` maps a relative path to a piece such as "rock1" and its tags.
    """
    for name, (piece, tags) in files.items():
        path = folder / "music" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        copy = FLAC(shutil.copy(styles / "music" / piece[:-1] / f"{piece}.flac", path))
        copy.clear()
        copy.update(
            {tag: value if isinstance(value, list) else str(value) for tag, value in tags.items()}
        )
        copy.save()
    with Library(shutil.copy(styles / "library.db", folder / "shelf.db")) as library:
        library.forget(styles / "music")
        library.index(folder / "music", jobs=1)
    return library.path


def album(artist, name, titles, pieces):
    """The `files` of one album, numbered in the order given."""
    return {
        f"{artist}/{name}/{number:02} {title}.flac": (
            piece,
            {"artist": artist, "album": name, "title": title, "tracknumber": number},
        )
        for number, (title, piece) in enumerate(zip(titles, pieces, strict=True), 1)
    }


def titles(matches):
    return [match.track.title for match in matches]
