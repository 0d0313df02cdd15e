import mutagen
import numpy as np
import pytest
from audio_files import sine, write_audio
from mutagen.apev2 import APEv2
from mutagen.id3 import TXXX

from playlister.audio.loudness import gain_for_level, safe_gain

KEY = "replaygain_track_gain"
MEASURED = -3


def tagged(path, samples, tags):
    audio = mutagen.File(write_audio(path, samples, title="A"))
    audio.update(tags)
    audio.save()
    return path


@pytest.mark.parametrize(
    ("suffix", "tags", "expected"),
    [
        (".flac", {KEY.upper(): "-7.50 dB", "replaygain_album_gain": "-1 dB"}, -7.5),
        (".flac", {"replaygain_album_gain": "−6,25 dB"}, -6.25),
        (".mp3", {"TXXX": TXXX(encoding=1, desc=KEY, text="-7.5 dB")}, -7.5),
        (".m4a", {f"----:com.apple.iTunes:{KEY}": b"-7.5 dB"}, -7.5),
        (".wv", {KEY: "-7.5 dB"}, -7.5),
        (".opus", {"R128_TRACK_GAIN": "-3200"}, -7.5),
        (".flac", {KEY: "0.00 dB"}, 0),
        (".flac", {KEY: "-900 dB"}, -30),
        (".flac", {KEY: "nan"}, MEASURED),
        (".flac", {}, MEASURED),
    ],
)
def test_a_tag_comes_before_the_measured_level(tmp_path, suffix, tags, expected):
    assert safe_gain(tagged(tmp_path / f"a{suffix}", sine(440), tags), 0, 1, MEASURED) == expected


def test_mp3gain_writes_an_ape_tag(tmp_path):
    tag = APEv2()
    tag[KEY.upper()] = "-4.000000 dB"
    tag.save(path := write_audio(tmp_path / "a.mp3", sine(440)))
    assert safe_gain(path, 0, 1, MEASURED) == -4


@pytest.mark.parametrize("suffix", [".flac", ".wv", ".mp3"])
def test_a_boost_stops_short_of_the_loudest_sample_whatever_the_tags_say(tmp_path, suffix):
    left = np.concatenate([sine(440, amplitude=0.05), sine(440, amplitude=0.5)])
    tags = {} if suffix == ".mp3" else {KEY: "+11 dB", "replaygain_track_peak": "0.01"}
    path = tagged(tmp_path / f"a{suffix}", [left, 0 * left], tags)
    assert safe_gain(path, 0, 2, 11) == pytest.approx(6.02 - 1, abs=0.5)
    assert safe_gain(path, 0, 0.4, 11) == 11  # a CUE track has its own peak
    assert safe_gain(write_audio(tmp_path / "long.flac", left), 0, 7200, 11) == 0


def test_a_track_twice_as_strong_is_turned_down_by_six_decibels_more():
    assert gain_for_level(0.4**2) - gain_for_level(0.2**2) == pytest.approx(-6.02, abs=0.01)
    assert gain_for_level(0) == 12
