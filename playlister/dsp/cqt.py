"""The constant-Q transform: a spectrogram whose windows all hold the same number of cycles."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from playlister.arrays import Floats
from playlister.dsp.framing import frame_batches


def cqt_batches(
    blocks: Iterable[Floats], rate: int, hop: int, frequencies: Floats, *, longest: float = 0.6
) -> Iterator[Floats]:
    """Yield a stream's constant-Q magnitudes in batches, shape (frames, len(frequencies)).

    Frame i is centred on sample i * hop. A full-scale sine at a bin's frequency gives 1.

    Args:
        frequencies: In Hz, rising by a constant ratio, which sets Q; all below `rate` / 2.
        longest: The longest window in seconds. Bins that would need more are wider instead,
            so that bass notes are not smeared in time.
    """
    octaves = _octaves(tuple(frequencies / rate), hop, longest * rate)
    size = max(octave.span for octave in octaves)
    for frames in frame_batches(blocks, size, hop, centred=True):
        yield np.hstack([octave.magnitudes(frames) for octave in octaves])


class _Octave:
    """Hann-windowed sinusoids of similar length, applied as one matrix product.

    Windows shorter than the hop would miss what lies between frames, so they are applied
    several times across it and their power is averaged.
    """

    def __init__(self, cycles_per_sample: Floats, lengths: Floats, hop: int) -> None:
        self._size = 2 * int(lengths.max() / 2) + 2
        self._repeats = int(np.ceil(2 * hop / lengths.min()))
        self._step = 2 * max(1, round(hop / self._repeats / 2))
        self.span = self._size + (self._repeats - 1) * self._step

        offsets = np.arange(self._size)[:, np.newaxis] - self._size // 2
        windows = np.cos(np.pi * (offsets / lengths).clip(-0.5, 0.5)) ** 2
        kernels = (
            2 * windows / windows.sum(axis=0) * np.exp(2j * np.pi * offsets * cycles_per_sample)
        )
        self._kernels = kernels.astype(np.complex64).view(np.float32)

    def magnitudes(self, frames: Floats) -> Floats:
        start = (frames.shape[1] - self.span) // 2
        middles = frames[:, start : start + self.span]
        pieces = sliding_window_view(middles, self._size, axis=1)[:, :: self._step]
        products = np.ascontiguousarray(pieces, np.float32).reshape(-1, self._size) @ self._kernels
        power = np.abs(products.view(np.complex64)) ** 2
        result: Floats = np.sqrt(power.reshape(len(frames), self._repeats, -1).mean(axis=1))
        return result


@lru_cache(maxsize=2)
def _octaves(cycles_per_sample: tuple[float, ...], hop: int, longest: float) -> list[_Octave]:
    """Kept, since making the kernels takes as long as transforming half a minute."""
    cycles = np.array(cycles_per_sample)
    ratio = cycles[1] / cycles[0]
    lengths = np.minimum(1 / (cycles * (ratio - 1)), longest)
    bins = round(1 / np.log2(ratio))
    return [
        _Octave(cycles[low : low + bins], lengths[low : low + bins], hop)
        for low in range(0, len(cycles), bins)
    ]
