"""A long time axis wrapped into rows, like the lines of a score."""

from itertools import pairwise

import numpy as np

_MAX_ROWS = 10


def row_spans(start: float, duration: float, *, seconds: float) -> list[tuple[float, float]]:
    """Equal spans of up to `seconds`, or of more if the page would grow too long."""
    rows = int(np.clip(np.ceil(duration / seconds - 0.05), 1, _MAX_ROWS))
    return list(pairwise(np.linspace(start, start + duration, rows + 1).tolist()))
