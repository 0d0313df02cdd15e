"""Arguments and options that several commands share."""

import logging
from pathlib import Path
from typing import Annotated, Any

import typer

from playlister.config import find_config
from playlister.library.library import Library


def option_in(panel: str, description: str, *names: str, **more: Any) -> Any:
    """An option that the help lists under the heading `panel`."""
    return typer.Option(*names, help=description, rich_help_panel=panel, **more)


def _log_stages(verbose: bool) -> None:
    if verbose:
        logging.getLogger("playlister").setLevel(logging.INFO)


Db = Annotated[
    Path | None,
    typer.Option(
        "--db", metavar="FILE", help="Use this library file. You can also set PLAYLISTER_DB."
    ),
]
ConfigFile = Annotated[
    Path | None,
    typer.Option(
        "--config", metavar="FILE", help="Use this config file. You can also set PLAYLISTER_CONFIG."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Plot = Annotated[
    Path | None,
    option_in("Output", "Save a plot as a .png, .svg or .pdf file.", "--plot", metavar="FILE"),
]
Verbose = Annotated[
    bool,
    typer.Option("--verbose", "-v", callback=_log_stages, help="Report each step of the work."),
]


def open_library(db: Path | None, config: Path | None) -> Library:
    return Library(db, config=config or find_config())
