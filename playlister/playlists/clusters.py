"""Split a library into a few groups that sound alike, and name them."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.metadata.track import Track
from playlister.similarity.kmeans import find_centres, squared_to

_FIT_SAMPLE = 8000
# Words for a low and a high value of each trait.
TRAITS = {
    "spectral_centroid_mean": ("dark", "bright"),
    "rms_mean": ("quiet", "loud"),
    "spectral_smoothness_mean": ("noisy", "tonal"),
    "tempo": ("slow", "fast"),
}


def cluster(points: Floats, rows: Ints, count: int) -> list[Ints]:
    """Up to `count` groups of `rows`, the largest first, each with its most typical first."""
    squared = squared_to(points, find_centres(points[rows[:_FIT_SAMPLE]], count))
    by_typicality = rows[np.argsort(squared.min(axis=0)[rows], kind="stable")]
    labels = squared.argmin(axis=0)[by_typicality]
    groups = [by_typicality[labels == label] for label in range(len(squared)) if label in labels]
    return sorted(groups, key=len, reverse=True)


def name_from_tags(tracks: Sequence[Track]) -> str | None:
    """The artist or genre of most of the tracks, if there is one."""
    for tags in ([track.artist for track in tracks], [track.genre for track in tracks]):
        for tag, count in Counter(filter(None, tags)).most_common(1):
            if count > len(tracks) / 2:
                return tag
    return None


def name_from_sound(standing: dict[str, float]) -> str:
    """The two traits that stand out. `standing` is each one's mean rank in the library, 0 to 1."""
    striking = sorted(standing, key=lambda trait: -abs(standing[trait] - 0.5))[:2]
    return " and ".join(TRAITS[trait][standing[trait] > 0.5] for trait in striking)
