import numpy as np
import pytest
from audio_files import noise, write_audio
from chord_audio import play, transposed

from playlister.features.analysis import PITCH_CLASSES
from playlister.music.chords.labels import LABELS
from playlister.music.key import key_from_chords, key_from_profile

PROGRESSIONS = {
    "major": ["C:maj", "F:maj", "D:min", "G:maj", "C:maj"],
    "minor": ["C:min", "G#:maj", "F:min", "G:maj", "C:min"],
}
TUNES = {
    "major": [0, 0, 7, 7, 9, 9, 7, 5, 5, 4, 4, 2, 2, 0],
    "minor": [0, 2, 3, 5, 7, 8, 7, 3, 2, 11, 0, 7, 0],
}


@pytest.mark.parametrize("mode", TUNES)
def test_a_tune_gives_its_key_on_every_tonic(mode):
    profile = np.bincount(TUNES[mode], minlength=12)
    found = [key_from_profile(np.roll(profile, tonic)) for tonic in range(12)]
    assert found == [f"{tonic} {mode}" for tonic in PITCH_CLASSES]


@pytest.mark.parametrize("level", [0, 1])
def test_a_flat_profile_has_no_key(level):
    assert key_from_profile(np.full(12, level)) is None


def key_of(*passages):
    """Each chord lasts two seconds."""
    chords = [LABELS.index(label) for passage in passages for label in passage]
    return key_from_chords(np.repeat(chords, 10), frame_rate=5)


@pytest.mark.parametrize("mode", PROGRESSIONS)
def test_chords_give_their_key_on_every_tonic(mode):
    found = [key_of(transposed(PROGRESSIONS[mode], tonic), ["N"]) for tonic in range(12)]
    assert found == [f"{tonic} {mode}" for tonic in PITCH_CLASSES]


def test_of_two_keys_the_longer_wins_and_not_the_one_between():
    in_c = PROGRESSIONS["major"]
    assert key_of(in_c * 4, transposed(in_c, 2) * 3) == "C major"
    assert key_of(in_c * 3, transposed(in_c, 2) * 4) == "D major"


def test_the_command_names_the_key(cli, tmp_path):
    song = write_audio(tmp_path / "song.flac", play(transposed(PROGRESSIONS["minor"], 6)))
    assert cli("key", song).lines == ["F# minor"]
    assert cli("key", song, "--json").json == {"key": "F# minor", "tonic": "F#", "mode": "minor"}


def test_noise_has_no_key(cli, tmp_path):
    hiss = write_audio(tmp_path / "hiss.wav", noise(3))
    result = cli("key", hiss)
    assert (result.status, result.out) == (0, "")
    assert "no key" in result.err
    assert cli("key", hiss, "--json").json["key"] is None
