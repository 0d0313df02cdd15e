"""The index command."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library
from playlister.cli.printing import clock, print_json, print_note
from playlister.text.display import counted

_LOG_PROGRESS_SECONDS = 30


def index(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[PATH...]",
            help="The folders or files to add. Without any, those that you added before are "
            "scanned again.",
        ),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs",
            "-j",
            min=1,
            help="Analyse this many files at once. Default: one for each core.",
        ),
    ] = None,
    fast: Annotated[
        bool,
        typer.Option(
            "--fast",
            help="Listen only to excerpts. A later run without --fast listens to the rest.",
        ),
    ] = False,
    exclude: Annotated[
        list[str] | None,
        typer.Option(
            metavar="GLOB",
            help="Leave out the files and folders that match, now and in later runs.",
        ),
    ] = None,
    prune: Annotated[
        bool,
        typer.Option("--prune", help="Remove tracks from the library if their files are gone."),
    ] = False,
    recheck: Annotated[
        bool,
        typer.Option(
            "--recheck", help="Open every file again, even if it is unchanged or was skipped."
        ),
    ] = False,
    reanalyse: Annotated[
        bool,
        typer.Option(
            "--reanalyse", help="Analyse everything again after you change the analysis settings."
        ),
    ] = False,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Analyse your music and add it to the library.

    Only new and changed files are analysed. You can stop at any time, and the next run carries on
    from there.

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
        print_note("Interrupted. The work so far is saved. Run the command again to carry on.")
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
    size = counted(report.tracks, "track")
    print(f"{summary} in {report.seconds:.1f} s. The library has {size}.")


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
