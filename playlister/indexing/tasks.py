"""The two things that a worker is asked to do to a file, and what it answers.

They are plain records, so the parent process never loads a decoder. `worker.py` does the work.
"""

from collections.abc import Callable
from dataclasses import dataclass

from playlister.features.analysis import Analysis
from playlister.features.settings import AnalysisSettings
from playlister.store.files import FoundFile, TrackEntry

Heard = tuple[list[tuple[TrackEntry, Analysis]], str | None]
Progress = Callable[[int, int], None]  # given the number of files done, and the number to do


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


@dataclass(frozen=True)
class Listen:
    file: FoundFile
    inspection: Inspection
    settings: AnalysisSettings
    fast: bool
