"""From a file to its chords, and to its key."""

import logging
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from playlister.arguments import PathLike, as_path, one_of
from playlister.audio.recording import Recording, Source
from playlister.errors import UsageError
from playlister.features.analysis import TRIADS
from playlister.features.extractor import Extractor
from playlister.features.settings import AnalysisSettings
from playlister.music.chords.labels import LABELS, Segment, to_segments, triad_shares
from playlister.music.chords.methods import METHODS, hmm
from playlister.music.chords.model_file import load_model
from playlister.music.chords.spectrogram import (
    FRAME_RATE,
    RATE,
    TRANSFORMS,
    Spectrogram,
    analyse_samples,
)
from playlister.music.chords.track_harmony import track_harmony
from playlister.music.key.key import Key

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


def analyse_chords(
    path: Source,
    *,
    method: str = "hmm",
    transform: str = "cqt",
    model: PathLike | None = None,
    start: float = 0,
    end: float | None = None,
) -> Chords:
    """The major and minor triads of an audio file or a Track.

    Args:
        method: "hmm", "template" or "peaks".
        transform: The spectrogram: "cqt" is more accurate, and "stft" quicker.
        model: A file that `train-chords` wrote, for "hmm".
        start, end: Listen only between these times.
    """
    recognise = METHODS[one_of("method", method, METHODS)]
    if model is not None:
        if method != "hmm":
            raise UsageError(f"the {method} method uses no model; leave it out, or use hmm")
        recognise = partial(hmm, model=load_model(as_path(model)))
    one_of("transform", transform, TRANSFORMS)
    recording = Recording.of(path, start, end)
    log.info("%s: computing the %s", recording.path, transform.upper())
    spectrogram = replace(analyse_samples(recording.blocks(RATE), transform), start=recording.start)
    log.info("recognising chords by %s", method)
    labels = recognise(spectrogram.magnitudes)
    segments = to_segments(labels, FRAME_RATE, spectrogram.duration, start=recording.start)
    shares = triad_shares(
        np.array([LABELS.index(segment.label) for segment in segments]),
        np.array([segment.end - segment.start for segment in segments]),
    )
    return Chords(segments, dict(zip(TRIADS, shares.round(6).tolist(), strict=True)), spectrogram)


def analyse_key(path: Source, *, start: float = 0, end: float | None = None) -> Key | None:
    """The key in which an audio file or a Track spends longest, or None if it has no chords.

    It listens just as the index does, so the two agree.

    Args:
        start, end: Listen only between these times.
    """
    extractor = Extractor(settings := AnalysisSettings())
    for block in Recording.of(path, start, end).blocks(settings.sample_rate):
        extractor.push(block)
    frames = extractor.finish()
    music = frames.from_first_sound or frames
    return track_harmony(music.pitch, music.pitch_rate).found
