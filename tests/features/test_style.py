import numpy as np
import pytest
import scipy.signal
from audio_files import RATE, noise, sine

from playlister import PlaylisterError
from playlister.features.extractor import Extractor
from playlister.features.settings import AnalysisSettings
from playlister.features.style import genres, network, words
from playlister.indexing.listening import summarise
from scripts.benchmarks.demo_music import compose


def style_of(samples, **settings):
    chosen = AnalysisSettings(**settings)
    extractor = Extractor(chosen)
    extractor.push(scipy.signal.resample_poly(samples, chosen.sample_rate, RATE).astype("f"))
    return summarise(extractor.finish(), len(samples) / RATE).style


@pytest.fixture(scope="module")
def rock():
    return compose("rock", 1, 12)


@pytest.fixture(scope="module")
def gap(rock):
    """How far one style lies from another."""
    return np.linalg.norm(style_of(rock) - style_of(compose("piano", 1, 12)))


def test_gain_and_silence_do_not_move_a_style(rock, gap):
    padded = np.concatenate([np.zeros(512 * 400), rock / 10, np.zeros(5 * RATE)])
    assert np.linalg.norm(style_of(padded) - style_of(rock)) < 0.05 * gap


@pytest.mark.parametrize(
    "settings",
    [
        {"sample_rate": 16000, "frame_size": 256, "hop_size": 128},
        {"sample_rate": 44100, "frame_size": 4096, "hop_size": 1024},
        {"window": "rectangular"},
    ],
)
def test_the_analysis_settings_do_not_move_a_style(rock, gap, settings):
    assert np.linalg.norm(style_of(rock, **settings) - style_of(rock)) < 0.15 * gap


@pytest.mark.parametrize("samples", [np.zeros(RATE), np.ones(RATE), sine(440, 0.5), noise(0.5)])
@pytest.mark.parametrize("rate", [8000, RATE])
def test_any_signal_has_a_style_that_can_be_stored(samples, rate):
    assert np.isfinite(style_of(samples, sample_rate=rate).astype(np.float16)).all()


@pytest.mark.parametrize("number", range(len(network.SLIDING)))
def test_a_sliding_filter_keeps_its_greatest_response_over_frequency(number):
    shape, filters = network.SLIDING[number], network.stored_weights()[f"sliding{number}"]
    patch = np.random.default_rng(0).normal(size=(network.PATCH_FRAMES, 96)).astype("f")
    kernel = filters[:, 0].reshape(shape.bands, shape.frames).T
    responses = scipy.signal.correlate2d(np.pad(patch, (shape.padding, (0, 0))), kernel, "valid")
    expected = responses[:: network.FRAMES_PER_STEP, :: shape.stride].max(axis=1)
    found = network._slide(patch[np.newaxis], number)[0, :, 0]
    np.testing.assert_allclose(found, expected, atol=1e-3)


def test_the_weights_stay_under_two_megabytes():
    files = network.WEIGHTS_FILE, words.TAGS_FILE, genres.HEAD_FILE
    assert sum(file.stat().st_size for file in files) < 2e6


def test_words_tell_a_drum_machine_from_a_piano():
    techno, piano = (
        dict(zip(words.WORDS, words.fits(style_of(compose(name, 1, 12))), strict=True))
        for name in ("techno", "piano")
    )
    assert techno["electronic"] > piano["electronic"]
    assert piano["mellow"] > techno["mellow"]


@pytest.mark.parametrize("text", ["hip-hop", "Hip Hop", "HIPHOP", " rap "])
def test_a_word_is_known_however_it_is_spelt(text):
    assert words.known_word(text) == "hip-hop"


def test_an_unknown_word_lists_the_known_ones():
    with pytest.raises(PlaylisterError, match=r"'polka' is not a sound.* jazz, latin, mellow"):
        words.known_word("polka")
