import pickle
from itertools import islice
from pathlib import Path

import mido
import numpy as np
import pytest
from audio_files import write_audio
from chord_audio import SONG, lab_text, pitches, play, transposed

from playlister.errors import PlaylisterError
from playlister.music.chords import training
from playlister.music.chords.labels import TRANSPOSED
from playlister.music.chords.model_file import SHIPPED_MODEL, load_model, shipped_model
from playlister.music.chords.network import NetworkInput
from playlister.music.chords.spectrogram import FRAME_RATE, RATE, analyse_samples


def write_midi(path, labels):
    track = mido.MidiTrack()
    for label in labels:
        track += [mido.Message("note_on", note=pitch) for pitch in pitches(label)]
        for wait, pitch in zip((1440, 0, 0), pitches(label), strict=True):
            track.append(mido.Message("note_off", note=pitch, time=wait))
    mido.MidiFile(tracks=[track]).save(path)


def write_song(stem, labels, *, called=None):
    stem.with_suffix(".lab").write_text(lab_text(called or labels))
    return write_audio(stem.with_suffix(".wav"), play(labels))


def chords_of(cli, *arguments):
    return [part["label"] for part in cli("chords", *arguments, "--json").json["chords"]]


def test_every_kind_of_source_trains_a_model_that_knows_unseen_chords(cli, tmp_path):
    (songs := tmp_path / "songs").mkdir()
    write_song(songs / "a", SONG)
    write_audio(songs / "b.v2.flac", play(SONG[::-1]))
    write_midi(songs / "b.v2.mid", SONG[::-1])
    write_midi(songs / "c.MID", SONG)
    report = cli("train-chords", songs, "-o", tmp_path / "model", "--json").json
    pairs = [(Path(song["path"]).name, Path(song["labels"]).name) for song in report["songs"]]
    assert pairs == [("a.wav", "a.lab"), ("b.v2.flac", "b.v2.mid"), ("c.MID", "c.MID")]
    assert report["accuracy"] > 0.9

    other = write_audio(tmp_path / "other.wav", play(transposed(SONG, 1)))
    assert chords_of(cli, other, "--model", tmp_path / "model") == transposed(SONG, 1)


def test_the_labels_decide_what_the_model_says(cli, tmp_path):
    """Charts for a guitar with a capo name every chord two semitones low."""
    songs = [
        write_song(tmp_path / name, SONG * 2, called=transposed(SONG * 2, -2)) for name in "ab"
    ]
    report = cli("train-chords", *songs, "-o", tmp_path / "capo.npz", "--json").json
    assert report["shipped_accuracy"] < 0.1 < 0.9 < report["accuracy"]
    other = write_audio(tmp_path / "other.wav", play(transposed(SONG, 5)))
    assert chords_of(cli, other, "--model", tmp_path / "capo.npz") == transposed(SONG, 3)


def test_a_song_left_out_does_not_teach_its_own_labels(cli, tmp_path):
    write_song(tmp_path / "a", SONG * 2)
    write_song(tmp_path / "b", SONG * 2, called=transposed(SONG * 2, 1))
    result = cli("train-chords", tmp_path, "-o", tmp_path / "model.npz")
    assert [float(line.split("\t")[1]) < 0.1 for line in result.lines] == [True] * 3
    assert "a model that was trained on the others" in result.err


@pytest.mark.parametrize("seed", range(3))
def test_baum_welch_never_lowers_the_likelihood(seed):
    rng = np.random.default_rng(seed)
    songs = [np.sqrt(rng.dirichlet(np.full(25, 0.1), 20)).repeat(5, axis=0) for _ in range(2)]
    models, likelihoods = zip(*islice(training.refine(shipped_model(), songs), 25), strict=True)
    assert np.diff(likelihoods).min() > -1e-9
    assert likelihoods[-1] > likelihoods[0] + 1
    assert models[-1].transitions.min() >= training.MIN_PROBABILITY
    np.testing.assert_allclose(models[-1].transitions.sum(axis=1), 1)
    for table in (models[-1].transitions, models[-1].means, models[-1].variances):
        np.testing.assert_allclose(table[np.ix_(TRANSPOSED[5], TRANSPOSED[5])], table)


def test_unlabelled_audio_alone_refines_the_shipped_model(cli, tmp_path):
    song, model = write_audio(tmp_path / "song.wav", play(SONG)), tmp_path / "model.npz"
    report = cli(
        "train-chords", "--unlabelled", song, "--iterations", 2, "-o", model, "--json"
    ).json
    first, second, third = report["log_likelihoods"]
    assert first < second < third
    assert chords_of(cli, song, "--model", model) == list(SONG)


def test_bad_songs_are_skipped_with_their_reasons(cli, tmp_path):
    write_song(tmp_path / "good", SONG[:2])
    write_song(tmp_path / "suspended", SONG[:1], called=["C:sus4"])
    write_audio(tmp_path / "bare.wav", play(SONG[:1]))
    (tmp_path / "torn.mid").write_bytes(b"MThd\0\0")
    result = cli("train-chords", tmp_path, "-o", tmp_path / "model.npz")
    assert result.status == 0
    for reason in ("put bare.lab or bare.mid", "names no major", "not a MIDI file", "two songs"):
        assert reason in result.err


def test_training_on_nothing_fails_and_inputs_are_safe(cli, tmp_path):
    model = tmp_path / "model.npz"
    assert cli("train-chords", "-o", model).status == 2
    assert "no audio or MIDI files" in cli("train-chords", tmp_path, "-o", model).err
    song = write_audio(tmp_path / "song.wav", play(SONG[:1]))
    assert cli("train-chords", song, "-o", model).status == 1
    assert not model.exists()
    write_song(tmp_path / "song", SONG[:1])
    assert "is the input" in cli("train-chords", song, "-o", tmp_path / "song.lab").err


def version_1_arrays():
    """A model written out by hand, whose network adds up a triad's notes in every octave."""
    weights = np.zeros((84, 7, 3))
    for output, third in enumerate((4, 3)):
        weights[np.isin((np.arange(84) - 11) % 12, (0, third, 7)), 1, output] = 4
    return {
        "chord_model_version": 1,
        "weights_0": weights.reshape(588, 3),
        "biases_0": np.zeros(3),
        "initial": np.full(25, 0.04),
        "transitions": 0.004 + 0.9 * np.eye(25),
        "means": np.eye(25),
        "variances": np.full((25, 25), 0.03),
    }


def test_a_version_1_file_keeps_opening(cli, tmp_path):
    np.savez(tmp_path / "old.npz", **version_1_arrays())
    song = write_audio(tmp_path / "song.wav", play(SONG))
    assert chords_of(cli, song, "--model", tmp_path / "old.npz") == list(SONG)


def test_version_1_networks_keep_getting_the_same_input():
    """If this fails, old weights have lost their meaning, and the format needs a new version."""
    spectra = analyse_samples([play(SONG, rate=RATE)]).magnitudes
    described = NetworkInput(spectra, FRAME_RATE).at(np.array([20]))
    np.testing.assert_allclose(
        described[0].sum(axis=0), [16.045, 10.25, 19.165, 16.057, 19.798, 16.322, 18.292], rtol=1e-3
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"chord_model_version": 2}, "version 2 chord model; upgrade"),
        ({"means": np.eye(24)}, "damaged"),
        ({"variances": np.zeros((25, 25))}, "damaged"),
        ({"initial": np.full(25, np.nan)}, "damaged"),
        ({"weights_1": np.eye(3)}, "damaged"),
        ({"padding": np.zeros(2_000_000)}, "damaged"),
    ],
)
def test_unusable_models_are_refused(tmp_path, change, message):
    np.savez_compressed(tmp_path / "model.npz", **version_1_arrays() | change)
    with pytest.raises(PlaylisterError, match=message):
        load_model(tmp_path / "model.npz")


class Trap:
    """Creates a file if it is unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_pickles_and_broken_files_are_refused_unopened(tmp_path):
    trap, path = Trap(tmp_path / "sprung"), tmp_path / "model.npz"
    np.savez(path, **version_1_arrays() | {"means": np.array([trap])})
    for content in (path.read_bytes(), pickle.dumps(trap), b"", SHIPPED_MODEL.read_bytes()[:9000]):
        path.write_bytes(content)
        with pytest.raises(PlaylisterError, match="not a chord model"):
            load_model(path)
    assert not trap.path.exists()
