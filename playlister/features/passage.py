"""A stretch of a track, freed of silence and gain, as the feature families see it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.dsp.filterbanks import dct_basis
from playlister.features.frame import FRAME_FEATURES
from playlister.features.settings import MEL_BANDS

if TYPE_CHECKING:
    from playlister.features.extractor import Frames

MFCCS = 24
_QUIET = 0.01  # frames 40 dB under the track's loud level are dropped
_SHORTEST_SECONDS = 8  # any less, and a covariance or a rhythm is mostly noise
# Shares of an average frame's power. What is quieter is noise that depends on the codec.
_MFCC_FLOOR = 1e-7
_BAND_FLOOR = 3e-6
_RMS = FRAME_FEATURES.index("rms")
_DCT = dct_basis(MEL_BANDS, MFCCS)


@dataclass(frozen=True)
class Passage:
    """Frames in order, `frame_rate` a second; `pitch` and `chords` come at `pitch_rate`.

    Attributes:
        features: Shape (n, 10). FRAME_FEATURES on logarithmic scales that ignore gain.
        mel_power: Shape (n, MEL_BANDS). A frame of average loudness sums to 1.
        octave_shape: Shape (n, 14).
        pitch: Shape (m, len(PITCHES)).
        chords: Shape (m,). Indices into TRIADS, or len(TRIADS) for none.
    """

    features: Floats
    mel_power: Floats
    octave_shape: Floats
    frame_rate: float
    pitch: Floats
    chords: Ints
    pitch_rate: float

    @cached_property
    def mfcc(self) -> Floats:
        """Shape (n, MFCCS)."""
        levels: Floats = np.log(self.mel_power + np.float32(_MFCC_FLOOR))
        return levels @ _DCT

    def band_levels(self, bands: int) -> Floats:
        """Log power in fewer, wider bands, shape (n, bands)."""
        width = MEL_BANDS // bands
        pooling = np.repeat(np.eye(bands, dtype=np.float32), width, axis=0) / width
        levels: Floats = np.log(self.mel_power @ pooling + np.float32(_BAND_FLOOR))
        return levels

    def frames_in(self, seconds: float) -> int:
        return max(1, round(seconds * self.frame_rate))


def thirds(frames: "Frames", chords: Ints) -> list[Passage]:
    """The beginning, middle and end of a track's sounding frames. In a short one they overlap."""
    heard = np.flatnonzero(sounding(frames.features[:, _RMS]))
    pitched = np.flatnonzero(sounding(np.sqrt(np.vecdot(frames.pitch, frames.pitch))))
    gain = loudness(frames)
    mean_power = frames.mel_power.sum(axis=1)[heard].mean() + np.float32(1e-20)
    share = min(1, max(1 / 3, _SHORTEST_SECONDS * frames.frame_rate / len(heard)))

    def passage(position: float) -> Passage:
        rows, pitch_rows = (_part(kept, share, position) for kept in (heard, pitched))
        return Passage(
            features=_scaled(frames.features[rows], gain),
            mel_power=frames.mel_power[rows] / mean_power,
            octave_shape=frames.octave_shape[rows],
            frame_rate=frames.frame_rate,
            pitch=frames.pitch[pitch_rows] / gain,
            chords=chords[pitch_rows],
            pitch_rate=frames.pitch_rate,
        )

    return [passage(position) for position in ((0, 0.5, 1) if share < 1 else (0,))]


def loudness(frames: "Frames") -> Floats:
    """The RMS of a track's sounding frames, which is never quite 0."""
    rms = frames.features[:, _RMS]
    result: Floats = np.sqrt(np.mean(np.square(rms[sounding(rms)]))) + np.float32(1e-12)
    return result


def sounding(level: Floats) -> Bools:
    """Which frames are not silence, given an amplitude for each."""
    # The loud level is taken among audible frames, so that added silence does not move it.
    loud = np.percentile(level[level >= 1e-3 * level.max()], 90)
    return level >= _QUIET * float(loud)


def _part(rows: Ints, share: float, position: float) -> Ints:
    length = max(1, round(share * len(rows)))
    start = round(position * (len(rows) - length))
    return rows[start : start + length]


def _scaled(features: Floats, gain: Floats) -> Floats:
    """Most features span decades, and their moments would describe only the loudest frames."""
    raw = dict(zip(FRAME_FEATURES, features.T, strict=True))
    rms = raw["rms"] + np.float32(1e-12)

    def log(values: Floats, floor: float) -> Floats:
        return np.log(np.maximum(values, 0) + np.float32(floor))

    scaled = {
        "zero_crossing_rate": log(raw["zero_crossing_rate"], 1e-3),
        "autocorrelation": log(1 - raw["autocorrelation"] / (rms * rms), 1e-4),
        "rms": log(rms / gain, 1e-6),
        "peak_amplitude": log(raw["peak_amplitude"] / rms, 1e-6),
        "spectral_centroid": log(raw["spectral_centroid"], 10),
        "spectral_spread": log(raw["spectral_spread"], 10),
        "spectral_smoothness": log(raw["spectral_smoothness"], 0.01),
        "spectral_asymmetry": np.arcsinh(raw["spectral_asymmetry"]),
        "spectral_slope": 1e3 * raw["spectral_slope"] / rms,
        "band_energy_ratio": log(1 - raw["band_energy_ratio"], 1e-4),
    }
    return np.stack([scaled[name] for name in FRAME_FEATURES], axis=1)
