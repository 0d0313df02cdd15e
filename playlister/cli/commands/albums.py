"""The albums command."""

from typing import Annotated, Literal

import typer

from playlister.cli import selection
from playlister.cli.artists_and_albums import Count, Reverse, Words, note_nothing, print_groups
from playlister.cli.listing import Null
from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library
from playlister.cli.printing import clock


def albums(
    words: Words = None,
    sort: Annotated[
        Literal["artist", "name", "year", "tracks", "added"],
        typer.Option(metavar="ORDER", help="Sort by artist, name, year, tracks or added."),
    ] = "artist",
    reverse: Reverse = False,
    count: Count = None,
    *,
    only: selection.FilterOptions,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    null: Null = False,
    verbose: Verbose = False,
) -> None:
    """List or search your albums.

    With filters, only the tracks that pass are counted.

    Example: playlister albums --artist "miles davis" --year 1950s
    """
    text = " ".join(words or [])
    with open_library(db, config) as library:
        found = library.albums(text, sort=sort, reverse=reverse, count=count, only=only)
    if not found:
        note_nothing("album", text, only)
    names = {
        "Artist": [album.artist or "" for album in found],
        "Album": [album.name for album in found],
    }
    figures = {
        "Year": [str(album.year or "") for album in found],
        "Tracks": [str(len(album.tracks)) for album in found],
        "Time": [clock(album.duration) for album in found],
    }
    print_groups("album", found, names, figures, json=json, null=null)
