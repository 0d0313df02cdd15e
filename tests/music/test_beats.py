import subprocess
import sys
from typing import get_args

import mir_eval
import numpy as np
import pytest
from audio_files import RATE, noise, sine, write_audio
from rhythm_signals import PARTS, SNARE, band, beat_times, clicks, play, pluck

from playlister.cli.commands.beats import BeatMethod
from playlister.dsp.thinning import EvenSample
from playlister.features.extractor import Extractor
from playlister.features.settings import AnalysisSettings
from playlister.music.rhythm import groove
from playlister.music.rhythm.beats import METHODS, find_beats
from playlister.music.rhythm.track_tempo import track_pulse, track_tempo

NO_PULSE = {
    "one sample": np.ones(1, np.float32),
    "silence": np.zeros(10 * RATE, np.float32),
    "tone": sine(440, 10),
    "hum": sine(50, 10) + sine(100, 10, amplitude=0.2),
    "chord": sum(sine(hz, 10, amplitude=0.2) for hz in (220, 277.2, 329.6)),
    "noise": noise(20),
    "one click": clicks([3], 10),
    "rain": clicks(np.random.default_rng(0).uniform(0, 20, 60), 20),
}


def index_tempo(*excerpts, **settings):
    extractor = Extractor(AnalysisSettings(**settings))
    for excerpt in excerpts:
        extractor.push(excerpt)
        extractor.end_excerpt()
    frames = extractor.finish()
    return track_tempo(frames.mel_power, frames.frame_rate, frames.joins)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("bpm", [60, 97, 120, 180])
def test_clicks_are_the_beats(method, bpm):
    times = beat_times(bpm, 12)
    found = find_beats([clicks(times, 12)], method=method)
    assert found.times == pytest.approx(times, abs=0.04)
    assert found.bpm == pytest.approx(bpm, abs=0.5)


@pytest.mark.parametrize("method", METHODS)
def test_a_band_that_speeds_up_is_followed(method):
    times = beat_times(90, 30, final_bpm=140)
    found = find_beats([band(times, 30)], method=method)
    assert mir_eval.beat.f_measure(times, found.times) > 0.97


@pytest.mark.parametrize("method", METHODS)
def test_silences_before_within_and_after_have_no_beats(method):
    times = np.r_[np.arange(5, 13, 0.5), np.arange(21.2, 29, 0.5)]
    found = find_beats([clicks(times, 35) + noise(35, amplitude=1e-4)], method=method)
    assert found.times == pytest.approx(times, abs=0.04)


def test_a_short_rest_keeps_its_beats():
    times = beat_times(120, 14)
    found = find_beats([clicks(np.delete(times, [12, 13, 14]), 14)])
    assert found.times == pytest.approx(times, abs=0.04)


def test_changes_of_chord_tell_the_beat_from_the_off_beat():
    chords = [sum(map(pluck, chord)) for chord in PARTS["A"][0]]
    eighths = np.arange(0.5, 15, 0.24)
    strummed = play(((t, chords[(i + 1) // 2 % 4]) for i, t in enumerate(eighths)), 15)
    assert mir_eval.beat.f_measure(eighths[1::2], find_beats([strummed]).times) > 0.9


@pytest.mark.parametrize("name", NO_PULSE)
def test_no_pulse_is_invented(name):
    found = find_beats([NO_PULSE[name]])
    assert (len(found.times), found.bpm, index_tempo(NO_PULSE[name])) == (0, None, None)


@pytest.mark.parametrize("bpm", [72.5, 100, 127.3, 161])
def test_the_index_is_within_a_beat_a_minute(bpm):
    assert index_tempo(band(beat_times(bpm, 20), 20)) == pytest.approx(bpm, abs=0.5)


@pytest.mark.parametrize(("frame_size", "hop_size"), [(256, 128), (512, 256), (2048, 1024)])
def test_the_index_finds_the_tempo_at_other_frame_rates(frame_size, hop_size):
    samples = band(beat_times(124, 15), 15)
    tempo = index_tempo(samples, frame_size=frame_size, hop_size=hop_size)
    assert tempo == pytest.approx(124, abs=1)


@pytest.mark.parametrize("bpm", [84, 128, 150])
def test_neither_silence_nor_gain_moves_the_index_tempo(bpm):
    samples = band(beat_times(bpm, 12), 12)
    hiss = noise(25, amplitude=3e-5)
    padded = [np.pad(samples, (0, 60 * RATE)), np.r_[hiss, samples, hiss, samples]]
    for changed in (*padded, samples / 300):
        assert index_tempo(changed) == pytest.approx(bpm, abs=0.5)


def test_a_shuffle_is_counted_on_its_long_notes():
    times = beat_times(100, 14)
    short_notes = [(time + 0.4, 1.3 * pluck(57)[:4000]) for time in times]
    shuffle = play([*short_notes, *((time, pluck(57)[:8000]) for time in times)], 14)
    assert mir_eval.beat.f_measure(times, find_beats([shuffle]).times) > 0.9


def test_the_groove_is_taught_on_what_it_is_applied_to():
    extractor = Extractor(AnalysisSettings())
    extractor.push(band(beat_times(120, 12), 12))
    frames = extractor.finish()
    pulse = track_pulse(frames.mel_power, frames.frame_rate)
    periods = 60 * frames.frame_rate / np.array([120, 80, 160])
    likeness = groove.beat_likeness(pulse.pairs[:, np.newaxis], periods, pulse.windows.taper)[0]
    weights = np.loadtxt(groove.WEIGHTS_FILE, usecols=range(1, 11))
    patterns = groove.patterns(pulse.pairs, periods, pulse.windows.taper)
    assert likeness == pytest.approx(np.tensordot(patterns, weights), abs=0.01)
    assert likeness.argmax() == 0


def test_frames_too_slow_to_show_a_beat_give_no_tempo():
    assert index_tempo(band(beat_times(124, 15), 15), frame_size=8192, hop_size=4096) is None


def test_the_index_finds_the_tempo_of_spliced_excerpts():
    samples = band(beat_times(113, 20), 20)
    excerpts = [samples[round(start * RATE) :][: 6 * RATE] for start in np.arange(8) * 1.7]
    assert index_tempo(*excerpts) == pytest.approx(113, abs=1)


@pytest.mark.parametrize("bpm", [64, 81, 143])
def test_excerpts_that_are_out_of_step_give_the_tempo_of_the_whole(bpm):
    samples = band(beat_times(bpm, 16), 16)
    starts = 1 + np.arange(8) % 4 * 90 / bpm
    excerpts = [samples[round(start * RATE) :][: 6 * RATE] for start in starts]
    silence = np.zeros(6 * RATE, np.float32)
    assert index_tempo(silence, *excerpts) == pytest.approx(index_tempo(samples), abs=1)


def test_thinned_rows_know_where_time_jumps():
    sample = EvenSample(run_length=3, runs=4)
    sample.add(np.arange(4.0))
    sample.mark_jump()
    sample.add(np.arange(4.0, 8))
    sample.mark_jump()
    assert sample.joins() == (4,)
    sample.add(np.arange(8.0, 20))
    assert sample.joins() == tuple(np.flatnonzero(np.diff(sample.rows()) > 1) + 1) == (3, 6, 9)


def test_the_index_tempo_needs_no_slow_import():
    slow = "{'scipy.signal', 'scipy.ndimage', 'sklearn'}"
    module = "playlister.music.rhythm.track_tempo"
    code = f"import sys, {module}; sys.exit(bool({slow} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_command_gives_times_tempo_and_a_plot(cli, tmp_path):
    times = beat_times(120, 8)
    path = write_audio(tmp_path / "clicks.flac", clicks(times, 8))
    plain = cli("beats", path, "--method", "plp", "--plot", tmp_path / "plot.svg")
    assert [float(line) for line in plain.lines] == pytest.approx(times, abs=0.04)
    assert "BPM" in plain.err
    assert "Tempo (BPM)" in (tmp_path / "plot.svg").read_text()
    result = cli("beats", path, "--json").json
    assert result["bpm"] == pytest.approx(120, abs=0.5)
    assert result["beats"] == pytest.approx(times, abs=0.04)
    assert get_args(BeatMethod) == tuple(METHODS)


def test_the_command_says_that_silence_has_no_pulse(cli, tmp_path):
    path = write_audio(tmp_path / "silence.wav", NO_PULSE["silence"])
    assert cli("beats", path, "--json").json == {"method": "dp", "bpm": None, "beats": []}
    plain = cli("beats", path, "--plot", tmp_path / "plot.svg")
    assert (plain.status, plain.out) == (0, "")
    assert "no pulse" in plain.err


def strum(times, even_level):
    """Ten seconds of chords, in which every second beat is weaker."""
    chords, levels = [sum(map(pluck, chord)) for chord in PARTS["A"][0]], (1, even_level)
    strokes = [(t, levels[n % 2] * (chords[n // 4 % 4] + SNARE / 3)) for n, t in enumerate(times)]
    return play(strokes, 10) + noise(10, amplitude=0.01)


def test_a_brisk_strum_with_weaker_even_beats_is_not_halved():
    assert index_tempo(strum(beat_times(142, 10), 0.6)) == pytest.approx(142, abs=1)


@pytest.mark.parametrize(("bpm", "even_level"), [(142, 0.6), (150, 0.55)])
def test_a_brisk_strum_keeps_its_weaker_beats(bpm, even_level):
    times = beat_times(bpm, 10)
    assert find_beats([strum(times, even_level)]).times == pytest.approx(times, abs=0.04)
