"""From a file to its sections."""

import logging
from collections.abc import Iterable
from dataclasses import replace

from playlister.arguments import PathLike, one_of
from playlister.audio.recording import Recording, Source
from playlister.music.sections.boundaries import METHODS, find_boundaries
from playlister.music.sections.boundary_times import read_boundaries, within
from playlister.music.sections.features import RATE, section_features
from playlister.music.sections.settings import BoundarySettings
from playlister.music.sections.structure import Section, Structure, label_sections

log = logging.getLogger(__name__)


def analyse_sections(
    path: Source,
    *,
    method: str = "combined",
    threshold: float = BoundarySettings.threshold,
    element_size: float = BoundarySettings.element_size,
    min_gap: float = BoundarySettings.min_gap,
    boundaries: PathLike | Iterable[float] | None = None,
    start: float = 0,
    end: float | None = None,
) -> Structure:
    """The sections of an audio file or a Track. Repeats share a label.

    Args:
        method: "morphology" finds the edges of repeats, and "combined" adds other changes.
        threshold: The share of a self-similarity matrix that counts as alike.
        element_size: The length in seconds of the diagonal structuring element.
        min_gap: The least time between boundaries, in seconds.
        boundaries: Times in seconds, or a file of them, to label in place of a search.
        start, end: Listen only between these times.
    """
    one_of("method", method, METHODS)
    settings = BoundarySettings(threshold, element_size, min_gap)
    given = None if boundaries is None else read_boundaries(boundaries)
    recording = Recording.of(path, start, end)
    features = section_features(recording.blocks(RATE))
    log.info("%s: measured chroma and MFCCs over %.1f s", recording.path, features.duration)
    if given is None:
        times = find_boundaries(features, method, settings)
    else:
        heard = [time for time in given if recording.end is None or time < recording.end]
        times = within(heard, recording.start, features.duration)
    found, start = label_sections(features, times), recording.start
    moved = [Section(start + part.start, start + part.end, part.label) for part in found.sections]
    return replace(found, sections=moved)
