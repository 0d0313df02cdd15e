"""The `playlister` command: its subcommands, its logging and its exit status."""

import importlib
import logging
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from playlister.cli.help import Command, Program
from playlister.cli.option_groups import spread
from playlister.cli.printing import allow_any_letter, print_note
from playlister.errors import PlaylisterError, SeedError, UsageError

# Each is a function in a module of `commands`, and both have its name.
COMMANDS = (
    "index",
    "similar",
    "playlist",
    "radio",
    "tracks",
    "info",
    "evaluate",
    "mixes",
    "serve",
    "feedback",
    "relocate",
    "forget",
    "features",
    "chords",
    "key",
    "train-chords",
    "onsets",
    "beats",
    "sections",
    "notes",
)
_MAX_CANDIDATES = 20


def build_app(names: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        cls=Program,
        add_completion=len(names) > 1,  # its options are the program's own, not a command's
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_root)
    for name in names:
        identifier = name.replace("-", "_")
        module = importlib.import_module(f"playlister.cli.commands.{identifier}")
        app.command(name, cls=Command)(spread(getattr(module, identifier)))
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Exit with 0 when done, 1 on failure, 2 on wrong usage and 130 when interrupted."""
    arguments = sys.argv[1:] if arguments is None else arguments
    logger, handler = logging.getLogger("playlister"), _NoteHandler()
    logger.setLevel(logging.WARNING)
    logger.addHandler(handler)
    allow_any_letter()
    try:
        try:
            # Loading only the command that was asked for keeps a query quick.
            asked = [name for name in arguments[:1] if name in COMMANDS]
            build_app(asked or COMMANDS)(args=list(arguments), prog_name="playlister")
        finally:
            sys.stdout.flush()
    except PlaylisterError as error:
        _report(error)
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            print_note(f"error: {error.filename or 'output'}: {error.strerror or error}")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit flushes again
        sys.exit(1)
    finally:
        logger.removeHandler(handler)


def _report(error: PlaylisterError) -> None:
    print_note(f"error: {error}")
    candidates = error.candidates if isinstance(error, SeedError) else ()
    for candidate in candidates[:_MAX_CANDIDATES]:
        print_note(f"  {candidate}")
    if len(candidates) > _MAX_CANDIDATES:
        print_note(f"  and {len(candidates) - _MAX_CANDIDATES} more")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"playlister {version('playlister')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Listen to a music library, find tracks that sound alike and chain playlists."""


class _NoteHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        print_note(prefix + record.getMessage())
