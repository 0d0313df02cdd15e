"""Ask for music by a word for its sound, such as "jazz" or "mellow"."""

from collections.abc import Sequence

import numpy as np

from playlister.arrays import Bools, Floats
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.projection import NEEDS_UPGRADE
from playlister.errors import LibraryError
from playlister.features.style.phrases import known_words
from playlister.features.style.words import WORDS

# A track fits well enough among this share of the library, or these few of a small one.
_WELL_FITTING_SHARE, _WELL_FITTING_LEAST = 0.02, 10
# What each deviation short of that costs, in typical squared distances.
_PULL = 0.25
_BESIDE_SEEDS = 0.5  # at full strength, the second track has already left any seed behind


def fits(catalogue: Catalogue, words: Sequence[str]) -> Floats:
    """How well each of the library's rows fits the worst of these words, in deviations.

    Shape (len(catalogue.ids),). A track that waits for its upgrade gets the lowest of the others.
    """
    columns = [list(WORDS).index(word) for word in known_words(words)]
    values: Floats = catalogue.word_fits[:, columns].min(axis=1)
    if np.isnan(values).all():
        raise LibraryError(NEEDS_UPGRADE)
    return np.where(np.isnan(values), np.nanmin(values), values)


def best_first(catalogue: Catalogue, words: Sequence[str], allowed: Bools) -> list[int]:
    """The allowed rows of the library, from the best fit to the worst."""
    rows = np.flatnonzero(allowed[: len(catalogue.ids)])
    order = np.lexsort((catalogue.facts["place"][rows], -fits(catalogue, words)[rows]))
    return list(rows[order].tolist())


def pull(catalogue: Catalogue, words: Sequence[str], *, beside_seeds: bool = False) -> Floats:
    """A cost for each row, to add to its squared distance: nothing for those that fit well."""
    values = fits(catalogue, words)
    well_fitting = max(_WELL_FITTING_LEAST, round(_WELL_FITTING_SHARE * len(values)))
    enough = np.sort(values)[-min(well_fitting, (len(values) + 1) // 2)]
    cost = np.zeros(len(catalogue.space), np.float32)
    cost[: len(values)] = (enough - values).clip(min=0) * _PULL * catalogue.space.typical_squared
    return cost * _BESIDE_SEEDS if beside_seeds else cost
