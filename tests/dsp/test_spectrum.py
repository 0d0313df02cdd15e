import numpy as np
import scipy.fft
from audio_files import noise

from playlister.dsp.spectrum import autocorrelations, fast_size, magnitudes


def test_magnitudes_are_scipys_in_single_precision():
    frames, window = noise()[:3000].reshape(3, -1), np.hanning(1000).astype(np.float32)
    found = magnitudes(frames, window)
    assert found.dtype == np.float32
    np.testing.assert_allclose(found, np.abs(scipy.fft.rfft(frames * window)), atol=1e-5)


def test_autocorrelations_do_not_wrap_round():
    np.testing.assert_allclose(autocorrelations(np.array([[1.0, 2, 3]]))[0, :3], [14, 8, 3])


def test_fast_sizes_are_scipys():
    sizes = range(1, 5000, 7)
    assert [fast_size(n) for n in sizes] == [scipy.fft.next_fast_len(n, real=True) for n in sizes]
