"""Tempo, in BPM, from curves of spectral flux.

A tempo is salient where the flux correlates with itself one to four beats later. Half and double
time are often as salient as the beat, so the groove and a prior on what listeners tap decide.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from playlister.arrays import Floats
from playlister.dsp.hmm import viterbi
from playlister.dsp.sliding import sliding_mean, windows_at
from playlister.dsp.tempogram import correlations, modulation_spectra, power_at
from playlister.music.rhythm import groove

TEMPI = np.geomspace(40, 240, 260)  # 0.7% apart

_WINDOW_SECONDS = 8
_BEATS_LATER = np.arange(1, 5)[:, np.newaxis]
_COMB = np.array([0.4, 0.2, 0.2, 0.2])
MIN_SECONDS = 2
_MIN_ACCENT = 0.01  # the flux of a steady tone wavers by less
_MIN_STRENGTH = 0.55  # salience times root seconds; noise stays below
_CHANGE_COST = 60  # of moving an octave, in the log odds that one second earns
# Beside the log salience. The groove was taught as though it were the only witness.
_GROOVE_WEIGHT, _PRIOR_WEIGHT = 0.25, 1.5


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
class Periodicity:
    """How the whole of a track repeats.

    Attributes:
        spectrum: Shape (1, bins), the mean power spectrum of windows of its accents.
        pairs: Shape (10, bins), likewise the cross spectra of its registers.
        taper: What each window was multiplied by.
        seconds: For how long something happens.
        activity: The mean flux meanwhile.
    """

    spectrum: Floats
    pairs: Floats
    taper: Floats
    seconds: float
    activity: float
    frame_rate: float

    @property
    def periods(self) -> Floats:
        """The frames in a beat at each of TEMPI."""
        return 60 * self.frame_rate / TEMPI

    @property
    def salience(self) -> Floats:
        """From 0 to 1, for each of TEMPI."""
        return np.asarray(_salience(self.spectrum, self.frame_rate)[0])


def accents(flux: Floats, frame_rate: float) -> Floats:
    """What stands out from the second around it, lightly smoothed for players' loose timing."""
    smooth = sliding_mean(flux, round(0.02 * frame_rate))
    return np.maximum(smooth - sliding_mean(flux, round(0.5 * frame_rate)), 0)


def periodicity(fluxes: Floats, frame_rate: float, activity: float) -> Periodicity:
    """Of `groove.register_flux`, shape (5, frames)."""
    hop = round(_WINDOW_SECONDS / 2 * frame_rate)
    (spectra,) = _spectra(fluxes, frame_rate, hop, batch=fluxes.shape[1])
    lively = int(spectra[0].any(axis=1).sum())
    spectrum, pairs = _power(spectra[0]).sum(axis=0), groove.pair_spectra(spectra[1:])
    windows, seconds = max(lively, 1), lively * hop / frame_rate
    return Periodicity(
        spectrum[np.newaxis] / windows,
        pairs / windows,
        _taper(frame_rate),
        seconds,
        activity,
        frame_rate,
    )


def overall_tempo(heard: Periodicity) -> float | None:
    """The one tempo that best explains a whole track, or None if it has no pulse."""
    salience = heard.salience
    likeness = groove.beat_likeness(heard.pairs[:, np.newaxis], heard.periods, heard.taper)[0]
    best = np.argmax(_log_odds(salience, likeness, heard.activity))
    if salience[best] * np.sqrt(heard.seconds) < _MIN_STRENGTH:
        return None
    # Later beats fix the period more finely than the next one does.
    tempi = TEMPI[best] * np.linspace(0.98, 1.02, 81)
    fit = correlations(heard.spectrum, _BEATS_LATER * 60 * heard.frame_rate / tempi)[0].sum(axis=0)
    return float(tempi[fit.argmax()])


def _local_likeness(mel_power: Floats, frame_rate: float, times: Floats) -> Floats:
    """`groove.beat_likeness` around each of `times`, shape (len(times), len(TEMPI))."""
    hop, periods, taper = round(2 * frame_rate), 60 * frame_rate / TEMPI, _taper(frame_rate)
    fluxes = groove.register_flux(mel_power, groove.find_music(mel_power, frame_rate))
    batches = (
        np.stack(
            [groove.pair_spectra(one) for one in np.hsplit(spectra[1:], spectra.shape[1])], axis=1
        )
        for spectra in _spectra(fluxes, frame_rate, hop)
    )
    rows = np.concatenate([groove.beat_likeness(pairs, periods, taper) for pairs in batches])
    return rows.take(np.round(times * frame_rate / hop).astype(int), axis=0, mode="clip")


def local_tempo(flux: Floats, frame_rate: float, mel_power: Floats, mel_rate: float) -> LocalTempo:
    """Follow the tempo from second to second."""
    hop = round(frame_rate)
    times = np.arange(0, len(flux), hop) / frame_rate
    batches = _spectra(flux[np.newaxis], frame_rate, hop)
    tempogram = np.concatenate([_salience(_power(spectra[0]), frame_rate) for spectra in batches])
    sounding = tempogram.max(axis=1) > 0
    if len(flux) < MIN_SECONDS * frame_rate or not sounding.any():
        return LocalTempo(times, tempogram, None)
    # The prior follows the pieces of a long recording, and passes over its silences.
    activity = sliding_mean(sliding_mean(flux, hop // 2)[::hop] * sounding, 120)
    activity /= sliding_mean(sounding.astype(float), 120) + 1e-9
    likeness = _local_likeness(mel_power, mel_rate, times)
    evidence = _log_odds(tempogram, likeness, activity[:, np.newaxis])
    moves = np.exp(-_CHANGE_COST * np.abs(np.log2(TEMPI[:, np.newaxis] / TEMPI)))
    path = viterbi(np.ones(len(TEMPI)), moves, evidence * sounding[:, np.newaxis])
    along = tempogram[np.arange(len(path)), path][sounding]
    return LocalTempo(times, tempogram, TEMPI[path] if _beyond_chance(along) else None)


def _log_odds(salience: Floats, likeness: Floats, activity: Floats | float) -> Floats:
    heard: Floats = np.log(salience + 0.02) + _GROOVE_WEIGHT * likeness
    return heard + _PRIOR_WEIGHT * log_prior(activity)


def _beyond_chance(salience: Floats) -> bool:
    """Whether the best half minute of a path, one value a second, is more than noise would give.

    The best counts, so that music is found amid speech or applause. A longer recording has more
    chances, and so a higher bar.
    """
    span = min(len(salience), 30)
    strength = np.convolve(salience, np.ones(span), "valid").max() / np.sqrt(span)
    return bool(strength > _MIN_STRENGTH + 0.1 * np.log(len(salience) / span))


def _spectra(
    fluxes: Floats, frame_rate: float, hop: int, batch: int = 128
) -> Iterator[NDArray[np.complex64]]:
    """Batches of modulation spectra, shape (curves, windows, bins); 0 where the first is still."""
    taper = _taper(frame_rate)
    curves = (accents(flux, frame_rate) for flux in fluxes)
    centred = (
        (curve - sliding_mean(curve, round(frame_rate))).astype(np.float32) for curve in curves
    )
    windows = [windows_at(curve, len(taper), hop) for curve in centred]
    for start in range(0, len(windows[0]), batch):
        tapered = np.stack([rows[start : start + batch] for rows in windows])
        tapered *= taper
        tapered[:, tapered[0].max(axis=1) <= _MIN_ACCENT] = 0
        yield modulation_spectra(tapered)


def _taper(frame_rate: float) -> Floats:
    size = round(_WINDOW_SECONDS * frame_rate)
    return np.sin(np.pi * (np.arange(size, dtype=np.float32) + 0.5) / size)


def _power(spectra: NDArray[np.complex64]) -> Floats:
    return spectra.real**2 + spectra.imag**2


def _salience(spectra: Floats, frame_rate: float) -> Floats:
    """Shape (windows, len(TEMPI))."""
    periods = 60 * frame_rate / TEMPI
    comb = _COMB @ correlations(spectra, _BEATS_LATER * periods)
    # A plain train of clicks correlates at half its rate too, but has no power there.
    power = power_at(spectra, periods)
    presence = power / (0.01 * power.max(axis=1, keepdims=True) + 1e-20)
    salience: Floats = np.maximum(comb, 0) * presence.clip(0.1, 1) ** 0.3
    return salience


def log_prior(activity: Floats | float) -> Floats:
    """How readily listeners tap at each of TEMPI: faster to music with a higher mean flux."""
    likeliest = np.clip(100 * (activity / 0.04) ** 0.7, 75, 130)
    bars_not_beats = np.minimum(TEMPI / 55, 1) ** 2
    weights: Floats = np.log(bars_not_beats) - 0.5 * np.log2(TEMPI / likeliest) ** 2
    return weights
