"""Shrink a stream of rows of unknown length to about as many as a plot has pixels."""

import numpy as np

from playlister.arrays import Floats


class PooledRows:
    """Keeps at most `limit` rows, each the mean of `stride` of those added, or their `peak`."""

    def __init__(self, limit: int = 2400, *, peak: bool = False) -> None:
        self._limit, self._peak = limit, peak
        self._merge: np.ufunc = np.maximum if peak else np.add
        self._groups: list[Floats] = []
        self.stride = 1
        self.count = 0

    def add(self, rows: Floats) -> None:
        while len(rows):
            filled = self.count % self.stride
            part, rows = rows[: self.stride - filled], rows[self.stride - filled :]
            merged = self._merge.reduce(part)
            self._groups.append(self._merge(self._groups.pop(), merged) if filled else merged)
            self.count += len(part)
            if len(self._groups) > self._limit:
                pairs = np.arange(0, len(self._groups), 2)
                self._groups = list(self._merge.reduceat(self._groups, pairs))
                self.stride *= 2

    def rows(self) -> Floats:
        """Shape (groups, columns). The last group may stand for fewer rows than the others."""
        groups = np.array(self._groups)
        sizes = np.minimum(self.stride, self.count - self.stride * np.arange(len(groups)))
        return groups if self._peak else groups / sizes[:, np.newaxis]
