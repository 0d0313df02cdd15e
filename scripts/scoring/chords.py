"""Score the chord methods and the chart with mir_eval.

Beside NAME.flac (or any audio) in FOLDER lies NAME.chords.lab.

  methods FOLDER              majmin of each method, and CPU beside librosa
  chart FOLDER                majmin of the chart's beats, and the share of its bars that are whole
  detune FOLDER               the recordings played 40 cents flat and sharp, by resampling
  transpose FOLDER SOUNDFONT  each NAME.mid rendered in all 12 keys
  triads SOUNDFONT            the 24 triads on a piano, octave by octave
  render FOLDER SOUNDFONT     write the NAME.flac that each NAME.mid lacks
"""

import argparse
import tempfile
import time
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise, product
from pathlib import Path

import librosa
import mir_eval
import numpy as np
import pretty_midi

from playlister import analyse_chords, analyse_key
from playlister.arrays import Floats, Ints
from playlister.audio.decode import load
from playlister.audio.recording import Recording
from playlister.dsp.chroma import estimate_tuning
from playlister.features.analysis import PITCH_CLASSES, TRIADS
from playlister.features.extractor import Extractor
from playlister.features.settings import AnalysisSettings
from playlister.music.chords import midi
from playlister.music.chords.charting import chart_chords
from playlister.music.chords.corpus import find_audio
from playlister.music.chords.labels import Segment, to_frames, to_segments
from playlister.music.chords.methods import METHODS
from playlister.music.chords.spectrogram import FRAME_RATE, RATE, TRANSFORMS, analyse_samples
from playlister.music.chords.track_harmony import track_harmony
from scripts.training.chord_studio import render_midi

RENDER_RATE = 22050
PEER = "librosa's chroma_cqt"

Scores = dict[str, list[float]]


def reference(path: Path, *, semitones: int = 0, stretch: float = 1) -> list[Segment]:
    """The labels beside `path` as they were written, transposed and stretched in time."""
    times, labels = mir_eval.io.load_labeled_intervals(str(path.with_suffix(".chords.lab")))
    segments = []
    for (start, end), label in zip(times * stretch, labels, strict=True):
        if label not in "NX":
            root = label.partition(":")[0].partition("/")[0]
            moved = mir_eval.chord.pitch_class_to_semitone(root) + semitones
            label = PITCH_CLASSES[moved % 12] + label.removeprefix(root)
        segments.append(Segment(start, end, label))
    return segments


def majmin(truth: Sequence[Segment], chords: Ints, frame_rate: float = FRAME_RATE) -> float:
    found = to_segments(chords, frame_rate, len(chords) / frame_rate)
    (true_times, true_labels), (times, labels) = (
        (np.array([(part.start, part.end) for part in parts]), [part.label for part in parts])
        for parts in (truth, found)
    )
    times, labels = mir_eval.util.adjust_intervals(
        times, labels, true_times.min(), true_times.max(), "N", "N"
    )
    spans, *both = mir_eval.util.merge_labeled_intervals(true_times, true_labels, times, labels)
    return mir_eval.chord.weighted_accuracy(mir_eval.chord.majmin(*both), np.diff(spans)[:, 0])


def score_methods(paths: Sequence[Path]) -> None:
    scores: Scores = defaultdict(list)
    cpu: dict[str, float] = defaultdict(float)
    minutes, settings = 0.0, AnalysisSettings()

    @contextmanager
    def timed(name: str) -> Iterator[None]:
        started = time.process_time()
        yield
        cpu[name] += time.process_time() - started

    warnings.filterwarnings("ignore", "n_fft=")  # librosa, on short clips
    librosa.feature.chroma_cqt(y=np.ones(10 * RATE), sr=RATE, tuning=0)  # it compiles at first
    for path in paths:
        samples, truth = load(path, RATE), reference(path)
        minutes += len(samples) / RATE / 60
        for transform, (method, recognise) in product(TRANSFORMS, METHODS.items()):
            with timed(name := f"{method}, {transform}"):
                chords = recognise(analyse_samples([samples], transform).magnitudes)
            scores[name].append(majmin(truth, chords))

        extractor = Extractor(settings)
        extractor.push(load(path, settings.sample_rate))
        frames = extractor.finish()
        with timed("index"):
            harmony = track_harmony(frames.pitch, frames.pitch_rate)
        covering = (np.arange(len(chords)) / FRAME_RATE * frames.pitch_rate).astype(int)
        scores["index"].append(majmin(truth, harmony.chords.take(covering, mode="clip")))
        with timed(PEER):
            librosa.feature.chroma_cqt(y=samples, sr=RATE, hop_length=1024, tuning=0)
    report(scores)
    for name, seconds in cpu.items():
        print(
            f"{name:30} CPU {seconds / minutes:.4f} s a minute, {seconds / cpu[PEER]:.2f} of {PEER}"
        )


def score_charts(paths: Sequence[Path]) -> None:
    """A bar's chords share its length, and the last bar is as long as the one before."""
    scores: Scores = defaultdict(list)
    for path in paths:
        chart = chart_chords(Recording.of(path), found := analyse_chords(path), analyse_key(path))
        bars = [bar for part in chart.parts for bar in part.bars]
        lines = [*(bar.start for bar in bars), 2 * bars[-1].start - bars[-2].start]
        written = [
            Segment(start, end, chord)
            for bar, span in zip(bars, pairwise(lines), strict=True)
            for chord, (start, end) in zip(
                bar.chords, pairwise(np.linspace(*span, len(bar.chords) + 1)), strict=True
            )
        ]
        silence = Segment(0, found.segments[-1].end, "N")
        frames = to_frames([silence, *written], len(found.spectrogram.magnitudes), FRAME_RATE)
        scores["chart"].append(majmin(reference(path), frames))
        scores["whole bars"].append(np.mean([len(b.chords) == chart.beats_per_bar for b in bars]))
    report(scores)


def score_detuned(paths: Sequence[Path]) -> None:
    """A song that ends up over 50 cents out is in the next key, so it is scored in that too."""
    scores: Scores = defaultdict(list)
    for path in paths:
        own_tuning = estimate_tuning(analyse_samples([load(path, RATE)]).magnitudes)
        for cents in (-40, 0, 40):
            rate = round(RATE / 2 ** (cents / 1200))
            chords = METHODS["hmm"](analyse_samples([load(path, rate)]).magnitudes)
            for name, semitones in (
                ("as labelled", 0),
                ("nearest key", round(own_tuning + cents / 100)),
            ):
                truth = reference(path, semitones=semitones, stretch=rate / RATE)
                scores[f"{cents:+} cents, {name}"].append(majmin(truth, chords))
    report(scores)


def score_transposed(paths: Sequence[Path], soundfont: Path) -> None:
    scores: Scores = defaultdict(list)
    for path, semitones in product(paths, range(-6, 7)):
        song = pretty_midi.PrettyMIDI(str(path))
        for note in (note for part in song.instruments if not part.is_drum for note in part.notes):
            note.pitch += semitones
        chords = METHODS["hmm"](analyse_samples([play(song, soundfont)]).magnitudes)
        scores[f"{semitones:+} semitones"].append(
            majmin(reference(path, semitones=semitones), chords)
        )
    report(scores)


def score_triads(soundfont: Path) -> None:
    """Each triad is a recording of its own: a second and a half, in root position."""
    scores: Scores = defaultdict(list)
    for octave in range(1, 7):
        song, piano = pretty_midi.PrettyMIDI(), pretty_midi.Instrument(0)
        song.instruments.append(piano)
        for index in range(len(TRIADS)):
            root, third = 12 * (octave + 1) + index % 12, 4 if index < 12 else 3
            for pitch in (root, root + third, root + 7):
                piano.notes.append(pretty_midi.Note(90, pitch, 4 * index, 4 * index + 1.5))
        notes = [midi.Note(note.start, note.end, note.pitch) for note in piano.notes]
        sounds = {"sampled": play(song, soundfont), "additive": midi.synthesise(notes)}
        for (sound, samples), (index, label) in product(sounds.items(), enumerate(TRIADS)):
            spectra = analyse_samples([samples[4 * index * RATE :][: 3 * RATE // 2]]).magnitudes
            for method, recognise in METHODS.items():
                score = majmin([Segment(0, 1.5, label)], recognise(spectra))
                scores[f"{sound}, {method}, octave {octave}"].append(score)
    report(dict(sorted(scores.items())))


def play(song: pretty_midi.PrettyMIDI, soundfont: Path) -> Floats:
    with tempfile.TemporaryDirectory() as folder:
        score, audio = Path(folder, "song.mid"), Path(folder, "song.wav")
        song.write(str(score))
        render_midi(score, soundfont, audio, RENDER_RATE)
        return load(audio, RATE)


def report(scores: Scores) -> None:
    for name, values in scores.items():
        print(f"{name:30} {np.mean(values):.3f} over {len(values)}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "task", choices=("methods", "chart", "detune", "transpose", "triads", "render")
    )
    parser.add_argument("paths", nargs="+", type=Path, metavar="FOLDER|SOUNDFONT")
    parser.add_argument("--limit", type=int, help="take only the first N songs")
    arguments = parser.parse_args()
    folder, soundfont = arguments.paths[0], arguments.paths[-1]
    scores = sorted(folder.glob("*.mid"))[: arguments.limit]
    match arguments.task:
        case "methods":
            score_methods(find_audio([folder])[: arguments.limit])
        case "chart":
            score_charts(find_audio([folder])[: arguments.limit])
        case "detune":
            score_detuned(find_audio([folder])[: arguments.limit])
        case "transpose":
            score_transposed(scores, soundfont)
        case "triads":
            score_triads(soundfont)
        case "render":
            for score in scores:
                if not (audio := score.with_suffix(".flac")).exists():
                    render_midi(score, soundfont, audio, RENDER_RATE)


if __name__ == "__main__":
    main()
