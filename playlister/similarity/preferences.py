"""Learn which aspects of sound matter to a listener, from pairs that they liked or disliked."""

import numpy as np

from playlister.arrays import Bools, Floats

# The log-odds of a like fall by this much for each unit of squared distance, which runs to 4.
_STEEPNESS = 3
# The prior deviation of a log weight: a few judgements move it little, thirty move it far.
_PRIOR_DEVIATION = 0.7


def learn_weights(squared: Floats, liked: Bools, shares: Floats) -> Floats:
    """A factor for each aspect's weight, the largest being 1.

    A logistic model says that a pair is liked when its squared distance, a weighted mean over
    the aspects, is under a threshold. The most probable weights and threshold are found.

    Args:
        squared: Shape (pairs, aspects): the squared distance by each aspect alone.
        liked: Shape (pairs,).
        shares: Shape (aspects,): each aspect's part in the squared distance before learning.
    """
    from scipy.optimize import minimize

    usual = np.mean(squared @ shares) / shares.sum()
    sign = np.where(liked, 1, -1)

    def loss(parameters: Floats) -> float:
        shift, log_factors = parameters[0], parameters[1:]
        weights = shares * np.exp(2 * log_factors)
        log_odds = _STEEPNESS * (usual + shift - squared @ weights / weights.sum())
        prior = (shift**2 + np.sum((log_factors / _PRIOR_DEVIATION) ** 2)) / 2
        return float(np.logaddexp(0, -sign * log_odds).sum() + prior)

    log_factors = minimize(loss, np.zeros(1 + len(shares)), bounds=[(-5, 5)] * (1 + len(shares))).x[
        1:
    ]
    factors: Floats = np.exp(log_factors - log_factors.max())
    return factors
