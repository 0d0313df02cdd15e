from typing import get_args

import numpy as np
import pytest
from audio_files import RATE, noise, sine, write_audio
from rhythm_signals import clicks, play, pluck

from playlister.cli.commands.onsets import OnsetMethod
from playlister.dsp.peak_picking import pick_peaks
from playlister.music.rhythm.onsets import METHODS, find_onsets

TIMES = np.array([0.3, 0.9, 1.45, 2.2, 2.75, 3.4])
MELODY = play(zip(TIMES, map(pluck, [60, 64, 67, 72, 55, 60]), strict=True), 4.2)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("gain", [1, 0.01])
def test_every_method_finds_plucked_notes_at_any_gain(method, gain):
    assert find_onsets([gain * MELODY], method=method).times == pytest.approx(TIMES, abs=0.05)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("samples", [1, 300, 3 * RATE])
def test_silence_has_no_onsets(method, samples):
    assert len(find_onsets([np.zeros(samples, np.float32)], method=method).times) == 0


@pytest.mark.parametrize("method", ["flux", "phase", "complex"])
def test_a_change_of_pitch_at_one_level_is_an_onset(method):
    hz = np.repeat([440, 554], RATE)
    slur = 0.3 * np.sin(2 * np.pi * np.cumsum(hz) / RATE).astype(np.float32)
    times = find_onsets([slur], method=method).times
    assert times[times > 0.1] == pytest.approx([1], abs=0.05)


def test_vibrato_and_the_cut_at_a_notes_end_are_no_onsets():
    clock = np.arange(3 * RATE) / RATE
    tone = 0.3 * np.sin(2 * np.pi * 440 * clock + 2 * np.sin(2 * np.pi * 5.5 * clock))
    samples = np.pad(tone, RATE).astype(np.float32)
    assert find_onsets([samples]).times == pytest.approx([1], abs=0.05)


def test_a_recording_may_start_with_a_stroke_or_with_hiss():
    hiss = noise(3, amplitude=0.002)
    assert find_onsets([hiss + clicks([0, 2], 3)]).times == pytest.approx([0, 2], abs=0.03)
    assert find_onsets([hiss + clicks([2], 3)]).times == pytest.approx([2], abs=0.03)


def test_the_seams_between_blocks_and_batches_leave_no_trace():
    times = np.arange(0.217, 24, 0.5)  # one falls on the first seam
    samples = clicks(times, 24) + sine(440, 24, amplitude=0.05)
    whole, split = find_onsets([samples]), find_onsets(np.array_split(samples, 37))
    np.testing.assert_array_equal(whole.novelty, split.novelty)
    assert whole.times[whole.times > 0.1] == pytest.approx(times, abs=0.015)


def test_a_plateau_is_one_peak():
    curve = np.array([0, 2, 2, 0, 0, 1, 0, 0, 3.0])
    assert pick_peaks(curve, reach=1, threshold=1.5).tolist() == [1, 8]


def test_the_command_prints_plots_and_offers_every_method(cli, tmp_path):
    path = write_audio(tmp_path / "$a_b$.wav", MELODY)
    plain = cli("onsets", path, "--plot", tmp_path / "plot.svg")
    assert [float(line) for line in plain.lines] == pytest.approx(TIMES, abs=0.05)
    assert "$a_b$.wav: 6 onsets" in (tmp_path / "plot.svg").read_text()
    assert cli("onsets", path, "--json").json == {
        "method": "flux",
        "onsets": [float(line) for line in plain.lines],
    }
    assert get_args(OnsetMethod) == tuple(METHODS)
    assert cli("onsets", path, "--method", "guess").status == 2


@pytest.mark.parametrize("command", ["onsets", "beats", "sections"])
def test_a_file_that_is_not_audio_is_one_line(cli, tmp_path, command):
    (tmp_path / "notes.mp3").write_text("la la la")
    result = cli(command, tmp_path / "notes.mp3")
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert "notes.mp3" in result.err


@pytest.mark.parametrize("command", ["onsets", "beats", "sections"])
def test_a_plot_never_replaces_the_recording(cli, tmp_path, command):
    path = write_audio(tmp_path / "song.png", MELODY, like=".wav")
    assert "is the input" in cli(command, path, "--plot", path).err
