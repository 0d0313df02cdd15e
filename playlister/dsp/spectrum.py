"""The short-time Fourier transform."""

from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.framing import frame_batches
from playlister.dsp.windows import make_window


def magnitudes(frames: Floats, window: Floats, *, bins: int | None = None) -> Floats:
    """Unscaled magnitude spectra, shape (..., size // 2 + 1), or only the lowest `bins`."""
    # numpy's FFT is scipy's, without a quarter of a second of imports in every worker. It keeps
    # to single precision only when asked to scale, which the window undoes.
    spectra = np.fft.rfft(frames * (window * len(window)), norm="forward")
    result: Floats = np.abs(spectra[..., :bins])
    return result


def autocorrelations(rows: Floats) -> Floats:
    """Each row's products with itself, summed, at lags from 0; twice as long as the row."""
    size = 2 * rows.shape[-1]
    spectra = np.abs(np.fft.rfft(rows, size, norm="forward")) * size
    result: Floats = np.fft.irfft(spectra * spectra)
    return result


def fast_size(at_least: int) -> int:
    """The next size with no prime factor above 5, which the FFT is quickest at."""
    return next(size for size in count(at_least) if 30 ** size.bit_length() % size == 0)


def spectrogram_batches(
    blocks: Iterable[Floats], size: int, hop: int, *, window: str = "hann"
) -> Iterator[Floats]:
    """Yield a stream's magnitude spectra in batches. Frame i is centred on sample i * hop."""
    taper = make_window(window, size)
    for frames in frame_batches(blocks, size, hop, centred=True):
        yield magnitudes(frames, taper)
