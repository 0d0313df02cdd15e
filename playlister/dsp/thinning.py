"""Keep an even sample of a stream of unknown length, in bounded memory."""

import numpy as np

from playlister.arrays import Floats


class EvenSample:
    """Keeps every row until there are more than `runs` runs of `run_length` rows.

    From then on it keeps every second run, then every fourth, and so on. Runs stay whole, so
    rhythm and change can still be measured within them.
    """

    def __init__(self, run_length: int, runs: int) -> None:
        self._run_length, self._max_runs = run_length, runs
        self._runs: dict[int, list[Floats]] = {}
        self._stride = 1
        self._seen = 0
        self._marks: list[int] = []

    def add(self, rows: Floats) -> None:
        while len(rows):
            run, filled = divmod(self._seen, self._run_length)
            part, rows = rows[: self._run_length - filled], rows[self._run_length - filled :]
            self._seen += len(part)
            if run % self._stride == 0:
                self._runs.setdefault(run, []).append(part.copy())  # a view would keep the batch
            if len(self._runs) > self._max_runs:
                self._stride *= 2
                self._runs = {n: kept for n, kept in self._runs.items() if n % self._stride == 0}

    def mark_jump(self) -> None:
        """Say that the next row does not follow on from the last."""
        self._marks.append(self._seen)

    def joins(self) -> tuple[int, ...]:
        """The kept rows that do not follow on from the row before."""
        if self._stride > 1:
            return tuple(self._run_length * run for run in range(1, len(self._runs)))
        return tuple(sorted({mark for mark in self._marks if 0 < mark < self._seen}))

    def rows(self) -> Floats:
        """The kept rows, in order."""
        return np.concatenate([part for parts in self._runs.values() for part in parts])
