"""The chords and key that the index stores, from the extractor's pitch spectrogram."""

from dataclasses import dataclass, replace

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.features.passage import sounding
from playlister.music.chords.labels import NO_CHORD
from playlister.music.chords.model_file import shipped_model
from playlister.music.chords.network import NetworkInput
from playlister.music.key.finder import find_key
from playlister.music.key.key import Key
from playlister.music.key.network import SEMITONES

# The network hears about a second either side, so judging more frames adds little but cost.
_JUDGED_PER_SECOND = 2
# It also judges a frame against the track, which this share of silence is enough to sway.
_MUCH_SILENCE = 0.1
_INAUDIBLE = 1e-3  # 60 dB under the loudest frame


@dataclass(frozen=True)
class TrackHarmony:
    """`chords` has shape (frames,): an index into TRIADS, or len(TRIADS) for no chord."""

    chords: Ints
    found: Key | None

    @property
    def key(self) -> str | None:
        return str(self.found) if self.found else None

    @property
    def key_confidence(self) -> float | None:
        return self.found.confidence if self.found else None


@dataclass(frozen=True)
class Recognised:
    """What the chord recogniser heard.

    Attributes:
        chords: As in TrackHarmony.
        key_input: The arguments of `describe_frames`, for the judged frames that are not silent.
        pitched: The share of the frames that are not silent which have a chord.
    """

    chords: Ints
    key_input: tuple[Floats, Floats, Floats]
    pitched: float


def track_harmony(pitch: Floats, frame_rate: float) -> TrackHarmony:
    """The chords and key of `pitch`, shape (frames, len(PITCHES))."""
    heard = recognise(pitch, frame_rate)
    key = find_key(heard.key_input, heard.chords, heard.pitched, frame_rate)
    return TrackHarmony(heard.chords, key)


def recognise(pitch: Floats, frame_rate: float) -> Recognised:
    """Run the `hmm` method on every few frames."""
    model, step = shipped_model(), max(1, round(frame_rate / _JUDGED_PER_SECOND))
    heard = NetworkInput(pitch, frame_rate)
    observations = model.observe_input(heard, step=step)
    nearest = ((np.arange(len(pitch)) + step // 2) // step).clip(max=len(observations) - 1)
    chords = model.decode(observations, frame_rate / step)[nearest]

    level = np.sqrt(np.vecdot(pitch, pitch))
    audible = level >= _INAUDIBLE * level.max()
    if audible.mean() < 1 - _MUCH_SILENCE:
        return replace(recognise(pitch[audible], frame_rate), chords=chords)
    frames = np.flatnonzero(sounding(level))
    judged = frames[::step]
    spectra = heard.whitened[judged, :SEMITONES], heard.compressed[judged, :SEMITONES]
    triads = observations[nearest[judged], :NO_CHORD]
    return Recognised(chords, (*spectra, triads), float(np.mean(chords[frames] != NO_CHORD)))
