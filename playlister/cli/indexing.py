"""Commands that build and look after the library: index, info, relocate and forget."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library
from playlister.cli.printing import clock, print_json, print_note
from playlister.text import printable

_LOG_PROGRESS_SECONDS = 30


def index(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[PATH...]", help="Folders or files; default: those remembered."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", min=1, help="Workers; default: one per core.")
    ] = None,
    fast: Annotated[
        bool, typer.Option("--fast", help="Hear only excerpts; a later plain run refines them.")
    ] = False,
    exclude: Annotated[
        list[str] | None,
        typer.Option(metavar="GLOB", help="Leave out matching files and folders from now on."),
    ] = None,
    prune: Annotated[bool, typer.Option("--prune", help="Delete tracks that are gone.")] = False,
    recheck: Annotated[
        bool, typer.Option("--recheck", help="Open unchanged and skipped files again.")
    ] = False,
    reanalyse: Annotated[
        bool, typer.Option("--reanalyse", help="Accept changed settings, and analyse all again.")
    ] = False,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Analyse new and changed audio.

    Example: playlister index ~/Music --exclude Audiobooks
    """
    try:
        with open_library(db, config) as library, _progress() as progress:
            report = library.index(
                paths or (),
                jobs=jobs,
                fast=fast,
                exclude=exclude or (),
                prune=prune,
                recheck=recheck,
                reanalyse=reanalyse,
                progress=progress,
            )
    except KeyboardInterrupt:
        print_note("Interrupted. What was done is saved; run it again to carry on.")
        raise
    if json:
        print_json(report)
        return
    counts = {
        "analysed": report.analysed,
        "upgraded": report.upgraded,
        "unchanged": report.unchanged,
        "moved or retagged": report.reused,
        "missing or excluded": report.missing,
        "pruned": report.pruned,
        "skipped": len(report.skipped),
    }
    summary = ", ".join(f"{n} {what}" for what, n in counts.items() if n or what == "analysed")
    print(f"{summary} in {report.seconds:.1f} s. The library has {report.tracks} track(s).")


def info(
    db: Db = None, config: ConfigFile = None, json: Json = False, verbose: Verbose = False
) -> None:
    """Show where the library is, what it holds, its settings, and the files it skipped.

    Example: playlister info --json
    """
    with open_library(db, config) as library:
        about = library.info()
    if json:
        print_json(about)
        return
    lines: list[tuple[str, object]] = [
        ("Library", about.path),
        ("Tracks", f"{about.tracks}, lasting {clock(about.duration)}"),
        ("Silent", about.silent),
        ("Excerpted", about.excerpted),
        *[("Outdated", f"{about.outdated} ('index' upgrades them)")] * bool(about.outdated),
        ("Missing", f"{about.missing} (absent or excluded)" if about.missing else 0),
        ("Settings", ", ".join(f"{name} {value}" for name, value in about.settings.items())),
        *(("Root", root) for root in about.roots),
        *(("Excluded", pattern) for pattern in about.excludes),
        *(("Skipped", f"{note.path}: {note.reason}") for note in about.skipped),
        *(("Warning", f"{note.path}: {note.reason}") for note in about.warnings),
    ]
    for label, value in lines:
        print(printable(f"{label:<10} {value}"))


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


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal; in a log, a line now and then."""
    if not sys.stderr.isatty():
        began = logged = time.monotonic()

        def log_line(done: int, total: int) -> None:
            nonlocal logged
            if done and time.monotonic() - logged > _LOG_PROGRESS_SECONDS:
                logged = time.monotonic()
                left = (logged - began) * (total - done) / done
                print_note(f"{done}/{total} files, {clock(left)} left")

        yield log_line
        return

    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = ("Indexing", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "left")
    console = Console(stderr=True, soft_wrap=True)
    with Progress(*columns, console=console, transient=True, speed_estimate_period=300) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
