"""Finding training songs among files and folders, and hearing them."""

import logging
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from playlister.audio.formats import MEDIA_SUFFIXES
from playlister.errors import PlaylisterError
from playlister.music.chords import midi
from playlister.music.chords.lab import read_lab
from playlister.music.chords.labels import UNKNOWN, to_frames
from playlister.music.chords.model import ChordModel
from playlister.music.chords.spectrogram import FRAME_RATE, RATE, analyse_file, analyse_samples
from playlister.music.chords.training import LabelledSong

_LABEL_ENDINGS = (".chords.lab", ".lab", *midi.SUFFIXES)  # the first one found is used
_OVERRUN_SECONDS = 5

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Source:
    """`sound` is audio or MIDI; `labels` is a .lab or MIDI file, if there is one."""

    sound: Path
    labels: Path | None


def find_audio(paths: Iterable[Path]) -> list[Path]:
    return [file for file in _files(paths) if not _is_midi(file) and not _is_lab(file)]


def find_sources(paths: Iterable[Path]) -> list[Source]:
    """A source for each name: its audio if that is among `paths`, or else its MIDI file."""
    sounds: dict[Path, Path] = {}
    for file in sorted(_files(paths), key=_is_midi):
        if not _is_lab(file):
            sounds.setdefault(file.absolute().with_suffix(""), file)
    return [Source(sound, _labels_beside(sound)) for sound in sorted(sounds.values())]


def hear(source: Source, model: ChordModel, transform: str) -> LabelledSong:
    """What `model` observes in a source, and the label of each frame."""
    if source.labels is None:
        name = source.sound.stem
        raise PlaylisterError(
            f"{source.sound}: no labels were found; put {name}.lab or {name}.mid in the same folder"
        )
    if _is_midi(source.labels):
        segments = midi.spell_chords(midi.read_notes(source.labels))
    else:
        segments = read_lab(source.labels)
    if _is_midi(source.sound):
        samples = midi.synthesise(midi.read_notes(source.sound))
        spectrogram = analyse_samples(np.array_split(samples, len(samples) // RATE), transform)
    else:
        spectrogram = analyse_file(source.sound, transform)

    chords = to_frames(segments, len(spectrogram.magnitudes), FRAME_RATE)
    if (chords == UNKNOWN).all():
        raise PlaylisterError(
            f"{source.labels}: it names no major or minor triad before the audio ends; check that "
            "the two files match"
        )
    if (end := max(segment.end for segment in segments)) > spectrogram.duration + _OVERRUN_SECONDS:
        message = "%s: the labels run to %.0f s and the sound to %.0f s; check that they match"
        log.warning(message, source.labels, end, spectrogram.duration)
    return LabelledSong(model.observe(spectrogram.magnitudes), chords)


def _files(paths: Iterable[Path]) -> Iterator[Path]:
    """Named files, and the audio and MIDI files under named folders."""
    for path in paths:
        if not path.exists():
            raise PlaylisterError(f"{path}: no such file or folder")
        if not path.is_dir():
            yield path
            continue
        for file in sorted(path.rglob("[!.]*")):
            if (file.suffix.lower() in MEDIA_SUFFIXES or _is_midi(file)) and file.is_file():
                yield file


def _labels_beside(sound: Path) -> Path | None:
    endings = (case for ending in _LABEL_ENDINGS for case in (ending, ending.upper()))
    beside = (sound.with_suffix(ending) for ending in endings)
    return next(filter(os.path.isfile, beside), sound if _is_midi(sound) else None)


def _is_midi(path: Path) -> bool:
    return path.suffix.lower() in midi.SUFFIXES


def _is_lab(path: Path) -> bool:
    return path.suffix.lower() == ".lab"
