import numpy as np
import pytest
from audio_files import RATE, noise, sine

from playlister.dsp.cqt import cqt_batches
from playlister.dsp.filterbanks import midi_to_hz

HOP = 1024
HZ = midi_to_hz(24 + np.arange(7 * 36) / 3)


def cqt(*blocks):
    return np.concatenate(list(cqt_batches(blocks, RATE, HOP, HZ)))


@pytest.mark.parametrize("index", [10, 71, 72, 150, 251])
def test_a_sine_gives_its_amplitude_in_its_own_bin(index):
    middle = cqt(sine(HZ[index], 2, amplitude=0.5))[20]
    assert middle.argmax() == index
    assert middle.max() == pytest.approx(0.5, rel=0.01)


def test_bins_have_the_same_width_in_every_octave():
    low, high = (cqt(sine(HZ[index], 2))[20, index - 3 : index + 4] for index in (90, 234))
    np.testing.assert_allclose(low, high, atol=0.005)


@pytest.mark.parametrize("offset", [-450, 0, 450])
def test_a_click_anywhere_in_a_hop_shows_in_the_nearest_frame(offset):
    click = np.zeros(RATE, np.float32)
    click[10 * HOP + offset] = 1
    assert set(cqt(click).argmax(axis=0)) == {10}


def test_the_blocks_that_samples_arrive_in_make_no_difference():
    samples = noise(8)
    whole = cqt(samples)
    assert whole.shape == (len(samples) // HOP + 1, len(HZ))
    np.testing.assert_array_equal(cqt(*np.array_split(samples, 37)), whole)
