import sys
from functools import cache

import numpy as np
import pytest
from audio_files import RATE, noise, write_audio
from chord_audio import play, transposed
from rhythm_signals import HAT, KICK, SNARE
from rhythm_signals import play as mix

from playlister import analyse_key
from playlister.dsp.framing import frame_batches
from playlister.features.analysis import PITCH_CLASSES
from playlister.features.pitch import PitchSpectra
from playlister.music.chords.track_harmony import track_harmony
from playlister.music.key.finder import find_key
from playlister.music.key.network import CHANNELS, key_probabilities
from playlister.music.key.profile import key_from_profile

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


def key_of(samples):
    spectra = PitchSpectra(RATE)
    pitch = np.concatenate([*map(spectra, frame_batches([samples], spectra.size, spectra.size))])
    return track_harmony(pitch, RATE / spectra.size).found


@cache
def chord(label, octave):
    return play([label], octave=octave, seconds=1)


def progression(labels, semitones=0, octave=4):
    return np.concatenate([chord(label, octave) for label in transposed(labels, semitones)])


@pytest.mark.parametrize("octave", [3, 4])
@pytest.mark.parametrize(
    ("mode", "labels"),
    [
        *PROGRESSIONS.items(),
        ("major", ["C:maj", "F:maj", "G:maj", "C:maj"]),
        ("major", ["C:maj", "E:min", "A:min", "F:maj", "G:maj", "C:maj"]),
        ("minor", ["C:min", "F:min", "G:min", "C:min"]),
    ],
)
def test_chords_give_their_key_on_every_tonic(mode, labels, octave):
    found = [key_of(progression(labels, tonic, octave)) for tonic in range(12)]
    assert [*map(str, found)] == [f"{tonic} {mode}" for tonic in PITCH_CLASSES]
    assert not any(key.is_doubtful for key in found)


def test_clear_chords_with_no_leading_note_do_not_give_the_relative_major():
    loop = ["C:min", "A#:maj", "G#:maj", "A#:maj", "C:min"]
    for n, tonic in enumerate(PITCH_CLASSES):
        assert str(key_of(progression(loop, n))) == f"{tonic} minor"


def test_a_vamp_on_two_chords_gets_no_sure_key_that_it_never_plays():
    found = key_of(progression(["D:min", "G:maj"] * 6))
    assert str(found) in ("D minor", "G major", "C major") or found.is_doubtful


@pytest.mark.parametrize("frames", [1, 5, 200])
def test_transposing_the_networks_input_transposes_its_answer(frames):
    heard = np.random.default_rng(0).random((frames, 12, CHANNELS), np.float32)
    plain, raised = (key_probabilities(np.roll(heard, n, axis=1)).reshape(2, 12) for n in (0, 5))
    assert plain.sum() == pytest.approx(1)
    assert raised == pytest.approx(np.roll(plain, 5, axis=1), abs=1e-5)


def test_one_more_frame_changes_little_at_any_length():
    frames = np.zeros((130, 12, CHANNELS), np.float32)
    for n, frame in enumerate(frames):
        frame[(np.array([0, 4, 7]) + 2 * (n // 22)) % 12] = 1
    answers = [key_probabilities(frames[:length]) for length in range(60, 130)]
    assert np.abs(np.diff(answers, axis=0)).max() < 0.04


def test_of_two_keys_the_longer_wins_and_not_the_one_between():
    in_c, in_d = (progression(PROGRESSIONS["major"], n) for n in (0, 2))
    assert str(key_of(np.concatenate([in_c] * 16 + [in_d] * 11))) == "C major"
    assert str(key_of(np.concatenate([in_c] * 11 + [in_d] * 16))) == "D major"


def test_drums_have_no_key_to_trust():
    strokes = [(n / 4, HAT + (KICK, 0, SNARE, 0)[n % 4]) for n in range(48)]
    found = key_of(mix(strokes, 12))
    assert found is None or found.is_doubtful


def test_a_few_chords_amid_noise_leave_a_doubtful_key():
    chords = progression(PROGRESSIONS["major"])
    found = key_of(np.concatenate([chords, noise(25, amplitude=0.05)]))
    assert (str(found), found.is_doubtful) == ("C major", True)


def test_confidence_falls_once_under_half_of_the_frames_have_chords():
    notes = np.tile(np.isin(np.arange(12), [0, 4, 7]), (8, 6)).astype(np.float32)
    heard, chords = (notes, notes, np.full((8, 24), 0.2)), np.zeros(8, int)
    full, half, quarter = (find_key(heard, chords, share, 2).confidence for share in (1, 0.5, 0.25))
    assert (half, quarter) == (full, pytest.approx(full / 2, abs=0.01))
    assert find_key(heard, chords, 0, 2) is None


def test_the_command_names_the_key(cli, tmp_path):
    song = write_audio(tmp_path / "song.flac", play(transposed(PROGRESSIONS["minor"], 6)))
    assert cli("key", song).lines == ["F# minor"]
    result = cli("key", song, "--json").json
    assert result.pop("confidence") > 0.8
    names = {"key": "F# minor", "tonic": "F#", "mode": "minor", "key_name": "F♯ minor"}
    assert result == names | {"doubtful": False, "path": str(song)}


def test_a_terminal_gets_the_keys_own_spelling(cli, tmp_path, monkeypatch):
    song = write_audio(tmp_path / "song.flac", play(transposed(PROGRESSIONS["minor"], 5)))
    other = write_audio(tmp_path / "other.flac", play(transposed(PROGRESSIONS["major"], 10)))
    assert "C#:maj" in cli("chords", song).out
    assert cli("key", other).lines == ["A# major"]
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert " ".join(line.split()[-1] for line in cli("chords", song).lines[2:]) == "Fm D♭ B♭m C Fm"
    assert cli("key", other).out.startswith("B♭ major (confidence ")
    assert "B♭ major" in cli("key", song, other).out
    sys.stdout.reconfigure(encoding="ascii")
    assert cli("key", other).out.startswith("Bb major")


def test_several_files_are_each_named_and_a_bad_one_stops_nothing(cli, tmp_path):
    song = write_audio(tmp_path / "song.flac", play(PROGRESSIONS["major"]))
    hiss = write_audio(tmp_path / "hiss.wav", noise(3))
    result = cli("key", song, tmp_path / "absent.flac", hiss)
    assert (result.status, result.lines) == (1, [f"{song}\tC major", f"{hiss}\t"])
    assert "absent.flac" in result.err
    assert [one["key"] for one in cli("key", song, hiss, "--json").json] == ["C major", None]


def riff(tonic):
    """Distorted power chords on the blues scale, which hold no third but their overtones'."""
    times, strokes = np.arange(RATE * 2 // 5) / RATE, []
    for degree in [0, 0, 3, 5, 0, 0, 10, 0, 0, 3, 6, 5, 3, 0, 0, 0] * 2:
        hz = 440 * 2 ** ((40 + tonic + degree - 69) / 12)
        strings = np.sin(2 * np.pi * hz * times) + np.sin(3 * np.pi * hz * times + 1)
        strokes.append(0.2 * np.tanh(4 * strings + 0.5) * np.exp(-2 * times))
    return np.concatenate(strokes, dtype=np.float32)


@pytest.mark.parametrize(("tonic", "name"), [(0, "E minor"), (5, "A minor"), (9, "C# minor")])
def test_a_riff_of_power_chords_is_minor(tmp_path, tonic, name):
    assert str(analyse_key(write_audio(tmp_path / "riff.wav", riff(tonic)))) == name


def test_a_piece_in_two_keys_is_doubtful(cli, tmp_path, monkeypatch):
    parts = [progression(PROGRESSIONS["major"] * 3, semitones) for semitones in (0, 6)]
    song = write_audio(tmp_path / "song.wav", np.concatenate(parts))
    assert cli("key", song, "--json").json["doubtful"] is True
    assert cli("key", song).lines in (["C major"], ["F# major"])
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "major? (doubtful, confidence " in cli("key", song).out
    assert "is doubtful" in cli("key", song, song).out


def test_the_index_and_the_command_agree(library):
    tracks = [track for track in library.tracks() if track.key]
    assert len(tracks) > 6
    for track in tracks:
        found = analyse_key(track)
        assert (str(found), found.confidence) == (track.key, pytest.approx(track.key_confidence))


def test_neither_silence_nor_gain_moves_the_key(tmp_path):
    samples = play(["A:min", "F:maj", "C:maj", "G:maj", "D:maj"] * 3, seconds=0.55)
    samples += noise(len(samples) / RATE, amplitude=0.2)
    samples = samples[: 22 * PitchSpectra(RATE).size]  # or the silence would fill one more frame
    plain = analyse_key(write_audio(tmp_path / "plain.wav", samples))
    padded = np.pad(samples / 10, (7 * RATE, 60 * RATE))
    found = analyse_key(write_audio(tmp_path / "padded.wav", padded))
    assert plain.confidence < 0.8  # so that a little would tip it
    assert (found, found.confidence) == (plain, pytest.approx(plain.confidence, abs=0.015))


def test_noise_has_no_key(cli, tmp_path):
    hiss = write_audio(tmp_path / "hiss.wav", noise(3))
    result = cli("key", hiss)
    assert (result.status, result.out) == (0, "")
    assert "no key" in result.err
    assert cli("key", hiss, "--json").json["key"] is None
