"""The `playlister` command: its subcommands, its logging and its exit status."""

import importlib
import logging
import os
import re
import sys
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Any

import typer

from playlister.cli.help import Command, Program
from playlister.cli.option_groups import spread
from playlister.cli.printing import allow_any_letter, print_note
from playlister.errors import PlaylisterError, SeedError, UsageError

# The commands, as the help groups them. Each is a function in a module of `commands`, and both
# have its name.
TASKS = {
    "Get started": ("index", "serve"),
    "Find music": ("similar", "tracks", "artists", "albums"),
    "Make playlists": ("playlist", "mixes", "radio", "feedback"),
    "Look after the library": ("info", "relocate", "forget", "evaluate"),
    "Analyse a song": (
        "chords", "key", "beats", "onsets", "sections", "notes", "features", "train-chords",
    ),
}  # fmt: skip
COMMANDS = {name: task for task, names in TASKS.items() for name in names}
_MAX_CANDIDATES = 20
_LIST_OPTIONS = ("--sounds", "--not-sounds", "--genre", "--not-genre", "--year", "--key")
# Typer does not export this class, and its releases keep it in different places.
_ParserError: Any = typer.BadParameter.__base__


def build_app(names: Collection[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        cls=Program,
        add_completion=len(names) > 1,  # its options are the program's own, not a command's
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_root)
    for name in names:
        identifier = name.replace("-", "_")
        module = importlib.import_module(f"playlister.cli.commands.{identifier}")
        function = spread(getattr(module, identifier))
        app.command(name, cls=Command, rich_help_panel=COMMANDS[name])(function)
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
            status = _run(list(arguments))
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
    sys.exit(status)


def _run(arguments: list[str]) -> int:
    if not arguments:
        return _run(["--help"]) or 2
    if arguments[0] == "--":  # so that the command's name is always first
        return _run(arguments[1:])
    if arguments[0] in ("help", "--help", "-h", "-help", "-?"):
        topic = [word for word in arguments if word != "help" and not word.startswith("-")]
        arguments = [*topic[:1], "--help"]
    arguments = _with_lists_joined(arguments)
    _refuse_album_for_albums(arguments)
    # Loading only the command that was asked for keeps a query quick.
    app = build_app([name for name in arguments[:1] if name in COMMANDS] or COMMANDS)
    try:
        return int(app(args=arguments, prog_name="playlister", standalone_mode=False) or 0)
    except typer.Abort as error:
        raise PlaylisterError("the input ended before it was complete") from error
    except _ParserError as error:
        from playlister.cli import usage

        raise UsageError(usage.explain(error, arguments, _all_commands())) from error
    except SeedError as error:
        from playlister.cli import false_seeds

        raise false_seeds.with_advice(error, arguments, _all_commands()) from None


def _with_lists_joined(arguments: list[str]) -> list[str]:
    """Take `--sounds mellow, jazz` as one list, or else jazz would be a seed."""
    line: list[str] = []
    for text in arguments:
        is_list = len(line) > 2 and line[-2] in _LIST_OPTIONS and line[-1].endswith(",")
        if is_list and not text.startswith("-"):
            line[-1] += text
        else:
            line.append(text)
    return line


def _refuse_album_for_albums(arguments: list[str]) -> None:
    """In `--album -n 3`, the parser would take -n for the album's name and 3 for a seed."""
    for place, (option, value) in enumerate(pairwise(arguments)):
        if option == "--album" and re.fullmatch(r"--[a-z-]+(=.*)?|-[nov0]\d*", value):
            from playlister.cli import usage

            line = [*arguments[:place], "--albums", *arguments[place + 1 :]]
            fits = arguments[0] in ("similar", "playlist")
            raise UsageError(
                usage.or_run(line if fits else None, "--album needs a value", "give one after it")
            )


def _all_commands() -> Mapping[str, Any]:
    return typer.main.get_group(build_app()).commands


def _report(error: PlaylisterError) -> None:
    candidates = error.candidates if isinstance(error, SeedError) else ()
    advice = getattr(error, "__notes__", ())
    print_note(". ".join([f"error: {error}", *(() if candidates else advice)]))
    for candidate in candidates[:_MAX_CANDIDATES]:
        print_note(f"  {candidate}")
    if len(candidates) > _MAX_CANDIDATES:
        print_note(f"  and {len(candidates) - _MAX_CANDIDATES} more")
    for line in advice if candidates else ():
        print_note(line)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"playlister {version('playlister')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_show_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    """playlister listens to your music, finds tracks that sound alike and makes playlists.

    Start with 'playlister index ~/Music'. To read about a command, run 'playlister help COMMAND'.
    """


class _NoteHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        print_note(prefix + record.getMessage())
