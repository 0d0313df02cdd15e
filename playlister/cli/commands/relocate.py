"""The relocate command."""

from pathlib import Path
from typing import Annotated

import typer

from playlister.cli.options import ConfigFile, Db, Verbose, open_library
from playlister.cli.printing import print_note


def relocate(
    old: Annotated[str, typer.Argument(metavar="OLD", help="The folder where the music was.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The folder where it is now.")],
    db: Db = None,
    config: ConfigFile = None,
    verbose: Verbose = False,
) -> None:
    """Tell the library that a music folder has moved.

    Nothing is analysed again. Use it too when you copy the library to another machine.

    Example: playlister relocate /mnt/nas/music ~/Music
    """
    with open_library(db, config) as library:
        library.relocate(old, new)
    print_note(f"playlister now looks in {new} for the music that was in {old}.")
