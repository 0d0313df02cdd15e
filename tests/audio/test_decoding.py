import os
import struct
from pathlib import Path

import av
import numpy as np
import pytest
import soundfile
from audio_files import RATE, noise, sine, write_audio
from mutagen.apev2 import APEv2
from mutagen.id3 import APIC, ID3, TIT2

from playlister.audio import decode, mono
from playlister.audio import probe as survey
from playlister.audio.decode import Decoder, load
from playlister.audio.halving import halved
from playlister.errors import AudioError


def heard(path):
    """The seconds that decode, and the warning."""
    decoder = Decoder(path, RATE)
    return sum(map(len, decoder.blocks())) / RATE, decoder.warning


def peak_hz(samples):
    return np.abs(np.fft.rfft(samples)).argmax() * RATE / len(samples)


@pytest.mark.parametrize(
    "suffix", [".wav", ".flac", ".mp3", ".opus", ".m4a", ".mka", ".webm", ".wma", ".wv", ".aiff"]
)
def test_every_format_gives_the_same_mono_sound(tmp_path, suffix):
    tone = sine(440, 2, 44100)
    path = write_audio(tmp_path / f"a{suffix}", [tone, tone], 44100)
    samples = load(path, RATE)
    assert samples.dtype == np.float32
    assert heard(path) == (pytest.approx(2, abs=0.1), None)
    assert peak_hz(samples) == pytest.approx(440, abs=1)
    assert samples[RATE // 2 : RATE].std() == pytest.approx(0.5 / np.sqrt(2), rel=0.06)


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "FLOAT", "DOUBLE"])
@pytest.mark.parametrize("channels", [1, 2, 6, 10])
def test_downmix_has_a_gain_of_one(tmp_path, subtype, channels):
    soundfile.write(tmp_path / "a.wav", np.tile(sine(440), (channels, 1)).T, RATE, subtype)
    np.testing.assert_allclose(load(tmp_path / "a.wav", RATE), sine(440), atol=0.01)


@pytest.mark.parametrize("length", [1, 63, 64, 129, 4095, 4096, 28672, 30001])
def test_halving_matches_ffmpeg_whatever_the_blocks(length):
    samples = noise(1, 44100)[:length]
    found = np.concatenate(list(halved(np.array_split(samples, 7))))
    assert len(found) == (length + 1) // 2
    np.testing.assert_allclose(found, np.concatenate(list(halved([samples]))), atol=1e-6)
    if length > 30000:
        expected = np.concatenate(list(mono._resampled([samples], 44100, RATE)))
        np.testing.assert_allclose(found[20:14900], expected[20:14900], atol=2e-3)


def test_the_length_of_vorbis_is_known_without_decoding(tmp_path):
    clicks = noise(20) * (np.arange(20 * RATE) % 3000 < 50)  # so that the block size keeps changing
    soundfile.write(tmp_path / "a.ogg", clicks, RATE)
    assert survey.survey(tmp_path / "a.ogg").seconds == pytest.approx(20, abs=0.05)


def test_blocks_are_short_however_long_the_track(tmp_path):
    path = write_audio(tmp_path / "a.flac", sine(440, 60))
    assert max(map(len, decode.stream(path, RATE))) < 15 * RATE


def test_channels_out_of_phase_are_not_silence(tmp_path):
    path = write_audio(tmp_path / "a.flac", [sine(440), -sine(440)])
    np.testing.assert_allclose(load(path, RATE), sine(440), atol=1e-3)


def test_nan_and_infinity_do_not_spread(tmp_path):
    samples = sine(440, 1, 44100)
    samples[[1000, 2000, 3000]] = np.nan, np.inf, 1e38
    soundfile.write(tmp_path / "a.wav", samples, 44100, "FLOAT")
    error = np.abs(load(tmp_path / "a.wav", RATE) - sine(440))
    assert np.isfinite(error).all()
    assert np.mean(error > 0.01) < 0.005


@pytest.mark.parametrize("suffix", [".mp3", ".ogg"])
def test_joined_files_that_change_rate_and_channels(tmp_path, suffix):
    first = write_audio(tmp_path / f"1{suffix}", [sine(440, 2, 44100)] * 2, 44100)
    second = tmp_path / f"2{suffix}"
    soundfile.write(second, sine(880, 2, 32000), 32000)
    joined = tmp_path / f"joined{suffix}"
    joined.write_bytes(first.read_bytes() + second.read_bytes())
    samples = load(joined, RATE)
    assert len(samples) / RATE == pytest.approx(4, abs=0.25)
    assert (peak_hz(samples[:RATE]), peak_hz(samples[-RATE:])) == (440, 880)


@pytest.mark.parametrize("suffix", [".mp3", ".flac", ".ogg", ".m4a"])
def test_damage_in_the_middle_keeps_the_rest_and_warns(tmp_path, suffix):
    path = write_audio(tmp_path / f"a{suffix}", noise(10))
    data = bytearray(path.read_bytes())
    data[len(data) // 2 : len(data) * 6 // 10] = bytes(len(data) * 6 // 10 - len(data) // 2)
    path.write_bytes(data)
    seconds, warning = heard(path)
    assert 7 < seconds < 9.6
    assert "damaged" in warning


@pytest.mark.parametrize("suffix", [".mp3", ".flac"])
def test_a_file_cut_short_warns(tmp_path, suffix):
    path = write_audio(tmp_path / f"a{suffix}", noise(10))
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    seconds, warning = heard(path)
    assert seconds == pytest.approx(5, abs=0.4)
    assert "cut short" in warning


@pytest.mark.parametrize("suffix", [".mp3", ".m4a", ".flac", ".wv", ".ogg"])
def test_foreign_tags_around_the_audio_change_nothing(tmp_path, suffix):
    path = write_audio(tmp_path / f"a{suffix}", noise(2))
    digest, samples = survey.survey(path).digest, load(path, RATE)
    ape = APEv2()
    ape["Title"] = "x" * 3000
    ape.save(path)
    id3 = ID3()
    id3.add(TIT2(text="title"))
    id3.add(APIC(mime="image/png", data=os.urandom(5000)))
    id3.save(path, v1=2)
    assert survey.survey(path).digest == digest
    assert np.array_equal(load(path, RATE), samples)
    assert heard(path)[1] is None


def test_the_digest_is_the_same_from_decoding_and_tells_a_single_sample(tmp_path):
    samples = noise(3)
    decoder = Decoder(write_audio(tmp_path / "a.wav", samples), RATE)
    list(decoder.blocks())
    assert str(decoder.digest) == survey.survey(tmp_path / "a.wav").digest
    samples[RATE] += 0.1
    assert survey.survey(write_audio(tmp_path / "b.wav", samples)).digest != str(decoder.digest)


def test_ogg_that_ffmpeg_refuses_is_read_by_libsndfile(tmp_path, monkeypatch):
    soundfile.write(tmp_path / "a.ogg", np.stack([sine(440, 2)] * 2).T, RATE)

    def refuse(*args, **kwargs):
        raise av.InvalidDataError(0, "Header processing failed")

    monkeypatch.setattr(av, "open", refuse)
    np.testing.assert_allclose(load(tmp_path / "a.ogg", RATE), sine(440, 2), atol=0.05)


def write_video(path, *, sound):
    with av.open(str(path), "w") as output:
        video = output.add_stream("mpeg4", 5, width=32, height=32)
        if sound:
            audio = output.add_stream("aac", RATE, layout="mono")
            frame = av.AudioFrame.from_ndarray(sine(440)[np.newaxis], "fltp", "mono")
            frame.sample_rate, frame.pts = RATE, 0
            output.mux(audio.encode(frame) + audio.encode(None))
        output.mux(video.encode(av.VideoFrame(32, 32, "yuv420p")) + video.encode(None))
    return path


def test_video_gives_its_sound_or_says_it_has_none(tmp_path):
    assert peak_hz(load(write_video(tmp_path / "a.mp4", sound=True), RATE)[:RATE]) == 440
    with pytest.raises(AudioError, match="no audio stream"):
        load(write_video(tmp_path / "b.mp4", sound=False), RATE)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"\0\5\x16\7" + bytes(4092), "audio"), (b"just text " * 99, "audio")],
    ids=["empty", "resource fork", "text"],
)
@pytest.mark.parametrize("suffix", [".flac", ".mp3"])
def test_what_is_not_audio_is_refused(tmp_path, content, cause, suffix):
    (tmp_path / f"a{suffix}").write_bytes(content)
    with pytest.raises(AudioError, match=cause):
        load(tmp_path / f"a{suffix}", RATE)


@pytest.mark.parametrize("name", ["Live: 1999.wav", "concat:other.wav", "pipe:0"])
def test_a_name_is_never_a_protocol(tmp_path, monkeypatch, name):
    write_audio(tmp_path / "other.wav", sine(880))
    write_audio(tmp_path / name, sine(440), like=".wav")
    monkeypatch.chdir(tmp_path)
    assert peak_hz(load(name, RATE)) == 440


@pytest.mark.parametrize(
    "text",
    [
        "ffconcat version 1.0\nfile other.mp3\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nother.mp3\n#EXT-X-ENDLIST\n",
    ],
)
@pytest.mark.parametrize("suffix", [".mp3", ".m3u8"])
def test_a_file_cannot_have_another_opened(tmp_path, monkeypatch, text, suffix):
    write_audio(tmp_path / "other.mp3", sine(440))
    (tmp_path / f"list{suffix}").write_text(text)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(AudioError, match="audio"):
        load(f"list{suffix}", RATE)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no FIFOs")
def test_a_fifo_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "a.mp3")
    with pytest.raises(AudioError, match="not a regular file"):
        load(tmp_path / "a.mp3", RATE)


def test_more_than_a_day_is_refused_before_decoding(tmp_path):
    size = 25 * 3600 * 10  # at ten samples a second
    header = struct.pack(
        "<4sI8sIHHIIHH4sI", b"RIFF", 36 + size, b"WAVEfmt ", 16, 1, 1, 10, 10, 1, 8, b"data", size
    )
    Path(tmp_path / "a.wav").write_bytes(header + bytes(size))
    assert survey.glance(tmp_path / "a.wav") is None
    with pytest.raises(AudioError, match="24 hours"):
        survey.survey(tmp_path / "a.wav")


@pytest.mark.parametrize("suffix", [".mp3", ".flac", ".opus", ".m4a"])
def test_excerpts_come_from_where_they_were_asked(tmp_path, suffix):
    path = write_audio(
        tmp_path / f"a{suffix}", np.concatenate([sine(hz, 4) for hz in (300, 500, 700)])
    )
    excerpts = list(Decoder(path, RATE).excerpts([(1, 3), (9, 11)]))
    assert [index for index, _ in excerpts] == [0, 1]
    assert [peak_hz(samples[:RATE]) for _, samples in excerpts] == [300, 700]
    assert [len(samples) / RATE for _, samples in excerpts] == pytest.approx([2, 2], abs=0.25)
