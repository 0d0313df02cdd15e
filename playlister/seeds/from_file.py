"""Listen to a file that is not in the library, as `index` would, and store nothing."""

from dataclasses import asdict
from pathlib import Path

from playlister.errors import SeedError
from playlister.features.analysis import Analysis
from playlister.features.settings import AnalysisSettings
from playlister.indexing.inspection import inspect
from playlister.indexing.listening import listen
from playlister.metadata.track import Track


def hear(
    path: Path, settings: AnalysisSettings | None, code_page: str | None
) -> list[tuple[Track, Analysis]]:
    """The file's one track, or those of its CUE sheet."""
    entries = inspect(path, code_page, quick=True).tracks
    if not entries or settings is None:
        raise SeedError(
            f"{path} is not audio; a seed is an audio file, a folder, or an M3U, PLS or XSPF file"
        )
    heard, _ = listen(path, entries, settings)
    return [
        (
            Track(
                path=path,
                duration=analysis.duration,
                start=entry.start,
                end=None if entry.start is None else entry.start + analysis.duration,
                key=analysis.key,
                tempo=analysis.tempo,
                silent=analysis.silent,
                key_confidence=analysis.key_confidence,
                words=analysis.words,
                **asdict(entry.tags),
            ),
            analysis,
        )
        for entry, analysis in heard
    ]
