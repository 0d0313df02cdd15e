"""Commands that ask the library about tracks: similar and tracks."""

from typing import Annotated

import typer

from playlister.cli.listing import Null, print_matches, print_tracks
from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library


def similar(
    seed: Annotated[list[str], typer.Argument(metavar="SEED", help="A path, or words.")],
    count: Annotated[int, typer.Option("--count", "-n", min=1, help="How many tracks.")] = 10,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    null: Null = False,
    verbose: Verbose = False,
) -> None:
    """List the tracks that sound most like a seed, nearest first.

    Example: playlister similar "miles so what" -n 5
    """
    with open_library(db, config) as library:
        print_matches(library.similar(" ".join(seed), count), json=json, null=null)


def tracks(
    words: Annotated[list[str] | None, typer.Argument(metavar="[WORDS]")] = None,
    sort: Annotated[str, typer.Option(metavar="FEATURE")] = "path",
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    null: Null = False,
    verbose: Verbose = False,
) -> None:
    """List or search the library.

    Example: playlister tracks bach --sort spectral_centroid
    """
    with open_library(db, config) as library:
        print_tracks(library.tracks(" ".join(words or []), sort=sort), {}, json=json, null=null)
