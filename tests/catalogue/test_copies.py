"""A copy is known by its sound, even when its high frequencies are gone."""

import pytest
import scipy.signal
from audio_files import RATE, write_audio

from scripts.benchmarks.demo_music import compose


@pytest.mark.parametrize("rate", [8000, 11025, 16000])
def test_a_copy_at_a_low_sample_rate_is_a_duplicate(library, no_workers, tmp_path, rate):
    samples = scipy.signal.resample_poly(compose("rock", 1, 10), rate, RATE)
    write_audio(tmp_path / "old" / "untitled.wav", 0.9 * samples, rate)
    library.index(tmp_path / "old")
    groups = [sorted(track.path.name for track in group) for group in library.duplicates()]
    assert groups == [["rock1.flac", "untitled.wav"]]
