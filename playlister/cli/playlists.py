"""The playlist command."""

from pathlib import Path
from typing import Annotated

import typer

from playlister.cli.listing import print_matches
from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library
from playlister.playlists.formats import write_playlist


def playlist(
    seed: Annotated[str, typer.Argument(metavar="SEED", help="A path, or words.")],
    length: Annotated[int, typer.Option("--length", "-n", min=1, help="How many tracks.")] = 25,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE")] = None,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Chain a playlist from a seed.

    Example: playlister playlist "miles so what" -o evening.m3u8
    """
    with open_library(db, config) as library:
        matches = library.playlist(seed, length)
    if output:
        write_playlist([match.track for match in matches], output)
    print_matches(matches, json=json)
