"""What the weights of the aspects come to, for each dimension and for the whole distance."""

from collections.abc import Mapping

import numpy as np

from playlister.arrays import Floats
from playlister.features.descriptor import FAMILIES
from playlister.similarity.measures import ASPECTS, STYLE

# With even weights, in a broad library. More costs artist matches, and less genre matches.
_STYLE_SHARE = 0.4


def dimension_weights(weights: Mapping[str, float]) -> Floats:
    """Each family counts as its weight says, however many dimensions it has."""
    return np.concatenate(
        [
            np.full(size, weights.get(member.aspect, 0) * member.weight / np.sqrt(size))
            for member in FAMILIES.values()
            for size in [len(member.family.dimensions)]
        ]
    )


def shares(weights: Mapping[str, float]) -> dict[str, float]:
    """Each of ASPECTS' part in a squared distance. They sum to 1."""
    parts = {aspect: weights.get(aspect, 0) ** 2 * _even_share(aspect) for aspect in ASPECTS}
    return {aspect: part / sum(parts.values()) for aspect, part in parts.items()}


def with_style(factors: Mapping[str, float]) -> dict[str, float]:
    """A factor for every aspect. Where style has none, it gets one that keeps its usual share."""
    others = {aspect: factors.get(aspect, 1.0) for aspect in ASPECTS if aspect != STYLE}
    power = sum(factor**2 * _even_share(aspect) for aspect, factor in others.items())
    return others | {STYLE: factors.get(STYLE, round((power / (1 - _STYLE_SHARE)) ** 0.5, 3))}


def _even_share(aspect: str) -> float:
    if aspect == STYLE:
        return _STYLE_SHARE
    own = sum(member.weight**2 for member in FAMILIES.values() if member.aspect == aspect)
    return (1 - _STYLE_SHARE) * own / sum(member.weight**2 for member in FAMILIES.values())
