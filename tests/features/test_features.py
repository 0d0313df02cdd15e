import csv

import numpy as np
import pytest
import scipy.signal
import scipy.stats
from audio_files import RATE, noise, sine, write_audio

from playlister.dsp.framing import frame_batches
from playlister.dsp.moments import MOMENTS, RunningMoments
from playlister.dsp.thinning import EvenSample
from playlister.dsp.windows import make_window
from playlister.features.extractor import Extractor
from playlister.features.frame import FRAME_FEATURES
from playlister.features.settings import AnalysisSettings

BIN_HZ = RATE / 1024


def extract(samples, block=None, **settings):
    extractor = Extractor(AnalysisSettings(**settings))
    for start in range(0, len(samples), block or len(samples)):
        extractor.push(samples[start : start + (block or len(samples))])
    return extractor.finish()


def means(samples, **settings):
    return dict(zip(FRAME_FEATURES, extract(samples, **settings).moments[:, 0], strict=True))


def by_the_book(s):
    """The definitions, one frame at a time in float64."""
    m = np.abs(np.fft.rfft(s * np.hanning(len(s))))
    f = np.fft.rfftfreq(len(s), 1 / RATE)
    centroid = np.average(f, weights=m**2)
    level = 20 * np.log10(m)
    second, third = (np.average((f - centroid) ** k, weights=m) for k in (2, 3))
    return {
        "zero_crossing_rate": np.sum(s[1:] * s[:-1] < 0) / len(s),
        "autocorrelation": np.sum(s[1:] * s[:-1]) / len(s),
        "rms": np.sqrt(np.mean(s**2)),
        "peak_amplitude": np.abs(s).max(),
        "spectral_centroid": centroid,
        "spectral_spread": np.average(np.abs(f - centroid), weights=m),
        "spectral_smoothness": np.abs(
            level[1:-1] - np.convolve(level, [1 / 3] * 3, "valid")
        ).mean(),
        "spectral_asymmetry": third / second**1.5,
        "spectral_slope": np.polyfit(f, m, 1)[0],
        "band_energy_ratio": np.sum(m[f < 2000] ** 2) / np.sum(m**2),
    }


@pytest.mark.parametrize("name", FRAME_FEATURES)
def test_feature_matches_its_definition(name):
    samples = sine(440, 0.5) + sine(3000, 0.5, amplitude=0.2) + noise(0.5, amplitude=0.02)
    found = extract(samples).features[:, FRAME_FEATURES.index(name)]
    starts = range(0, len(samples) - 1023, 512)
    expected = [by_the_book(samples[i : i + 1024].astype(float))[name] for i in starts]
    assert found == pytest.approx(expected, rel=1e-3)


def test_sine_has_known_features():
    hz = 40 * BIN_HZ
    found = means(sine(hz))
    assert found["zero_crossing_rate"] == pytest.approx(2 * hz / RATE, rel=0.02)
    assert found["autocorrelation"] == pytest.approx(np.cos(2 * np.pi * hz / RATE) / 8, rel=0.01)
    assert found["rms"] == pytest.approx(0.5 / np.sqrt(2), rel=1e-3)
    assert found["peak_amplitude"] == pytest.approx(0.5, rel=1e-3)
    assert found["spectral_centroid"] == pytest.approx(hz, rel=1e-3)
    assert found["spectral_spread"] == pytest.approx(BIN_HZ / 2, rel=0.05)  # Hann: 1/4, 1/2, 1/4
    assert found["band_energy_ratio"] == pytest.approx(1)
    assert found["spectral_slope"] < 0 < means(sine(9000))["spectral_slope"]


def test_white_noise_has_known_features():
    found = means(noise(10))
    assert found["zero_crossing_rate"] == pytest.approx(0.5, rel=0.01)
    assert found["spectral_centroid"] == pytest.approx(RATE / 4, rel=0.01)
    assert found["spectral_spread"] == pytest.approx(RATE / 8, rel=0.01)
    assert found["spectral_asymmetry"] == pytest.approx(0, abs=0.02)
    assert found["band_energy_ratio"] == pytest.approx(2000 / (RATE / 2), rel=0.02)


def test_asymmetry_leans_towards_the_weaker_tone():
    assert means(sine(1000) + sine(6000, amplitude=0.05))["spectral_asymmetry"] > 1
    assert means(sine(6000) + sine(1000, amplitude=0.05))["spectral_asymmetry"] < -1


def test_an_impulse_is_perfectly_smooth():
    impulse = np.zeros(1024, np.float32)
    impulse[500] = 1
    assert means(impulse)["spectral_smoothness"] == pytest.approx(0, abs=1e-3)


def test_silence_gives_zeros():
    assert not extract(np.zeros(RATE, np.float32)).moments.any()


@pytest.mark.parametrize(("rate", "size"), [(8000, 256), (8000, 8192), (48000, 256), (44100, 4096)])
def test_units_do_not_depend_on_settings(rate, size):
    found = means(sine(1500, 2, rate), sample_rate=rate, frame_size=size, hop_size=size // 2)
    assert found["spectral_centroid"] == pytest.approx(1500, rel=0.01)


@pytest.mark.parametrize("block", [100, 1023, 70000])
def test_block_size_changes_nothing(block):
    samples = noise(26) * sine(1, 26)
    for name, whole in vars(extract(samples)).items():
        assert np.array_equal(vars(extract(samples, block))[name], whole), name


def test_moments_match_scipy():
    rows = np.random.default_rng(0).gamma(2, size=(5000, 3)) * [1e-6, 1, 1] + [0, 0, 1e5]
    running = RunningMoments(3)
    for batch in np.array_split(rows, 40):
        running.add(batch)
    skewness, kurtosis = scipy.stats.skew(rows), scipy.stats.kurtosis(rows, fisher=False)
    expected = np.stack([rows.mean(0), rows.var(0), rows.std(0), skewness, kurtosis], axis=1)
    np.testing.assert_allclose(running.result(), expected, rtol=1e-7)


def test_a_constant_has_finite_moments():
    running = RunningMoments(1)
    running.add(np.full((7, 1), 0.1))
    assert running.result()[0] == pytest.approx([0.1, 0, 0, 0, 0])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hann", np.hanning(256)),
        ("hamming", np.hamming(256)),
        ("bartlett", scipy.signal.windows.triang(256)),
        ("welch", 1 - np.linspace(-1, 1, 256) ** 2),
        ("sine", np.sqrt(np.hanning(256))),
        ("rectangular", np.ones(256)),
        ((0, 1, 0), np.bartlett(256)),
    ],
)
def test_windows(name, expected):
    np.testing.assert_allclose(make_window(name, 256), expected, atol=1e-6)


@pytest.mark.parametrize(("size", "hop"), [(8, 4), (8, 8), (8, 3), (4, 6)])
def test_frames_start_at_every_hop(size, hop):
    blocks = np.array_split(np.arange(1000, dtype=np.float32), 37)
    frames = np.concatenate(list(frame_batches(blocks, size, hop, batch=5)))
    assert frames.tolist() == [list(range(i, i + size)) for i in range(0, 1001 - size, hop)]


def test_a_long_stream_is_thinned_to_even_whole_runs():
    sample = EvenSample(run_length=2, runs=4)
    for rows in np.array_split(np.arange(30.0), 7):
        sample.add(rows)
    assert sample.rows().tolist() == [0, 1, 8, 9, 16, 17, 24, 25]


def test_features_command_agrees_with_its_frames(cli, tmp_path):
    song = write_audio(tmp_path / "song.flac", noise(2) + sine(440, 2))
    moments = cli("features", song, "--json", "--frames", tmp_path / "frames.csv").json
    with (tmp_path / "frames.csv").open() as file:
        frames = list(csv.DictReader(file))
    assert float(frames[1]["time"]) == pytest.approx(512 / RATE)
    for name in FRAME_FEATURES:
        assert tuple(moments[name]) == MOMENTS
        assert moments[name]["std"] == pytest.approx(np.std([float(f[name]) for f in frames]), 1e-4)


def test_features_command_never_writes_over_the_music(cli, tmp_path):
    song = write_audio(tmp_path / "song.flac", noise())
    before = song.read_bytes()
    assert cli("features", song, "--frames", song).status == 1
    assert song.read_bytes() == before
