"""The forget command."""

from typing import Annotated

import typer

from playlister.cli.options import ConfigFile, Db, Verbose, open_library
from playlister.cli.printing import print_note


def forget(
    paths: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PATH...]", help="The indexed folders to take out."),
    ] = None,
    exclude: Annotated[
        list[str] | None,
        typer.Option(metavar="GLOB", help="Stop excluding the files that match this pattern."),
    ] = None,
    db: Db = None,
    config: ConfigFile = None,
    verbose: Verbose = False,
) -> None:
    """Take a folder out of the library, or undo an --exclude.

    Your music files are not touched.

    Example: playlister forget ~/Downloads --exclude Audiobooks
    """
    if not paths and not exclude:
        raise typer.BadParameter(
            "there is nothing to forget; name a folder, or a pattern with --exclude"
        )
    with open_library(db, config) as library:
        library.forget(paths or (), exclude=exclude or ())
    print_note(
        "Forgotten."
        + (" Run 'playlister index' to add the files that were excluded." if exclude else "")
    )
