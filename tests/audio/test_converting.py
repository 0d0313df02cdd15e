import io
import wave

import numpy as np
import pytest
from audio_files import RATE, noise, sine, write_audio

from playlister.audio.converting import ConvertedTrack
from playlister.errors import AudioError

STEREO = np.stack([noise(6), noise(6, seed=1)])


def played(track):
    """The rate, and samples of shape (channels, n), as a WAV reader finds them."""
    with track, wave.open(io.BytesIO(track.read())) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2")
        return file.getframerate(), samples.reshape(-1, file.getnchannels()).T / 32768


@pytest.mark.parametrize(
    ("name", "codec"), [("a.m4a", "alac"), ("a.aiff", None), ("a.wv", None), ("a.flac", None)]
)
def test_a_span_of_a_lossless_file_is_exact(tmp_path, name, codec):
    path = write_audio(tmp_path / name, STEREO, codec=codec)
    rate, samples = played(ConvertedTrack(path, 3.5, 2))
    assert rate == RATE
    span = STEREO[:, round(3.5 * RATE) : round(5.5 * RATE)]
    np.testing.assert_allclose(samples, span, atol=2**-8)  # the WavPack file has only 8 bits


@pytest.mark.parametrize("position", [0, 10, 44, 45, 400_002, 529_000])
def test_any_range_of_bytes_is_that_part_of_the_whole(tmp_path, position):
    with ConvertedTrack(write_audio(tmp_path / "a.wv", STEREO), 0, 6) as track:
        whole = track.read()
        track.seek(position)
        assert track.read(5000) == whole[position : position + 5000]
        assert len(whole) == track.size == 44 + 4 * 6 * RATE


@pytest.mark.parametrize("suffix", [".wma", ".mp3", ".opus"])
def test_a_jump_in_a_lossy_file_lands_on_time(tmp_path, suffix):
    path = write_audio(tmp_path / f"a{suffix}", np.concatenate([np.zeros(5 * RATE), sine(440)]))
    onsets = []
    for start in (0, 4):
        rate, (samples,) = played(ConvertedTrack(path, start, 6 - start))
        onsets.append(start + np.argmax(np.abs(samples) > 0.2) / rate)
    assert onsets[0] == pytest.approx(5, abs=0.06)
    assert onsets[1] == pytest.approx(5, abs=0.06)


def test_surround_at_a_high_rate_becomes_stereo_at_a_usual_one(tmp_path):
    path = write_audio(tmp_path / "a.flac", [sine(1000, 1, 96000)] * 6, 96000)
    rate, samples = played(ConvertedTrack(path, 0, 1))
    assert (rate, samples.shape) == (48000, (2, 48000))
    assert np.abs(np.fft.rfft(samples[0])).argmax() == 1000


def test_lost_audio_is_silence_and_a_day_still_fits_a_wav(tmp_path):
    path = write_audio(tmp_path / "a.aiff", sine(440))
    _, (samples,) = played(ConvertedTrack(path, 0, 2))
    assert samples[:RATE].max() > 0.4
    assert samples[RATE:].tolist() == [0] * RATE
    with ConvertedTrack(write_audio(tmp_path / "b.aiff", STEREO), 0, 24 * 3600) as day:
        assert day.read(4) == b"RIFF"
        assert day.size < 2**32


def test_what_is_not_audio_is_refused(tmp_path):
    (path := tmp_path / "a.aiff").write_text("a letter")
    with pytest.raises(AudioError, match="not audio"):
        ConvertedTrack(path, 0, 1)
