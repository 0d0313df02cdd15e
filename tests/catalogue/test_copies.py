"""A copy is known by its sound, even when its high frequencies are gone."""

import numpy as np
import pytest
import scipy.signal
from audio_files import RATE, write_audio

from playlister.features.cutoff.restoring import without_fragile
from playlister.features.descriptor import DIMENSIONS
from playlister.similarity import fingerprint
from scripts.benchmarks.demo_music import compose


@pytest.mark.parametrize("rate", [8000, 11025, 16000])
def test_a_copy_at_a_low_sample_rate_is_a_duplicate(library, no_workers, tmp_path, rate):
    samples = scipy.signal.resample_poly(compose("rock", 1, 10), rate, RATE)
    write_audio(tmp_path / "old" / "untitled.wav", 0.9 * samples, rate)
    library.index(tmp_path / "old")
    groups = [sorted(track.path.name for track in group) for group in library.duplicates()]
    assert groups == [["rock1.flac", "untitled.wav"]]


@pytest.mark.parametrize(
    ("gap", "cut_off", "is_copy"),
    [(0.06, [], True), (0.06, [0], False), (0.06, [1], False), (0.04, [0], True)],
)
def test_a_shared_title_allows_more_only_between_whole_files(gap, cut_off, is_copy):
    descriptors = np.outer([0, gap], np.ones(len(DIMENSIONS)))
    descriptors[cut_off] = without_fragile(descriptors, descriptors)[0][cut_off]
    first, second = fingerprint.of(descriptors)
    assert fingerprint.same_sound(first, second[None], np.array([True])).tolist() == [is_copy]
