"""Tempo, in BPM, from a curve of spectral flux. The index uses this, so it needs numpy alone.

A tempo is salient where the curve correlates with itself one to four beats later. Half and
double time are often as salient as the beat, so a prior on what listeners tap decides.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from playlister.arrays import Floats
from playlister.dsp.hmm import viterbi
from playlister.dsp.sliding import sliding_mean, windows_at
from playlister.dsp.tempogram import autocorrelation, modulation_spectra, power_at

TEMPI = np.geomspace(40, 240, 260)  # 0.7% apart

_WINDOW_SECONDS = 8
_BEATS_LATER = np.arange(1, 5)[:, np.newaxis]
_COMB = np.array([0.4, 0.2, 0.2, 0.2])
_MIN_SECONDS = 2
_MIN_ACCENT = 0.01  # the flux of a steady tone wavers by less
_MIN_STRENGTH = 0.55  # salience times root seconds; noise stays below
_CHANGE_COST = 20  # of moving an octave, in the log salience that one second earns
_BATCH = 128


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


def octave_weights(edges: Floats) -> Floats:
    """For triangular bands on `edges`, weights that sum to 1 and treat every octave alike."""
    widths = np.log(edges[2:] / edges[:-2])
    return np.asarray(widths / widths.sum(), np.float32)


def accents(flux: Floats, frame_rate: float) -> Floats:
    """What stands out from the second around it, lightly smoothed for players' loose timing."""
    smooth = sliding_mean(flux, round(0.02 * frame_rate))
    return np.maximum(smooth - sliding_mean(flux, round(0.5 * frame_rate)), 0)


def overall_tempo(flux: Floats, frame_rate: float) -> float | None:
    """The one tempo that best explains a whole curve, or None if it has no pulse."""
    if len(flux) < _MIN_SECONDS * frame_rate:
        return None
    hop = round(_WINDOW_SECONDS / 2 * frame_rate)
    spectra = np.concatenate(list(_spectra(flux, frame_rate, hop)))
    spectrum = spectra.sum(axis=0, keepdims=True)
    salience = _salience(spectrum, frame_rate)[0]
    best = np.argmax(salience * _prior(float(flux.mean())))
    seconds = np.count_nonzero(spectra.any(axis=1)) * hop / frame_rate
    if salience[best] * np.sqrt(seconds) < _MIN_STRENGTH:
        return None
    # Later beats fix the period more finely than the next one does.
    tempi = TEMPI[best] * np.linspace(0.98, 1.02, 81)
    fit = autocorrelation(spectrum, _BEATS_LATER * 60 * frame_rate / tempi)[0].sum(axis=0)
    return float(tempi[fit.argmax()])


def local_tempo(flux: Floats, frame_rate: float) -> LocalTempo:
    """Follow the tempo from second to second."""
    hop = round(frame_rate)
    times = np.arange(0, len(flux), hop) / frame_rate
    tempogram = np.concatenate([_salience(s, frame_rate) for s in _spectra(flux, frame_rate, hop)])
    sounding = tempogram.max(axis=1) > 0
    if len(flux) < _MIN_SECONDS * frame_rate or not sounding.any():
        return LocalTempo(times, tempogram, None)
    # The prior follows the pieces of a long recording, and passes over its silences.
    activity = sliding_mean(sliding_mean(flux, hop // 2)[::hop] * sounding, 120)
    activity /= sliding_mean(sounding.astype(float), 120) + 1e-9
    evidence = np.log(tempogram + 0.02) + np.log(_prior(activity[:, np.newaxis]))
    moves = np.exp(-_CHANGE_COST * np.abs(np.log2(TEMPI[:, np.newaxis] / TEMPI)))
    path = viterbi(np.ones(len(TEMPI)), moves, evidence * sounding[:, np.newaxis])
    along = tempogram[np.arange(len(path)), path][sounding]
    return LocalTempo(times, tempogram, TEMPI[path] if _beyond_chance(along) else None)


def _beyond_chance(salience: Floats) -> bool:
    """Whether the best half minute of a path, one value a second, is more than noise would give.

    The best counts, so that music is found amid speech or applause. A longer recording has more
    chances, and so a higher bar.
    """
    span = min(len(salience), 30)
    strength = np.convolve(salience, np.ones(span), "valid").max() / np.sqrt(span)
    return bool(strength > _MIN_STRENGTH + 0.1 * np.log(len(salience) / span))


def _spectra(flux: Floats, frame_rate: float, hop: int) -> Iterator[Floats]:
    """Batches of the windows' modulation spectra, each with a mean of 1, or 0 if it is still."""
    curve = accents(flux, frame_rate)
    size = round(_WINDOW_SECONDS * frame_rate)
    windows = windows_at(curve - sliding_mean(curve, round(frame_rate)), size, hop)
    taper = np.sin(np.pi * (np.arange(size) + 0.5) / size)
    for start in range(0, len(windows), _BATCH):
        batch = windows[start : start + _BATCH] * taper
        spectra = modulation_spectra(batch)
        lively = batch.max(axis=1, keepdims=True) > _MIN_ACCENT
        yield lively * spectra / (spectra.mean(axis=1, keepdims=True) + 1e-20)


def _salience(spectra: Floats, frame_rate: float) -> Floats:
    """Shape (windows, len(TEMPI))."""
    periods = 60 * frame_rate / TEMPI
    comb = _COMB @ autocorrelation(spectra, _BEATS_LATER * periods)
    # A plain train of clicks correlates at half its rate too, but has no power there.
    power = power_at(spectra, periods)
    presence = power / (0.01 * power.max(axis=1, keepdims=True) + 1e-20)
    salience: Floats = np.maximum(comb, 0) * presence.clip(0.1, 1) ** 0.3
    return salience


def _prior(activity: Floats | float) -> Floats:
    """How readily listeners tap at each of TEMPI: faster to music with a higher mean flux."""
    likeliest = np.clip(100 * (activity / 0.04) ** 0.7, 75, 130)
    bars_not_beats = np.minimum(TEMPI / 55, 1) ** 2
    weights: Floats = np.exp(-0.5 * np.log2(TEMPI / likeliest) ** 2) * bars_not_beats
    return weights
