import av
import numpy as np
import pytest
from audio_files import RATE, noise, sine, write_audio
from mutagen.apev2 import APEv2

from playlister.audio.browser_formats import native_type
from playlister.audio.converting import ConvertedTrack


def bare_mp3(path, *parts):
    """An MP3 that states no length, of (samples, kbit/s) one after another."""
    options = {"write_xing": "0", "id3v2_version": "0"}
    with path.open("wb") as file:
        for samples, kbits in parts:
            with av.open(file, "w", format="mp3", options=options) as output:
                stream = output.add_stream("libmp3lame", RATE, layout="mono")
                stream.codec_context.bit_rate = 1000 * kbits
                frame = av.AudioFrame.from_ndarray(samples[None], "fltp", "mono")
                frame.sample_rate, frame.pts = RATE, 0
                output.mux([*stream.encode(frame), *stream.encode(None)])
    return path


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("a.mp3", {}, "audio/mpeg"),
        ("a.FLAC", {}, "audio/flac"),
        ("a.m4a", {}, "audio/mp4"),
        ("a.opus", {}, "audio/ogg"),
        ("a.m4a", {"codec": "alac"}, None),
        ("a.aiff", {}, None),
        ("misnamed.mp3", {"like": ".wma"}, None),
    ],
)
def test_only_what_browsers_play_is_native(tmp_path, name, options, expected):
    assert native_type(write_audio(tmp_path / name, sine(440, 0.2), **options), 0.2) == expected


def test_a_steady_mp3_needs_no_header_unless_a_large_tag_follows_it(tmp_path):
    path = bare_mp3(tmp_path / "a.mp3", (noise(4), 64))
    assert native_type(path, 4) == "audio/mpeg"
    tag = APEv2()
    tag["Cover Art (Front)"] = bytes(30_000)
    tag.save(path)
    assert native_type(path, 4) is None


def test_a_varying_mp3_without_a_header_is_converted_and_then_seeks_true(tmp_path):
    path = bare_mp3(tmp_path / "a.mp3", (np.zeros(8 * RATE, "f4"), 8), (sine(440, 4), 160))
    assert native_type(path, 12) is None
    with ConvertedTrack(path, 6, 4) as track:
        samples = np.frombuffer(track.read()[44:], "<i2")
    assert 6 + np.argmax(samples > 8000) / RATE == pytest.approx(8.1, abs=0.15)


def test_a_file_whose_header_is_wrong_about_its_length_is_converted(tmp_path):
    path = write_audio(tmp_path / "a.mp3", noise(6))
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert native_type(path, 3) is None
