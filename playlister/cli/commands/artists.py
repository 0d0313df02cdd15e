"""The artists command."""

from typing import Annotated, Literal

import typer

from playlister.cli import selection
from playlister.cli.artists_and_albums import Count, Reverse, Words, note_nothing, print_groups
from playlister.cli.listing import Null
from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library
from playlister.cli.printing import clock


def artists(
    words: Words = None,
    sort: Annotated[
        Literal["name", "tracks", "added"],
        typer.Option(metavar="ORDER", help="Sort by name, tracks or added."),
    ] = "name",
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
    """List or search your artists.

    With filters, only the tracks that pass are counted.

    Example: playlister artists --genre jazz --sort tracks --reverse
    """
    text = " ".join(words or [])
    with open_library(db, config) as library:
        found = library.artists(text, sort=sort, reverse=reverse, count=count, only=only)
    if not found:
        note_nothing("artist", text, only)
    names = {"Artist": [artist.name for artist in found]}
    figures = {
        "Albums": [str(len(artist.albums)) for artist in found],
        "Tracks": [str(len(artist.tracks)) for artist in found],
        "Time": [clock(artist.duration) for artist in found],
    }
    print_groups("artist", found, names, figures, json=json, null=null)
