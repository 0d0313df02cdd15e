"""The two things that a worker does to a file.

The decoders are imported when a task runs, so the parent process never loads them.
"""

from collections.abc import Callable
from dataclasses import dataclass

from playlister.features.analysis import Analysis
from playlister.features.settings import AnalysisSettings
from playlister.store.files import FoundFile, TrackEntry

Heard = tuple[list[tuple[TrackEntry, Analysis]], str | None]


@dataclass(frozen=True)
class Inspection:
    """What a file holds. No tracks means that it is not music, and not worth a word.

    `seconds` is its length, where that is known without decoding.
    """

    tracks: tuple[TrackEntry, ...] = ()
    seconds: float | None = None
    warning: str | None = None


@dataclass(frozen=True)
class Inspect:
    file: FoundFile
    code_page: str | None
    quick: bool

    def __call__(self, heartbeat: Callable[[], None]) -> Inspection:
        from playlister.library.inspection import inspect

        return inspect(
            self.file.path,
            self.code_page,
            heartbeat,
            quick=self.quick,
            beside_sheets=self.file.beside_sheets,
        )


@dataclass(frozen=True)
class Listen:
    file: FoundFile
    inspection: Inspection
    settings: AnalysisSettings
    fast: bool

    def __call__(self, heartbeat: Callable[[], None]) -> Heard:
        from playlister.library.listening import listen

        return listen(
            self.file.path,
            self.inspection.tracks,
            self.settings,
            excerpts_of=self.inspection.seconds if self.fast else None,
            on_progress=heartbeat,
        )
