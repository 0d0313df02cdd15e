"""Score note transcription with mir_eval, and time it beside basic-pitch.

FOLDER holds recordings, each beside a NAME.notes.tsv of `onset offset midi_pitch` lines.
With --melodies it holds MIDI files, whose first tracks are synthesised and scored with --mono.
--peer needs basic-pitch and onnxruntime.

Usage: python -m scripts.scoring.notes FOLDER [--first N] [--peer] [--melodies [--soundfont F]]
"""

import argparse
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from itertools import pairwise
from pathlib import Path

import numpy as np
import pretty_midi
import soundfile
from mir_eval.transcription import precision_recall_f1_overlap

from playlister.arrays import Floats
from playlister.audio.decode import load
from playlister.dsp.filterbanks import midi_to_hz
from playlister.music.notes.note import Note
from playlister.music.notes.transcription import RATE, transcribe
from scripts.training.practice_pieces import (
    BASSES,
    MIDDLES,
    PIANOS,
    SECONDS,
    STRUCK,
    TREBLES,
    Part,
    record,
    render,
    synthesise,
)

# Notes are arrays of shape (notes, 3) here: onset, offset and pitch.
Scored = tuple[str, Floats, Floats, float]  # a row's name, truth, estimate, CPU s per minute


def ours(samples: Floats, *, mono: bool = False) -> tuple[Floats, float]:
    start = time.process_time()
    notes = transcribe(np.array_split(samples, 1 + len(samples) // RATE), mono=mono)
    return _table(notes), (time.process_time() - start) * 60 * RATE / len(samples)


def basic_pitch() -> Callable[[Path], tuple[Floats, float]]:
    """The peer with its default settings, on one thread, given audio that needs no decoding."""
    import onnxruntime
    from basic_pitch import FilenameSuffix, build_icassp_2022_model_path, inference

    weights = build_icassp_2022_model_path(FilenameSuffix.onnx)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    model = inference.Model(weights)
    model.model = onnxruntime.InferenceSession(weights, options)

    def run(path: Path) -> tuple[Floats, float]:
        samples = load(path, 22050)
        with tempfile.NamedTemporaryFile(suffix=".wav") as plain, redirect_stdout(None):
            soundfile.write(plain.name, samples, 22050, "FLOAT")
            start = time.process_time()
            events = inference.predict(plain.name, model)[2]
        cost = (time.process_time() - start) * 60 * 22050 / len(samples)
        return np.array([event[:3] for event in events]).reshape(-1, 3), cost

    return run


def recordings(labels: list[Path], *, peer: bool) -> Iterator[Scored]:
    run_peer = basic_pitch() if peer else None
    for index, label in enumerate(labels):
        name = label.name.removesuffix(".notes.tsv")
        candidates = (label.with_name(name + suffix) for suffix in (".flac", ".ogg", ".wav"))
        audio, truth = next(filter(Path.exists, candidates)), np.loadtxt(label, ndmin=2)
        yield "playlister", truth, *ours(load(audio, RATE))
        if run_peer:
            if not index:
                run_peer(audio)  # its first call loads libraries
            yield "basic-pitch", truth, *run_peer(audio)


def melodies(songs: list[Path], soundfont: Path | None) -> Iterator[Scored]:
    """The opening of each song's tune, on each kind of synthesiser."""
    programs = [*PIANOS, *STRUCK, *BASSES, *MIDDLES, *TREBLES]
    ranges = PIANOS | STRUCK | BASSES | MIDDLES | TREBLES
    for index, song in enumerate(songs):
        rng, program = np.random.default_rng(index), programs[index % len(programs)]
        notes = _opening(song, sum(ranges[program]) / 2)
        sines = pretty_midi.Instrument(0)
        sines.notes = [pretty_midi.Note(n.velocity, n.pitch, n.onset, n.offset) for n in notes]
        sounds = {
            "sines (pretty_midi)": sines.synthesize(RATE),
            "additive tones": synthesise(rng, [Part(program, notes)]),
        }
        if soundfont:
            sounds["sampled instruments"] = dry = render(rng, [Part(program, notes)], soundfont)
            sounds["the same in a room"] = record(rng, dry)
        for name, samples in sounds.items():
            yield name, _table(notes), *ours(0.5 * samples / np.abs(samples).max(), mono=True)


def _opening(song: Path, middle: float) -> list[Note]:
    """The first track's first seconds as a single line, moved by octaves to near `middle`."""
    tune = sorted(pretty_midi.PrettyMIDI(str(song)).instruments[0].notes, key=lambda n: n.start)
    lead = tune[0].start - 0.3
    shift = 12 * round((middle - np.mean([note.pitch for note in tune])) / 12)
    notes = [
        Note(
            note.start - lead,
            min(note.end, following.start) - lead,
            note.pitch + shift,
            note.velocity,
        )
        for note, following in pairwise(tune)
    ]
    return [note for note in notes if note.onset + 0.01 < note.offset < SECONDS]


def _table(notes: list[Note]) -> Floats:
    return np.array([(note.onset, note.offset, note.pitch) for note in notes]).reshape(-1, 3)


def scores(truth: Floats, estimate: Floats) -> list[float]:
    """Precision, recall and F by onsets within 50 ms; then F when offsets must fit too."""
    pair = truth[:, :2], midi_to_hz(truth[:, 2]), estimate[:, :2], midi_to_hz(estimate[:, 2])
    by_onset = precision_recall_f1_overlap(*pair, offset_ratio=None)
    return [*by_onset[:3], precision_recall_f1_overlap(*pair)[2]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--first", type=int, metavar="N", help="only the first N files")
    parser.add_argument("--peer", action="store_true", help="run basic-pitch too")
    parser.add_argument("--melodies", action="store_true", help="synthesise tunes from MIDI")
    parser.add_argument("--soundfont", type=Path, help="render the tunes with fluidsynth too")
    arguments = parser.parse_args()
    pattern = "*.mid" if arguments.melodies else "*.notes.tsv"
    files = sorted(arguments.folder.glob(pattern))[: arguments.first]
    if not files:
        parser.error(f"no {pattern} in {arguments.folder}")
    if arguments.melodies:
        results = melodies(files, arguments.soundfont)
    else:
        results = recordings(files, peer=arguments.peer)

    rows = defaultdict(list)
    for name, truth, estimate, cost in results:
        rows[name].append([*scores(truth, estimate), cost])
    print(f"{f'Mean of {len(files)}':20} precision    recall         F  +offsets CPU s/min")
    for name, values in rows.items():
        print(f"{name:20}", *(f"{mean:9.3f}" for mean in np.mean(values, axis=0)))


if __name__ == "__main__":
    main()
