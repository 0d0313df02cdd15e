"""Learn which aspects of sound matter to a listener, from pairs that they liked or disliked."""

import numpy as np

from playlister.arrays import Bools, Floats

# The log-odds of a like fall by this much for each unit of squared distance, which runs to 4.
_STEEPNESS = 3
# The prior deviation of a log weight: a few judgements move it little, thirty move it far.
_PRIOR_DEVIATION = 0.7
_STEPS = 100


def learn_weights(squared: Floats, liked: Bools, shares: Floats) -> Floats:
    """A factor for each aspect's weight, the largest being 1.

    A logistic model says that a pair is liked when its squared distance, a weighted mean over
    the aspects, is under a threshold. The most probable weights and threshold are found.

    Args:
        squared: Shape (pairs, aspects): the squared distance by each aspect alone.
        liked: Shape (pairs,).
        shares: Shape (aspects,): each aspect's part in the squared distance before learning.
    """
    usual = np.mean(squared @ shares) / shares.sum()
    precisions = np.array([1, *[_PRIOR_DEVIATION**-2] * len(shares)])
    parameters = np.zeros(1 + len(shares))  # the threshold's shift, then the log of each factor
    # Gauss-Newton, in half steps. Importing scipy's optimiser would take longer than a query.
    for _ in range(_STEPS):
        weights = shares * np.exp(2 * parameters[1:])
        weights /= weights.sum()
        mean = squared @ weights
        chance = 0.5 + 0.5 * np.tanh(_STEEPNESS * (usual + parameters[0] - mean) / 2)
        slopes = _STEEPNESS * np.column_stack(
            [np.ones(len(mean)), 2 * weights * (mean[:, np.newaxis] - squared)]
        )
        gradient = slopes.T @ (chance - liked) + precisions * parameters
        curvature = (slopes.T * chance * (1 - chance)) @ slopes + np.diag(precisions)
        parameters -= (np.linalg.solve(curvature, gradient) / 2).clip(-0.25, 0.25)
    factors: Floats = np.exp(parameters[1:] - parameters[1:].max())
    return factors
