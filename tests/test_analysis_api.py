"""The functions from a file to a result, on audio whose answers are known."""

from pathlib import Path

import numpy as np
import pytest
from audio_files import RATE, sine, write_audio
from chord_audio import SECONDS, SONG, play
from rhythm_signals import clicks

import playlister
from playlister import PlaylisterError

ANALYSES = [name for name in playlister.__all__ if name.startswith("analyse_")]


@pytest.fixture
def tone(tmp_path):
    return write_audio(tmp_path / "tone.wav", sine(440))


def test_every_exported_name_loads_and_is_documented():
    page = (Path(__file__).parent.parent / "docs" / "reference" / "python.md").read_text("utf-8")
    assert len(ANALYSES) == 7
    for name in playlister.__all__:
        assert getattr(playlister, name).__doc__
        assert f"`{name}`" in page


def test_features_are_kept_or_handed_over(tone):
    config = {"hop_size": 256}
    found = playlister.analyse_features(tone, config=config)
    assert found.times[1] == pytest.approx(256 / RATE)
    assert np.median(found.frames["spectral_centroid"]) == pytest.approx(440, abs=2)
    assert found.moments["rms"]["mean"] == pytest.approx(found.frames["rms"].mean())

    batches = []
    streamed = playlister.analyse_features(
        tone, config=config, on_frames=lambda *batch: batches.append(np.column_stack(batch))
    )
    assert (streamed.moments, len(streamed.times)) == (found.moments, 0)
    assert np.array_equal(np.vstack(batches).T, [found.times, *found.frames.values()])


def test_chords_and_key(tmp_path):
    song = write_audio(tmp_path / "song.wav", play(SONG))
    found = playlister.analyse_chords(song)
    assert [segment.label for segment in found.segments if segment.label != "N"] == list(SONG)
    assert found.segments[-1].end == pytest.approx(SECONDS * len(SONG), abs=0.01)
    assert found.histogram[SONG[0]] == pytest.approx(SONG.count(SONG[0]) / len(SONG), abs=0.03)
    key = playlister.analyse_key(song)
    assert (key.tonic, key.mode, str(key)) == ("C", "major", "C major")
    assert playlister.analyse_key(write_audio(tmp_path / "quiet.wav", np.zeros(RATE))) is None


def test_onsets_and_beats(tmp_path):
    times = np.arange(0.5, 12, 0.5)
    song = write_audio(tmp_path / "clicks.wav", clicks(times, 12))
    assert playlister.analyse_onsets(song).times == pytest.approx(times, abs=0.03)
    assert playlister.analyse_beats(song, method="plp").bpm == pytest.approx(120, abs=1)


def test_sections_between_given_times(tmp_path):
    song = write_audio(tmp_path / "song.wav", play(["C:maj", "F#:min", "C:maj"], seconds=4))
    (tmp_path / "times.txt").write_text("4\n8\n")
    for given in ([4, 8], np.array([8.0, 4]), tmp_path / "times.txt"):
        sections = playlister.analyse_sections(song, boundaries=given).sections
        assert [(part.start, part.label) for part in sections] == [(0, "A"), (4, "B"), (8, "A")]


def test_notes_from_a_path_under_home(private_home):
    write_audio(private_home / "a.wav", sine(440))
    assert [note.pitch for note in playlister.analyse_notes("~/a.wav", mono=True)] == [69]


@pytest.mark.parametrize("name", ANALYSES)
def test_an_absent_file_is_named(name):
    with pytest.raises(PlaylisterError, match=r"absent\.flac"):
        getattr(playlister, name)("absent.flac")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("features", {"config": {"hop": 1}}, "unknown setting"),
        ("chords", {"method": "x"}, "hmm, template, peaks"),
        ("chords", {"transform": "x"}, "cqt, stft"),
        ("chords", {"method": "peaks", "model": "m.npz"}, "uses no model"),
        ("onsets", {"method": "x"}, "flux"),
        ("beats", {"method": "x"}, "dp, plp"),
        ("sections", {"method": "x"}, "combined"),
        ("sections", {"threshold": float("nan")}, "from 0 to 1"),
        ("sections", {"boundaries": [-1]}, "0 or more"),
    ],
)
def test_a_wrong_argument_is_explained(tone, name, options, message):
    with pytest.raises(PlaylisterError, match=message):
        getattr(playlister, f"analyse_{name}")(tone, **options)
