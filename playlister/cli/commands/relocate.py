"""The relocate command."""

from pathlib import Path
from typing import Annotated

import typer

from playlister.cli.options import ConfigFile, Db, Verbose, open_library
from playlister.cli.printing import print_note


def relocate(
    old: Annotated[str, typer.Argument(metavar="OLD", help="Where the music was.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Where it is now.")],
    db: Db = None,
    config: ConfigFile = None,
    verbose: Verbose = False,
) -> None:
    """Re-point a remembered folder, on another machine or after a move.

    Example: playlister relocate /mnt/nas/music ~/Music
    """
    with open_library(db, config) as library:
        library.relocate(old, new)
    print_note(f"The music from {old} is now looked for in {new}.")
