"""Non-negative matrix factorisation against fixed templates."""

import numpy as np

from playlister.arrays import Floats

# Keeps quotients finite, and weights clear of the subnormal floats that are slow to multiply.
_TINY = np.float32(1e-12)
_CACHED_FRAMES = 256


def fit_activations(spectra: Floats, templates: Floats, *, iterations: int) -> Floats:
    """Weights H >= 0, shape (frames, k), such that `H @ templates` approximates `spectra`.

    `spectra` has shape (frames, bins) and `templates` (k, bins). Each iteration is a
    multiplicative update, which never raises the Kullback-Leibler divergence.
    """
    averaging = np.ascontiguousarray((templates / templates.sum(axis=1, keepdims=True)).T)
    activations: Floats = spectra @ averaging
    # Frames are independent, so they are fitted in batches that stay in the processor's cache.
    for first in range(0, len(spectra), _CACHED_FRAMES):
        batch = slice(first, first + _CACHED_FRAMES)
        target, weights = spectra[batch], activations[batch]
        for _ in range(iterations):
            weights += _TINY
            model = weights @ templates
            model += _TINY
            weights *= np.divide(target, model, out=model) @ averaging
    return activations
