import json
import subprocess
import sys

import mir_eval
import numpy as np
import pytest
from audio_files import noise, write_audio
from chord_audio import SECONDS, SONG, play, transposed

from playlister.dsp.chroma import estimate_tuning
from playlister.dsp.framing import frame_batches
from playlister.features.analysis import TRIADS
from playlister.features.pitch import PitchSpectra
from playlister.music.chords.labels import LABELS, NO_CHORD
from playlister.music.chords.methods import METHODS
from playlister.music.chords.spectrogram import FRAME_RATE, RATE, TRANSFORMS, analyse_samples
from playlister.music.chords.track_harmony import track_harmony


@pytest.fixture(scope="module")
def song(tmp_path_factory):
    return write_audio(tmp_path_factory.mktemp("chords") / "song $1$.flac", play([*SONG, "N"]))


def middles(chords, count, frame_rate=FRAME_RATE):
    return [LABELS[chords[round((n + 0.5) * SECONDS * frame_rate)]] for n in range(count)]


def recognise(labels, **options):
    spectra = analyse_samples([play(labels, rate=RATE, **options)]).magnitudes
    return middles(METHODS["hmm"](spectra), len(labels))


@pytest.mark.parametrize("transform", TRANSFORMS)
@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_a_timeline_that_covers_the_file(cli, song, method, transform):
    found = cli("chords", song, "--method", method, "--transform", transform, "--json").json
    starts, ends, labels = zip(*(part.values() for part in found["chords"]), strict=True)
    assert [
        label
        for label, length in zip(labels, np.subtract(ends, starts), strict=True)
        if length > 0.5
    ] == [*SONG, "N"]
    assert (starts[0], starts[1:], ends[-1]) == (0, ends[:-1], 7 * SECONDS)


@pytest.mark.parametrize("octave", [1, 2, 3, 4, 5, 6])
def test_all_triads_in_every_octave(octave):
    labels = [TRIADS[n * 7 % 24] for n in range(24)]
    right = np.equal(recognise(labels, octave=octave), labels).mean()
    assert right >= (1 if octave > 2 else 0.8)


@pytest.mark.parametrize("semitones", range(1, 12))
def test_a_transposed_song_gives_transposed_chords(semitones):
    labels = transposed(SONG, semitones)
    assert recognise(labels, octave=3) == labels


@pytest.mark.parametrize("cents", [-40, 15, 40])
def test_tuning_is_measured_and_allowed_for(cents):
    spectra = analyse_samples([play(SONG, cents=cents, rate=RATE)]).magnitudes
    assert 100 * estimate_tuning(spectra) == pytest.approx(cents, abs=4)
    for method in METHODS.values():
        assert middles(method(spectra), len(SONG)) == list(SONG)


def test_loudness_makes_no_difference():
    spectra = analyse_samples([play(SONG, rate=RATE) / 300]).magnitudes
    assert middles(METHODS["hmm"](spectra), len(SONG)) == list(SONG)


@pytest.mark.parametrize("seconds", [1, 10])
@pytest.mark.parametrize("transform", TRANSFORMS)
def test_silence_and_noise_have_no_chord(transform, seconds):
    white = noise(seconds, RATE)
    spectrum = np.fft.rfft(white)
    coloured = [np.fft.irfft(spectrum / np.arange(1, len(spectrum) + 1) ** n) for n in (0.5, 1)]
    for samples in (0 * white, white, *(0.1 * part / part.std() for part in coloured)):
        spectra = analyse_samples([samples.astype(np.float32)], transform).magnitudes
        for method in METHODS.values():
            assert set(method(spectra)) == {NO_CHORD}


@pytest.mark.parametrize("method", METHODS)
def test_a_one_second_clip(cli, tmp_path, method):
    clip = write_audio(tmp_path / "clip.wav", play(["F#:min"], seconds=1))
    assert cli("chords", clip, "--method", method).lines == ["0.000\t1.000\tF#:min"]


def test_a_clip_shorter_than_a_frame(cli, tmp_path):
    clip = write_audio(tmp_path / "clip.wav", np.zeros(220))
    assert cli("chords", clip, "--plot", tmp_path / "clip.png").lines == ["0.000\t0.010\tN"]


def test_written_files_match_what_is_printed(cli, song, tmp_path):
    lab, as_json = tmp_path / "song.lab", tmp_path / "song.json"
    assert cli("chords", song, "-o", lab).out == ""
    assert lab.read_text() == cli("chords", song).out
    assert cli("chords", song, "-o", as_json, "--json").json == json.loads(as_json.read_text())
    times, labels = mir_eval.io.load_labeled_intervals(str(lab))
    assert labels == [*SONG, "N"]
    np.testing.assert_allclose(times[:-1, 0], SECONDS * np.arange(6), atol=0.15)


def test_the_histogram_shares_out_the_sounding_time(cli, song):
    shares = cli("chords", song, "--histogram", "--json").json["histogram"]
    assert shares == pytest.approx({name: SONG.count(name) / 6 for name in TRIADS}, abs=0.04)
    assert cli("chords", song, "--histogram").lines[0] == f"C:maj\t{shares['C:maj']:.4f}"


def test_the_plot_names_the_file_and_its_chords(cli, song, tmp_path):
    assert cli("chords", song, "--plot", tmp_path / "plot.svg").status == 0
    drawn = (tmp_path / "plot.svg").read_text()
    assert song.name in drawn
    assert all(f"<!-- {name} -->" in drawn for name in ("Am", "Dm", "E♭"))


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--method", "peaks", "--model", "model.npz"], 2, "only --method hmm"),
        (["--method", "guess"], 2, "guess"),
        (["-o", "chords.txt"], 2, ".lab or .json"),
        (["--model", "absent.npz"], 1, "absent.npz: No such file"),
    ],
)
def test_wrong_options_are_explained(cli, song, options, status, message):
    result = cli("chords", song, *options)
    assert (result.status, result.out) == (status, "")
    assert message in result.err


def index_harmony(samples, rate):
    pitch = PitchSpectra(rate)
    frames = np.concatenate(list(frame_batches([samples], pitch.size, pitch.hop)))
    return track_harmony(pitch(frames), pitch.frame_rate), len(frames), pitch.frame_rate


@pytest.mark.parametrize("rate", [8000, 22050, 32000])
def test_the_index_hears_chords_and_key(rate):
    harmony, frames, frame_rate = index_harmony(play(transposed(SONG, 6), rate=rate), rate)
    assert len(harmony.chords) == frames
    centred = np.pad(harmony.chords, (1, 0))  # these frames begin at their times
    assert middles(centred, len(SONG), frame_rate) == transposed(SONG, 6)
    assert harmony.key == "F# major"


def test_the_index_copes_with_one_frame_and_with_silence():
    harmony, *_ = index_harmony(play(["E:min"], seconds=0.4), 22050)
    assert ([LABELS[chord] for chord in harmony.chords], harmony.key) == (["E:min"], "E minor")
    harmony, *_ = index_harmony(play(["N"]), 22050)
    assert (set(harmony.chords), harmony.key) == ({NO_CHORD}, None)


def test_the_index_needs_no_slow_imports():
    code = "import sys, playlister.music.chords.track_harmony; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"scipy.signal", "scipy.ndimage", "sklearn", "mido"} & set(loaded)
