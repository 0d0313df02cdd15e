"""Cut a stream of samples into overlapping frames."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from playlister.arrays import Floats


class Framer:
    """Takes blocks of any length and gives batches of frames, shape (frames, size).

    Frame i covers samples [i * hop, i * hop + size). Batches hold `batch` frames, apart from
    the last, so results do not depend on how the samples arrived. They are read-only views.
    """

    def __init__(self, size: int, hop: int, *, batch: int = 128) -> None:
        self._size, self._hop = size, hop
        self._advance = batch * hop
        self._needed = max(self._advance, self._advance - hop + size)
        self._span = self._advance - hop + size
        self._pending: list[Floats] = []
        self._count = 0
        self._started = False

    def push(self, samples: Floats) -> Iterator[Floats]:
        """Yield the batches that these samples complete."""
        self._pending.append(samples)
        self._count += len(samples)
        if self._count < self._needed:
            return
        buffer = np.concatenate(self._pending)
        while len(buffer) >= self._needed:
            yield self._frames(buffer[: self._span])
            buffer = buffer[self._advance :]
        self._pending, self._count, self._started = [buffer], len(buffer), True

    def flush(self) -> Iterator[Floats]:
        """Yield the whole frames that are left, and start afresh.

        A signal shorter than one frame is padded with zeros to make one.
        """
        if self._count >= self._size or (self._count and not self._started):
            buffer = np.concatenate(self._pending)
            yield self._frames(np.pad(buffer, (0, max(0, self._size - len(buffer)))))
        self._pending, self._count, self._started = [], 0, False

    def _frames(self, samples: Floats) -> Floats:
        return sliding_window_view(samples, self._size)[:: self._hop]


def frame_batches(
    blocks: Iterable[Floats], size: int, hop: int, *, centred: bool = False, batch: int = 128
) -> Iterator[Floats]:
    """Yield a stream's frames in batches, shape (frames, size).

    With `centred`, both ends are padded with zeros so that frame i is centred on sample i * hop.
    """
    framer = Framer(size, hop, batch=batch)
    padding = np.zeros(size // 2 if centred else 0, np.float32)
    yield from framer.push(padding)
    for block in blocks:
        yield from framer.push(block)
    yield from framer.push(padding)
    yield from framer.flush()
