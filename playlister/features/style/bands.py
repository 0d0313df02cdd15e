"""The mel spectrogram that the style network reads, whatever the analysis settings are."""

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.filterbanks import Banded, bin_frequencies, slaney_edges, triangular_bank
from playlister.dsp.spectrum import fast_size, magnitudes
from playlister.dsp.windows import make_window

BANDS = 96
# The network learnt from the default frames. At another rate they keep their length in seconds.
RATE, FRAME_SIZE = 22050, 1024
LOUDNESS = 0.14  # the RMS to which a track is brought: that of a typical pop record

_HIGHEST_HZ = 8000
_KNEE = 4e-10  # the power under which levels turn from logarithmic to linear, as the teacher's do


class StyleBands:
    """Power in BANDS mel bands, from Hann frames of `size` samples that lie `hop` apart.

    The scale is a density, so the same sound gives the same values at any sample rate.
    """

    def __init__(self, rate: int) -> None:
        self.hop = round(FRAME_SIZE / 2 * rate / RATE)
        self.size = fast_size(2 * self.hop)
        self._window = make_window("hann", self.size)
        edges = slaney_edges(BANDS, _HIGHEST_HZ)
        bank = triangular_bank(bin_frequencies(self.size, rate), edges)
        per_hz = 2 / (edges[2:] - edges[:-2])
        self._bank = Banded(np.asarray(bank * per_hz / self.size**2, np.float32), block=16)

    def __call__(self, frames: Floats) -> Floats:
        """Shape (frames, BANDS)."""
        return self.of_power(np.square(magnitudes(frames, self._window)))

    def of_power(self, power: Floats) -> Floats:
        """The same, from the power spectra of such frames."""
        return self._bank(power)


def levels(bands: Floats) -> Floats:
    """Band powers of audio at LOUDNESS, as the network takes them: about -1 to 1."""
    result: Floats = np.log10(bands / np.float32(_KNEE) + 1) / 2 - 1
    return result


def below(bands: Floats, limit: float) -> Floats:
    """The same bands, with those that reach above `limit` Hz emptied."""
    result: Floats = bands * (slaney_edges(BANDS, _HIGHEST_HZ)[2:] <= limit)
    return result
