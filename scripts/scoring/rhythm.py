"""Score onsets, beats and the index's tempo on a labelled folder, beside librosa.

Beside NAME.flac (or any audio) lie NAME.onsets.txt or NAME.beats.txt, one time a line, or
NAME.notes.tsv (onset, offset, MIDI pitch). A labels.tsv with the columns file and bpm gives the
tempo, which is otherwise that of the beats. The `ramp` task plays each piece's notes again, so that
its beats speed up from 90 to 140 BPM in a minute. CPU is without decoding.

Usage: python -m scripts.scoring.rhythm {onsets,beats,ramp,tempo} FOLDER [--limit N]
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import librosa
import mir_eval
import numpy as np

from playlister.arrays import Floats
from playlister.audio.decode import load
from playlister.dsp.filterbanks import midi_to_hz
from playlister.features.extractor import Extractor
from playlister.features.settings import AnalysisSettings
from playlister.music.rhythm import beats, onsets
from playlister.music.rhythm.novelty import RATE
from playlister.music.rhythm.track_tempo import track_tempo
from scripts.scoring.keys import listed

SCORED_SECONDS = 60

Items = Iterator[tuple[Floats, Floats]]  # samples, and the labelled times
Finder = Callable[[Floats], Floats]


def recordings(folder: Path, limit: int | None) -> list[Path]:
    suffixes = (".flac", ".mp3", ".ogg", ".wav", ".au")
    return sorted(path for path in folder.iterdir() if path.suffix in suffixes)[:limit]


def notes_of(path: Path) -> Floats:
    lines = path.with_suffix(".notes.tsv").read_text().splitlines()
    return np.array([line.split()[:3] for line in lines if line[0].isdigit()], float)


def onset_items(paths: list[Path]) -> Items:
    for path in paths:
        if path.with_suffix(".onsets.txt").exists():
            times = np.loadtxt(path.with_suffix(".onsets.txt"))
        else:  # the notes of a chord make one onset
            starts = np.sort(notes_of(path)[:, 0])
            times = starts[np.diff(starts, prepend=-1) > 0.04]
        yield load(path, RATE), times


def beat_items(paths: list[Path]) -> Items:
    for path in paths:
        yield load(path, RATE), np.loadtxt(path.with_suffix(".beats.txt"))


@cache
def pluck(hz: float) -> Floats:
    clock, partials = np.arange(RATE) / RATE, np.arange(1, min(6, RATE / 2 / hz))[:, np.newaxis]
    waves = np.sin(2 * np.pi * hz * partials * clock) * np.exp(-5 * partials * clock)
    return 0.05 * (waves / partials).sum(axis=0)


def ramp_items(paths: list[Path]) -> Items:
    ramp = [0.5]
    while ramp[-1] < SCORED_SECONDS:
        ramp.append(ramp[-1] + 60 / (90 + 50 * ramp[-1] / SCORED_SECONDS))
    for path in paths:
        notes = notes_of(path)
        played = np.loadtxt(path.with_suffix(".beats.txt"))[32:][: len(ramp)]  # past the intro
        notes = notes[(notes[:, 0] >= played[0]) & (notes[:, 0] < played[-1])]
        samples = np.zeros((SCORED_SECONDS + 2) * RATE, np.float32)
        starts = np.interp(notes[:, 0], played, ramp[: len(played)])
        for start, hz in zip(starts, midi_to_hz(notes[:, 2]), strict=True):
            samples[round(start * RATE) :][:RATE] += pluck(hz)
        yield samples, np.array(ramp[: len(played)])


def onset_f(labelled: Floats, found: Floats) -> float:
    return mir_eval.onset.f_measure(labelled, found)[0] if len(found) else 0


def beat_f(labelled: Floats, found: Floats) -> float:
    labelled, found = (mir_eval.beat.trim_beats(t[t < SCORED_SECONDS]) for t in (labelled, found))
    return mir_eval.beat.f_measure(labelled, found) if len(found) else 0


def our_onsets(samples: Floats, method: str) -> Floats:
    return onsets.find_onsets([samples], method=method).times


def our_beats(samples: Floats, method: str) -> Floats:
    return beats.find_beats([samples], method=method).times


ONSET_FINDERS: dict[str, Finder] = {
    **{method: partial(our_onsets, method=method) for method in onsets.METHODS},
    "librosa": lambda samples: librosa.onset.onset_detect(y=samples, sr=RATE, units="time"),
}
BEAT_FINDERS: dict[str, Finder] = {
    **{method: partial(our_beats, method=method) for method in beats.METHODS},
    "librosa": lambda samples: librosa.beat.beat_track(y=samples, sr=RATE, units="time")[1],
}


def score_times(
    items: Items, finders: dict[str, Finder], measure: Callable[[Floats, Floats], float]
) -> None:
    scores: dict[str, list[float]] = {name: [] for name in finders}
    cpu, minutes = dict.fromkeys(finders, 0.0), 0.0
    for samples, labelled in items:
        for name, find in finders.items():
            if not minutes:
                find(samples)  # librosa compiles on its first call
            started = time.process_time()
            found = find(samples)
            cpu[name] += time.process_time() - started
            scores[name].append(measure(labelled, found))
        minutes += len(samples) / RATE / 60
    for name, values in scores.items():
        print(
            f"{name:8} F {np.mean(values):.3f} over {len(values)}, CPU {cpu[name] / minutes:.3f} s"
            f" a minute, {cpu[name] / cpu['librosa']:.1f} times librosa's"
        )


def score_tempo(paths: list[Path]) -> None:
    rows, cpu, minutes = [], 0.0, 0.0
    stated = {row["file"]: float(row["bpm"]) for row in listed(paths[0].parent)}
    for path, (samples, labelled) in zip(paths, beat_items(paths), strict=True):
        extractor = Extractor(AnalysisSettings(sample_rate=RATE))
        extractor.push(samples)
        frames = extractor.finish()
        started = time.process_time()
        ours = track_tempo(frames.mel_power, frames.frame_rate, frames.joins) or 0
        cpu += time.process_time() - started
        minutes += len(samples) / RATE / 60
        theirs = librosa.feature.tempo(y=samples, sr=RATE)[0]
        rows.append((stated.get(path.name) or beats.typical_bpm(labelled), ours, theirs))
    truth, *estimates = np.array(rows).T
    for name, bpm in zip(("index", "librosa"), estimates, strict=True):
        errors = np.abs(np.outer([1, 2, 1 / 2, 3, 1 / 3], bpm) / truth - 1)
        print(
            f"{name:8} of {len(bpm)}: {np.sum(np.abs(bpm - truth) <= 1)} within 1 BPM,"
            f" {np.sum(errors[0] <= 0.04)} within 4%,"
            f" {np.sum(errors.min(axis=0) <= 0.04)} allowing a factor of 2 or 3"
        )
    print(f"index    CPU {1000 * cpu / minutes:.2f} ms a minute")


TASKS: dict[str, Callable[[list[Path]], None]] = {
    "onsets": lambda paths: score_times(onset_items(paths), ONSET_FINDERS, onset_f),
    "beats": lambda paths: score_times(beat_items(paths), BEAT_FINDERS, beat_f),
    "ramp": lambda paths: score_times(ramp_items(paths), BEAT_FINDERS, beat_f),
    "tempo": score_tempo,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=int, help="score only the first N recordings")
    arguments = parser.parse_args()
    TASKS[arguments.task](recordings(arguments.folder, arguments.limit))


if __name__ == "__main__":
    main()
