"""The forget command."""

from typing import Annotated

import typer

from playlister.cli.options import ConfigFile, Db, Verbose, open_library
from playlister.cli.printing import print_note


def forget(
    paths: Annotated[
        list[str] | None, typer.Argument(metavar="[PATH...]", help="Remembered folders to drop.")
    ] = None,
    exclude: Annotated[
        list[str] | None, typer.Option(metavar="GLOB", help="A remembered pattern to drop.")
    ] = None,
    db: Db = None,
    config: ConfigFile = None,
    verbose: Verbose = False,
) -> None:
    """Drop a remembered folder or exclude pattern. No music is touched.

    Example: playlister forget ~/Downloads --exclude Audiobooks
    """
    if not paths and not exclude:
        raise typer.BadParameter("name a folder, or a pattern with --exclude")
    with open_library(db, config) as library:
        library.forget(paths or (), exclude=exclude or ())
    print_note(
        "Forgotten." + (" Run 'playlister index' to take those files in." if exclude else "")
    )
