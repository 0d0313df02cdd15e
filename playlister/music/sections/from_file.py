"""From a file to its sections."""

import logging
from collections.abc import Iterable

from playlister.arguments import PathLike, as_path, one_of
from playlister.audio.decode import stream
from playlister.music.sections.boundaries import METHODS, find_boundaries
from playlister.music.sections.boundary_times import read_boundaries, within
from playlister.music.sections.features import RATE, section_features
from playlister.music.sections.settings import BoundarySettings
from playlister.music.sections.structure import Structure, label_sections

log = logging.getLogger(__name__)


def analyse_sections(
    path: PathLike,
    *,
    method: str = "combined",
    threshold: float = BoundarySettings.threshold,
    element_size: float = BoundarySettings.element_size,
    min_gap: float = BoundarySettings.min_gap,
    boundaries: PathLike | Iterable[float] | None = None,
) -> Structure:
    """The sections of an audio file. Repeats share a label.

    Args:
        method: "morphology" finds the edges of repeats, and "combined" adds other changes.
        threshold: The share of a self-similarity matrix that counts as alike.
        element_size: The length in seconds of the diagonal structuring element.
        min_gap: The least time between boundaries, in seconds.
        boundaries: Times in seconds, or a file of them, to label in place of a search.
    """
    one_of("method", method, METHODS)
    settings = BoundarySettings(threshold, element_size, min_gap)
    given = None if boundaries is None else read_boundaries(boundaries)
    features = section_features(stream(as_path(path), RATE))
    log.info("%s: measured chroma and MFCCs over %.1f s", path, features.duration)
    if given is None:
        return label_sections(features, find_boundaries(features, method, settings))
    return label_sections(features, within(given, features.duration))
