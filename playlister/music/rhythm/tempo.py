"""Tempo, in BPM: as it changes, and as one figure for a track.

Half and double time are often as salient as the beat, so the groove and a prior on what listeners
tap help to choose.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.hmm import viterbi
from playlister.dsp.sliding import sliding_mean
from playlister.dsp.tempogram import correlations
from playlister.music.rhythm import groove
from playlister.music.rhythm.periodicity import BEATS_LATER, TEMPI, Windows, power, salience

MIN_SECONDS = 2

_MIN_STRENGTH = 0.55  # salience times root seconds; noise stays below
_CHANGE_COST = 60  # of moving an octave, in the log odds that one second earns
_PRIOR_WEIGHT = 1.5  # beside the log salience


@dataclass(frozen=True)
class _Choice:
    """How to choose between half and double time.

    Attributes:
        groove_weight: Beside the log salience. The groove was taught as though it stood alone.
        usual_tempo: What listeners most readily tap to music of ordinary activity, in BPM.
    """

    groove_weight: float
    usual_tempo: float


# The groove of a single window is less sure than a whole track's, and would halve brisk songs.
_OVERALL, _LOCAL = _Choice(0.25, 105), _Choice(0.17, 110)


@dataclass(frozen=True)
class LocalTempo:
    """The tempo as it changes.

    Attributes:
        times: Shape (windows,), in seconds.
        tempogram: Shape (windows, len(TEMPI)), the salience of each tempo, from 0 to 1.
        bpm: Shape (windows,), the best path through it. None if there is no pulse.
    """

    times: Floats
    tempogram: Floats
    bpm: Floats | None


@dataclass(frozen=True)
class Pulse:
    """How the whole of a track repeats.

    Attributes:
        spectrum: Shape (1, bins), the mean power spectrum of the windows.
        pairs: Shape (10, bins), likewise the cross spectra of the registers.
        seconds: For how long something happens.
        activity: The mean flux, without silences.
    """

    windows: Windows
    spectrum: Floats
    pairs: Floats
    seconds: float
    activity: float

    @classmethod
    def of(cls, fluxes: Floats, windows: Windows, activity: float) -> Self:
        """`fluxes` are from `groove.register_flux`."""
        (spectra,) = windows.spectra(fluxes, batch=len(windows.starts))
        lively = int(spectra[0].any(axis=1).sum())
        spectrum = power(spectra[0]).sum(axis=0, keepdims=True) / max(lively, 1)
        pairs = groove.pair_spectra(spectra[1:]) / max(lively, 1)
        return cls(windows, spectrum, pairs, lively * windows.hop / windows.frame_rate, activity)

    @property
    def salience(self) -> Floats:
        """For each of TEMPI."""
        return salience(self.spectrum, self.windows.periods).ravel()


def overall_tempo(pulse: Pulse) -> float | None:
    """The one tempo that best explains a whole track, or None if it is no more than chance."""
    windows, strengths = pulse.windows, pulse.salience
    likeness = groove.beat_likeness(pulse.pairs[:, np.newaxis], windows.periods, windows.taper)[0]
    best = np.argmax(_log_odds(strengths, likeness, pulse.activity, _OVERALL))
    if strengths[best] * np.sqrt(pulse.seconds) < _MIN_STRENGTH:
        return None
    # Later beats fix the period more finely than the next one does.
    tempi = TEMPI[best] * np.linspace(0.98, 1.02, 81)
    fit = correlations(pulse.spectrum, BEATS_LATER * 60 * windows.frame_rate / tempi)[0].sum(axis=0)
    return float(tempi[fit.argmax()])


def local_tempo(flux: Floats, frame_rate: float, mel_power: Floats, mel_rate: float) -> LocalTempo:
    """Follow the tempo from second to second. The groove is heard in the index's `mel_power`."""
    windows = Windows.sliding(len(flux), frame_rate, seconds_apart=1)
    hop, batches = windows.hop, windows.spectra(flux[np.newaxis], batch=128)
    times = np.arange(0, len(flux), hop) / frame_rate
    tempogram = np.concatenate([salience(power(batch[0]), windows.periods) for batch in batches])
    sounding = tempogram.max(axis=1) > 0
    if len(flux) < MIN_SECONDS * frame_rate or not sounding.any():
        return LocalTempo(times, tempogram, None)
    # The prior follows the pieces of a long recording, and passes over its silences.
    activity = sliding_mean(sliding_mean(flux, hop // 2)[::hop] * sounding, 120)
    activity /= sliding_mean(sounding.astype(float), 120) + 1e-9
    likeness = _local_likeness(mel_power, mel_rate, times)
    evidence = _log_odds(tempogram, likeness, activity[:, np.newaxis], _LOCAL)
    moves = np.exp(-_CHANGE_COST * np.abs(np.log2(TEMPI[:, np.newaxis] / TEMPI)))
    path = viterbi(np.ones(len(TEMPI)), moves, evidence * sounding[:, np.newaxis])
    along = tempogram[np.arange(len(path)), path][sounding]
    return LocalTempo(times, tempogram, TEMPI[path] if _beyond_chance(along) else None)


def _local_likeness(mel_power: Floats, frame_rate: float, times: Floats) -> Floats:
    """`groove.beat_likeness` around each of `times`, shape (len(times), len(TEMPI))."""
    fluxes = groove.register_flux(mel_power, groove.find_music(mel_power, frame_rate))
    windows, rows = Windows.sliding(len(mel_power), frame_rate, seconds_apart=2), []
    for batch in windows.spectra(fluxes):
        singly = np.hsplit(batch[1:], batch.shape[1])
        pairs = np.stack(list(map(groove.pair_spectra, singly)), axis=1)
        rows.append(groove.beat_likeness(pairs, windows.periods, windows.taper))
    nearest = np.round(times * frame_rate / windows.hop).astype(int)
    return np.concatenate(rows).take(nearest, axis=0, mode="clip")


def _log_odds(
    strengths: Floats, likeness: Floats, activity: Floats | float, choice: _Choice
) -> Floats:
    heard: Floats = np.log(strengths + 0.02) + choice.groove_weight * likeness
    return heard + _PRIOR_WEIGHT * log_prior(activity, choice.usual_tempo)


def _beyond_chance(strengths: Floats) -> bool:
    """Whether the best half minute of a path, one value a second, is more than noise would give.

    The best counts, so that music is found amid speech or applause. A longer recording has more
    chances, and so a higher bar.
    """
    span = min(len(strengths), 30)
    best = np.convolve(strengths, np.ones(span), "valid").max() / np.sqrt(span)
    return bool(best > _MIN_STRENGTH + 0.1 * np.log(len(strengths) / span))


def log_prior(activity: Floats | float, usual_tempo: float) -> Floats:
    """The log of how readily listeners tap at each of TEMPI: faster to music with more flux."""
    likeliest = np.clip(usual_tempo * (activity / 0.04) ** 0.7, 75, 130)
    bars_not_beats = np.minimum(TEMPI / 55, 1) ** 2
    weights: Floats = np.log(bars_not_beats) - 0.5 * np.log2(TEMPI / likeliest) ** 2
    return weights
