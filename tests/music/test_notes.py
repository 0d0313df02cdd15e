"""Transcription, on tones that are made differently from those the detectors learnt on."""

from itertools import pairwise

import numpy as np
import pytest
from audio_files import noise, sine, write_audio
from note_audio import TIMBRES, play
from scipy.special import kl_div

from playlister.dsp.nmf import fit_activations
from playlister.music.notes import passages
from playlister.music.notes.transcription import RATE, transcribe

TUNE = [60, 62, 64, 64, 76, 64, 65, 67, 67, 55, 43, 48, 49, 84, 83, 72]


def melody(pitches, step=0.3, start=0.0):
    return [(start + i * step, start + (i + 0.95) * step, p) for i, p in enumerate(pitches)]


def assert_found(found, notes):
    found = sorted(found, key=lambda note: (note.pitch, note.onset))
    notes = sorted(notes, key=lambda note: (note[2], note[0]))
    assert [note.pitch for note in found] == [note[2] for note in notes]
    assert [note.onset for note in found] == pytest.approx([note[0] for note in notes], abs=0.05)
    assert [note.offset for note in found] == pytest.approx([note[1] for note in notes], abs=0.1)


def test_activations_recover_a_known_mixture():
    rng = np.random.default_rng(0)
    templates, weights = rng.random((4, 60)) ** 4, rng.random((300, 4))
    found = fit_activations(weights @ templates, templates, iterations=500)
    np.testing.assert_allclose(found, weights, atol=0.02)


def test_each_iteration_lowers_the_divergence():
    rng = np.random.default_rng(0)
    templates, spectra = rng.random((6, 40)), rng.random((20, 40))
    models = [fit_activations(spectra, templates, iterations=n) @ templates for n in range(8)]
    assert (np.diff([kl_div(spectra, model).sum() for model in models]) < 0).all()


@pytest.mark.parametrize("timbre", TIMBRES)
def test_a_melody_with_repeats_and_octaves(timbre):
    found = transcribe([play(melody(TUNE), TIMBRES[timbre])], mono=True)
    assert_found(found, melody(TUNE))


@pytest.mark.parametrize("manner", [{"vibrato": 0.5}, {"cents": 40}, {"cents": -40}])
def test_vibrato_and_mistuning_leave_the_notes_alone(manner):
    notes = melody([57, 59, 60, 64, 69, 68, 69, 62], step=0.7)
    assert_found(transcribe([play(notes, **manner)], mono=True), notes)


@pytest.mark.parametrize("timbre", ["sine", "sawtooth", "square"])
def test_triads(timbre):
    roots = melody([48, 53, 60, 62, 67, 72], step=1)
    notes = [(on, off, root + step) for on, off, root in roots for step in (0, 4, 7)]
    assert_found(transcribe([play(notes, TIMBRES[timbre])]), notes)


def test_chords_under_a_tune():
    chords = [(0.2, 1.4, [48, 55, 64]), (1.5, 2.7, [53, 57, 62]), (2.8, 4.0, [43, 59, 65])]
    notes = [(on, off, pitch) for on, off, pitches in chords for pitch in pitches]
    notes += [(0.8, 1.3, 73), (2.0, 2.6, 79), (3.3, 3.9, 75)]
    found = transcribe([play(notes, [1, 0.5, 0.25, 0.12])])
    # A held note is sometimes split where another enters, so each pitch's first is compared.
    firsts = {note.pitch: note.onset for note in reversed(found)}
    assert firsts == pytest.approx({pitch: onset for onset, _, pitch in notes}, abs=0.05)
    assert len(found) <= len(notes) + 1


def test_mono_gives_one_note_at_a_time_whatever_it_hears():
    tune = [(*note, 0.3) for note in melody([72, 74, 76, 77, 79, 77], step=0.5)]
    found = transcribe([play([*tune, (0, 3, 49, 0.05), (0, 3, 56, 0.05)])], mono=True)
    assert all(note.offset <= following.onset for note, following in pairwise(found))
    assert [note.pitch for note in found] == [note[2] for note in tune]


def test_velocity_goes_as_the_root_of_amplitude():
    soft, loud = transcribe([play([(0, 0.5, 60, 0.05), (1, 1.5, 60, 0.2)])])
    assert loud.velocity / soft.velocity == pytest.approx(2, rel=0.1)


def test_a_quiet_recording_gives_the_same_notes():
    samples = play(melody(TUNE))
    assert transcribe([samples / 32]) == transcribe([samples])


@pytest.mark.parametrize("mono", [False, True])
def test_notes_cross_from_one_passage_to_the_next(monkeypatch, mono):
    monkeypatch.setattr(passages, "_FRAMES", 125)  # two seconds
    notes = [(0.5, 4.5, 57), (5, 5.98, 64), (6, 6.5, 60), (7.98, 8.4, 62), (9.5, 10.02, 65)]
    assert_found(transcribe(np.array_split(play(notes), 23), mono=mono), notes)


@pytest.mark.parametrize("mono", [False, True])
@pytest.mark.parametrize(
    "samples",
    [np.zeros(RATE), np.zeros(1), noise(3, RATE, 3e-5), noise(3, RATE, 0.2), np.full(RATE, 0.3)],
    ids=["silence", "one sample", "dither", "noise", "offset"],
)
def test_no_pitch_gives_no_notes(samples, mono):
    assert transcribe([samples], mono=mono) == []


@pytest.fixture
def song(tmp_path):
    return write_audio(tmp_path / "song.flac", play(melody([60, 64, 67], 0.5, start=0.25)), RATE)


def test_the_plain_list_and_the_json_agree(cli, song):
    notes = cli("notes", song, "--json").json
    assert [list(note) for note in notes] == [["onset", "offset", "pitch", "velocity"]] * 3
    assert [note["pitch"] for note in notes] == [60, 64, 67]
    lines = [[float(cell) for cell in line.split("\t")] for line in cli("notes", song).lines]
    assert lines == [[note["onset"], note["offset"], note["pitch"]] for note in notes]


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["-o", "out.pdf"], 1, "ending in .mid"),
        (["-o", "absent/out.mid"], 1, "cannot write"),
        (["--plot", "out.txt"], 1, "ending in .png"),
        (["--components", 2, "-o", "out.mid"], 1, "ending in .npz"),
        (["--components", 2, "--mono"], 2, "--mono"),
        (["--components", 0], 2, "--components"),
        (["-o", "song.flac"], 1, "is the input"),
    ],
)
def test_refusals(cli, song, monkeypatch, options, status, message):
    monkeypatch.chdir(song.parent)
    result = cli("notes", song, *options)
    assert (result.status, result.out) == (status, "")
    assert message in result.err
    assert list(song.parent.iterdir()) == [song]


def test_components_part_two_overlapping_tones(cli, tmp_path):
    rest = np.zeros(22050, np.float32)
    samples = np.append(sine(300, 2, amplitude=0.4), rest) + np.append(
        rest, sine(1000, 2, amplitude=0.2)
    )
    song = write_audio(tmp_path / "song.flac", samples)
    result = cli("notes", song, "--components", 2, "-o", tmp_path / "parts.npz")
    peaks = [float(line.split("\t")[1]) for line in result.lines]
    assert peaks == pytest.approx([300, 1000], abs=6)
    with np.load(tmp_path / "parts.npz") as saved:
        seconds = saved["times"].searchsorted([0.5, 1.5, 2.5])
        levels = saved["activations"][:, seconds]
        np.testing.assert_allclose(levels, [[0.4, 0.4, 0], [0, 0.2, 0.2]], rtol=0.15, atol=1e-3)
        printed = cli("notes", song, "--components", 2, "--json").json
        assert printed == {name: saved[name].tolist() for name in saved.files}


def test_silence_has_no_components(cli, tmp_path):
    song = write_audio(tmp_path / "song.flac", np.zeros(22050))
    assert cli("notes", song, "--components", 3, "--json").json["spectra"] == []
