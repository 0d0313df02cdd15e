"""The short-time Fourier transform."""

from collections.abc import Iterable, Iterator

import numpy as np
import scipy.fft

from playlister.arrays import Floats
from playlister.dsp.framing import frame_batches
from playlister.dsp.windows import make_window


def magnitudes(frames: Floats, window: Floats, *, bins: int | None = None) -> Floats:
    """Unscaled magnitude spectra, shape (frames, size // 2 + 1), or only the lowest `bins`."""
    result: Floats = np.abs(scipy.fft.rfft(frames * window, overwrite_x=True)[:, :bins])
    return result


def spectrogram_batches(
    blocks: Iterable[Floats], size: int, hop: int, *, window: str = "hann"
) -> Iterator[Floats]:
    """Yield a stream's magnitude spectra in batches. Frame i is centred on sample i * hop."""
    taper = make_window(window, size)
    for frames in frame_batches(blocks, size, hop, centred=True):
        yield magnitudes(frames, taper)
