"""Style says what kind of music a track is, so it counts for more wherever a mood must be kept."""

import numpy as np

from playlister.similarity.space import Space

STYLE_EMPHASIS = 8  # times its usual weight in a squared distance


def growth(space: Space) -> float:
    """How many times larger the emphasis makes a typical squared distance."""
    return 1 + (STYLE_EMPHASIS - 1) * space.style_share


def with_style_emphasis(space: Space) -> Space:
    """The same rows, with typical distances as large as before."""
    weights = np.ones(space.points.shape[1], np.float32)
    weights[len(weights) - space.style_axes :] = STYLE_EMPHASIS
    return Space(space.points * np.sqrt(weights / growth(space)), space.own_axis / growth(space))
