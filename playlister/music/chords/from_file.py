"""From a file to its chords, and to the key that they imply."""

import logging
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from playlister.arguments import PathLike, as_path, one_of
from playlister.errors import UsageError
from playlister.features.analysis import TRIADS
from playlister.music.chords.labels import LABELS, Segment, to_segments, triad_shares
from playlister.music.chords.methods import METHODS, hmm
from playlister.music.chords.model_file import load_model
from playlister.music.chords.spectrogram import FRAME_RATE, TRANSFORMS, Spectrogram, analyse_file
from playlister.music.key import key_from_chords

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Chords:
    """A recording's chords.

    Attributes:
        segments: From its start to its end, labelled like "F#:min", or "N" for no chord.
        histogram: Each of the 24 triads' share of the time in which one sounds.
        spectrogram: What they were recognised in.
    """

    segments: list[Segment]
    histogram: dict[str, float]
    spectrogram: Spectrogram = field(repr=False, compare=False)


@dataclass(frozen=True)
class Key:
    """`tonic` is one of C, C#, ..., B, and `mode` is "major" or "minor"."""

    tonic: str
    mode: str

    def __str__(self) -> str:
        return f"{self.tonic} {self.mode}"


def analyse_chords(
    path: PathLike, *, method: str = "hmm", transform: str = "cqt", model: PathLike | None = None
) -> Chords:
    """The major and minor triads of an audio file.

    Args:
        method: "hmm", "template" or "peaks".
        transform: The spectrogram: "cqt" is more accurate, and "stft" quicker.
        model: A file that `train-chords` wrote, for "hmm".
    """
    recognise = METHODS[one_of("method", method, METHODS)]
    if model is not None:
        if method != "hmm":
            raise UsageError(f"the {method} method uses no model; leave it out, or use hmm")
        recognise = partial(hmm, model=load_model(as_path(model)))
    spectrogram = analyse_file(as_path(path), one_of("transform", transform, TRANSFORMS))
    log.info("recognising chords by %s", method)
    segments = to_segments(recognise(spectrogram.magnitudes), FRAME_RATE, spectrogram.duration)
    shares = triad_shares(
        np.array([LABELS.index(segment.label) for segment in segments]),
        np.array([segment.end - segment.start for segment in segments]),
    )
    return Chords(segments, dict(zip(TRIADS, shares.round(6).tolist(), strict=True)), spectrogram)


def analyse_key(path: PathLike) -> Key | None:
    """The key in which an audio file spends longest, or None if it has no chords."""
    name = key_from_chords(hmm(analyse_file(as_path(path)).magnitudes), FRAME_RATE)
    return Key(*name.split()) if name else None
