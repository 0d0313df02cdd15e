"""What the analysis commands share: a file or a track by words, a span of it, and progress."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from playlister import seeds
from playlister.audio.recording import Recording
from playlister.cli.option_groups import OptionGroup
from playlister.cli.options import Db
from playlister.cli.printing import print_note
from playlister.config import default_library_path, find_config, load_config
from playlister.library.file import LibraryFile
from playlister.metadata.track import Track
from playlister.music.time_tables import parse_time
from playlister.store import database
from playlister.text.display import printable
from playlister.text.durations import seconds_in

_LOG_PROGRESS_SECONDS = 30

FileOrWords = Annotated[
    Path,
    typer.Argument(
        metavar="FILE|WORDS", help="An audio file, or words that name a track in your library."
    ),
]
Start = Annotated[
    str | None, typer.Option(metavar="TIME", help="Start at this time, such as 75 or 1:15.")
]
End = Annotated[str | None, typer.Option(metavar="TIME", help="Stop at this time.")]


@dataclass(frozen=True)
class Finder:
    """Turns an argument into a recording."""

    db: Path
    start: float
    end: float | None

    def __call__(self, argument: Path) -> Recording:
        return Recording.of(self._source(argument), self.start, self.end)

    def as_meant(self, arguments: list[Path]) -> list[Path]:
        """The arguments, or just one if they are a track's name without its quotes."""
        if any(map(os.path.lexists, arguments)) or not database.exists(self.db):
            return arguments
        with self._library() as file:
            meant = seeds.as_meant([*map(str, arguments)], lambda text: file.seeds(text, "track"))
        return [*map(Path, meant)]

    def whole(self, argument: Path) -> Recording:
        return Recording.of(self._source(argument))

    def _source(self, argument: Path) -> Path | Track:
        """A file needs no library, and without a library whatever was typed must be a file."""
        if os.path.lexists(argument) or not database.exists(self.db):
            return argument
        with self._library() as file:
            return file.seed(argument).track

    @contextmanager
    def _library(self) -> Iterator[LibraryFile]:
        with closing(LibraryFile(self.db, load_config(find_config()))) as file, file.reading():
            yield file


def _finder(start: Start = None, end: End = None, db: Db = None) -> Finder:
    return Finder(db or default_library_path(), _time(start, "--start") or 0, _time(end, "--end"))


FinderOptions = Annotated[Finder, OptionGroup(_finder)]


def _time(text: str | None, option: str) -> float | None:
    if text is None:
        return None
    if (seconds := parse_time(text)) is None and (seconds := seconds_in(text)) is None:
        raise typer.BadParameter(f"{option} {text!r} is not a time; write it like 83.5 or 1:23.5")
    return seconds


@contextmanager
def progress(recording: Recording, task: str) -> Iterator[None]:
    """Show how far the passes over a recording are: as a bar, or in a log by a rare line."""
    display = _bar if sys.stderr.isatty() else _log_lines
    with display(f"{task}: {printable(recording.name)}") as recording.on_progress:
        yield
    recording.on_progress = None


@contextmanager
def _bar(title: str) -> Iterator[Callable[[float | None], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description:.50}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True, soft_wrap=True), transient=True) as bar:
        task = bar.add_task(title, total=None)
        # The work goes on after the last sample, so the bar must not take itself for finished.
        yield lambda share: bar.update(task, completed=share, total=share and 1.01)


@contextmanager
def _log_lines(title: str) -> Iterator[Callable[[float | None], None]]:
    logged = time.monotonic()

    def log_line(share: float | None) -> None:
        nonlocal logged
        if time.monotonic() - logged > _LOG_PROGRESS_SECONDS:
            logged = time.monotonic()
            print_note(title if share is None else f"{title}, {share:.0%}")

    yield log_line
