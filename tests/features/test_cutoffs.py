"""A file that lacks its high frequencies is described as the music, and not as its encoding."""

import numpy as np
import pytest
import scipy.signal
from audio_files import RATE, noise, write_audio

from playlister.audio.decode import load
from playlister.features.cutoff.detection import cutoff, has_holes
from playlister.features.descriptor import DIMENSIONS, describe
from playlister.features.extractor import Extractor
from playlister.features.passage import thirds
from playlister.features.settings import AnalysisSettings
from playlister.features.style.network import embed
from playlister.features.style.patches import PATCHES, pooled_patches
from playlister.indexing.listening import summarise
from playlister.music.chords.track_harmony import track_harmony
from scripts.benchmarks.demo_music import compose


def frames_of(samples, **settings):
    extractor = Extractor(AnalysisSettings(**settings))
    extractor.push(samples.astype(np.float32))
    return extractor.finish()


def low_passed(samples, hz):
    spectrum = np.fft.rfft(samples)
    spectrum[np.fft.rfftfreq(len(samples), 1 / RATE) > hz] = 0
    return np.round(np.fft.irfft(spectrum, len(samples)) * 2**15) / 2**15


def as_it_stands(frames):
    return describe(thirds(frames, track_harmony(frames.pitch, frames.pitch_rate).chords))[0]


@pytest.fixture(scope="module")
def song():
    music = compose("rock", 1, 9)
    return music + noise(len(music) / RATE, amplitude=0.002)


@pytest.mark.parametrize("hz", [3400, 4000, 5500, 8000, 10000])
@pytest.mark.parametrize("gain", [1, 0.1])
def test_a_cutoff_is_found_where_it_is(song, hz, gain):
    padded = np.concatenate([np.zeros(RATE), low_passed(song * gain, hz)])
    assert cutoff(frames_of(padded)) == pytest.approx(hz, abs=200)


@pytest.mark.parametrize("name", ["a.wav", "a.mp3", "a.wma"])
def test_a_low_sample_rate_is_a_cutoff(song, tmp_path, name):
    path = write_audio(tmp_path / name, scipy.signal.resample_poly(song, 1, 2) / 2, RATE // 2)
    assert 4850 < cutoff(frames_of(load(path, RATE))) < 6500


def test_a_dull_recording_is_not_cut_off(song):
    dull = scipy.signal.lfilter(*scipy.signal.butter(2, 3000, fs=RATE), song)
    assert cutoff(frames_of(dull + noise(len(song) / RATE, amplitude=1e-4))) == np.inf


def test_high_bands_that_come_and_go_are_not_trusted(song):
    starved = np.concatenate([song[: 7 * RATE], low_passed(song, 8000)[7 * RATE :]])
    assert (has_holes(frames_of(song)), has_holes(frames_of(starved))) == (False, True)
    descriptor = dict(zip(DIMENSIONS, summarise(frames_of(starved), 9).descriptor, strict=True))
    assert np.isnan(descriptor["octave_shape.mean_peakiness_4800hz"])
    assert np.isfinite(descriptor["octave_shape.mean_peakiness_600hz"])


@pytest.mark.parametrize(("hz", "is_starved"), [(8000, True), (14000, False)])
def test_the_top_octave_may_come_and_go_at_a_high_sample_rate(hz, is_starved):
    whole = np.random.default_rng(0).normal(0, 0.1, 2 * RATE)
    samples = np.concatenate([whole, low_passed(whole, hz / 2)])  # played at twice RATE
    assert has_holes(frames_of(samples, sample_rate=2 * RATE)) == is_starved


def test_a_whole_track_keeps_the_descriptor_that_earlier_releases_gave_it(song):
    frames = frames_of(song)
    np.testing.assert_array_equal(summarise(frames, 9).descriptor, as_it_stands(frames))


@pytest.mark.parametrize("hz", [4000, 5500, 8000])
def test_a_cut_off_track_is_described_nearly_as_the_whole_one(song, hz):
    whole, cut = as_it_stands(frames_of(song)), frames_of(low_passed(song, hz))
    restored = summarise(cut, 9)
    error, unrestored = (np.nanstd(d - whole) for d in (restored.descriptor, as_it_stands(cut)))
    assert error < 0.7 * unrestored
    np.testing.assert_array_equal(restored.moments, cut.moments.ravel())  # the classic measure's


def test_a_cut_off_tracks_style_is_corrected_towards_the_whole_ones(song):
    whole, cut = summarise(frames_of(song), 9).style, frames_of(low_passed(song, 8000))
    uncorrected = embed(pooled_patches(cut, PATCHES, 7400)).mean(axis=0)
    error = np.linalg.norm(summarise(cut, 9).style - whole)
    assert error < 0.8 * np.linalg.norm(uncorrected - whole)


@pytest.mark.parametrize(("hz", "is_unknown"), [(5500, True), (8000, False)])
def test_more_is_unknown_of_a_track_that_is_cut_off_lower(song, hz, is_unknown):
    descriptor = summarise(frames_of(low_passed(song, hz)), 9).descriptor
    crossings = descriptor[["moments." in name and "zero_crossing" in name for name in DIMENSIONS]]
    assert set(np.isnan(crossings)) == {is_unknown}


def test_cutoffs_a_little_apart_give_one_descriptor(song):
    low, high = (summarise(frames_of(low_passed(song, hz)), 9) for hz in (5200, 6500))
    assert np.nanmean(np.abs(low.descriptor - high.descriptor)) < 0.02
    assert np.abs(low.style - high.style).mean() < 0.1
