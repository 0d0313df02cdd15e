"""Dynamic time warping."""

from collections.abc import Sequence

import numpy as np

from playlister.arrays import Floats


def warping_costs(query: Floats, others: Sequence[Floats], *, penalty: float = 0) -> Floats:
    """The cost of the best warping of `query`, shape (n, d), onto each of `others`, (m, d).

    Two frames cost half their squared distance, which for unit vectors is the cosine distance.
    A diagonal step counts twice, so every path is n + m long, and its cost is divided by that.
    Other steps pay `penalty` too. All of `others` are warped at once, padded to the longest.
    """
    lengths = np.array([len(other) for other in others])
    padded = np.zeros((len(others), lengths.max(), query.shape[1]), np.float32)
    for row, other in zip(padded, others, strict=True):
        row[: len(other)] = other
    half_norms = (padded**2).sum(axis=2) / 2

    # One row of the table of cumulative costs for each of `others`, after a column for the start.
    totals = np.full((len(others), lengths.max() + 1), np.inf)
    totals[:, 0] = 0
    for frame in query.astype(np.float32):
        costs = np.maximum(half_norms + frame @ frame / 2 - padded @ frame, 0)
        arrivals = np.minimum(totals[:, :-1] + 2 * costs, totals[:, 1:] + costs + penalty)
        # Steps along the row depend on each other, but a running minimum takes them together.
        along = np.cumsum(costs + penalty, axis=1, dtype=np.float64)
        totals[:, 1:] = along + np.minimum.accumulate(arrivals - along, axis=1)
        totals[:, 0] = np.inf
    result: Floats = totals[np.arange(len(others)), lengths] / (len(query) + lengths)
    return result


def pairwise_costs(series: Sequence[Floats], *, penalty: float = 0) -> Floats:
    """The symmetric matrix of `warping_costs` between all of `series`."""
    costs = np.zeros((len(series), len(series)))
    order = np.argsort([len(one) for one in series])  # meeting only shorter ones saves padding
    for rank in range(1, len(order)):
        shorter = [series[index] for index in order[:rank]]
        costs[order[rank], order[:rank]] = warping_costs(
            series[order[rank]], shorter, penalty=penalty
        )
    return costs + costs.T
