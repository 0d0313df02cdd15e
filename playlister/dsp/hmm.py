"""Hidden Markov models.

The functions share three arguments. `initial`, shape (states,), and `transitions`, shape
(from, to), are probabilities above zero. `log_emissions`, shape (frames, states), is the log
likelihood of each frame in each state. There is at least one frame.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from playlister.arrays import Floats, Ints

_LONGEST_RUN = 24


@dataclass(frozen=True)
class Posteriors:
    """What the frames say about the states.

    Attributes:
        states: Shape (frames, states), the probability of each state given every frame.
        moves: Shape (from, to), the expected number of each transition.
    """

    states: Floats
    moves: Floats
    log_likelihood: float


def viterbi(initial: Floats, transitions: Floats, log_emissions: Floats) -> Ints:
    """The likeliest sequence of states, shape (frames,)."""
    leaving = np.log(transitions)
    best = log_emissions.astype(np.float64)
    best[0] += np.log(initial)
    arriving, rows = np.ascontiguousarray(leaving.T), np.arange(0, leaving.size, len(leaving))
    for before, now in pairwise(best):
        # Quicker than a maximum along an axis, for a matrix this small.
        now += np.maximum.reduceat((arriving + before).ravel(), rows)
    # States mostly last, so the way back is taken a run at a time.
    path, frame = np.empty(len(best), int), len(best) - 1
    path[frame] = best[frame].argmax()
    while frame:
        first = max(frame - _LONGEST_RUN, 0)
        sources = (best[first:frame] + leaving[:, path[frame]]).argmax(axis=1)
        path[first:frame] = sources  # right as far back as the latest change of state
        changes = np.flatnonzero(sources != path[frame])
        frame = first + (changes[-1] if len(changes) else 0)
    return path


def sticky_viterbi(log_emissions: Floats, move: float) -> Ints:
    """`viterbi` where no state is favoured, and each change of state has probability `move`."""
    states = log_emissions.shape[1]
    transitions = move + (1 - states * move) * np.eye(states)
    return viterbi(np.full(states, 1 / states), transitions, log_emissions)


def forward(initial: Floats, transitions: Floats, log_emissions: Floats) -> Floats:
    """log P(frames up to t, state at t), shape (frames, states)."""
    alpha = log_emissions.astype(np.float64)
    alpha[0] += np.log(initial)
    for before, now in pairwise(alpha):
        now += _log_product(before, transitions)
    return alpha


def backward(transitions: Floats, log_emissions: Floats) -> Floats:
    """log P(frames after t | state at t), shape (frames, states)."""
    beta = np.zeros(log_emissions.shape)
    for t in range(len(beta) - 1, 0, -1):
        beta[t - 1] = _log_product(beta[t] + log_emissions[t], transitions.T)
    return beta


def posteriors(initial: Floats, transitions: Floats, log_emissions: Floats) -> Posteriors:
    """The expectation step of Baum-Welch."""
    alpha = forward(initial, transitions, log_emissions)
    beta = backward(transitions, log_emissions)
    before, after = softmax(alpha[:-1]), softmax((beta + log_emissions)[1:])
    totals = (before @ transitions * after).sum(axis=1, keepdims=True)
    moves = transitions * (before.T @ (after / totals))
    return Posteriors(softmax(alpha + beta), moves, float(np.logaddexp.reduce(alpha[-1])))


def softmax(logs: Floats) -> Floats:
    """Each row of log weights as probabilities."""
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    result: Floats = weights / weights.sum(axis=1, keepdims=True)
    return result


def _log_product(logs: Floats, matrix: Floats) -> Floats:
    peak = logs.max()
    result: Floats = peak + np.log(np.exp(logs - peak) @ matrix)
    return result
