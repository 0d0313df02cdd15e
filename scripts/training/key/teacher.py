"""S-KEY, Deezer's key network, run from a checkout of its authors' repository deezer/skey."""

import sys
from pathlib import Path

import nnAudio.features.vqt
import numpy as np
import scipy.signal
import torch
from torch import Tensor

from playlister.arrays import Floats

_HEARD_BINS = 84
_FIRST_MAJOR, _FIRST_MINOR = 9, 11  # its outputs start at A major and at B minor
# The checkpoint holds numpy numbers beside its tensors. Nothing else in it may be unpickled.
_NUMBERS = [
    (np._core.multiarray.scalar, "numpy.core.multiarray.scalar"),
    *(np.dtype, np.dtypes.Float32DType, np.dtypes.Float64DType),
]


class Teacher:
    def __init__(self, checkout: Path) -> None:
        sys.path.insert(0, str(checkout))
        from skey.key_detection import load_model_components

        with torch.serialization.safe_globals(_NUMBERS):
            saved = torch.load(checkout / "skey/models/skey.pt", "cpu", weights_only=True)
        self._spectrogram, network, _ = load_model_components(saved, torch.device("cpu"))
        self._network = network.to(memory_format=torch.channels_last)
        nnAudio.features.vqt.downsampling_by_2 = _halve_rate

    @torch.no_grad()
    def __call__(self, samples: Floats) -> Floats:
        """The probability of each of KEYS, shape (24,), from samples at 22,050 Hz."""
        scaled = torch.from_numpy(samples / (np.abs(samples).max() + 1e-9))
        heard = self._spectrogram(scaled[None, None])[:, :, :_HEARD_BINS]
        major, minor = self._network(heard).numpy().reshape(2, 12)
        return np.concatenate([np.roll(major, _FIRST_MAJOR), np.roll(minor, _FIRST_MINOR)])


def _halve_rate(signal: Tensor, kernel: Tensor) -> Tensor:
    """What nnAudio does, but by FFT. Its own convolution takes nine tenths of the time."""
    taps = kernel.numpy().ravel()
    padded = np.pad(signal.numpy().ravel(), (len(taps) - 1) // 2)
    halved = scipy.signal.oaconvolve(padded, taps[::-1], "valid")[::2]
    return torch.from_numpy(halved.copy())[None, None]
