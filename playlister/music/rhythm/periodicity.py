"""How curves of spectral flux repeat, in windows of a few seconds.

A tempo is salient where the flux correlates with itself one to four beats later.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from playlister.arrays import Floats, Ints
from playlister.dsp.sliding import sliding_mean
from playlister.dsp.tempogram import correlations, modulation_spectra, power_at

TEMPI = np.geomspace(40, 240, 260)  # 0.7% apart
BEATS_LATER = np.arange(1, 5)[:, np.newaxis]

_WINDOW_SECONDS = 8
_FADE = 0.1  # of a run, at either end
_COMB = np.array([0.4, 0.2, 0.2, 0.2])
_MIN_ACCENT = 0.01  # the flux of a steady tone wavers by less


@dataclass(frozen=True)
class Windows:
    """Where a curve is looked at. Each window stands for `hop` frames, and may overhang an end."""

    starts: Ints
    taper: Floats
    hop: int
    frame_rate: float

    @classmethod
    def sliding(cls, frames: int, frame_rate: float, *, seconds_apart: float) -> Self:
        """The first is centred on frame 0."""
        size, hop = round(_WINDOW_SECONDS * frame_rate), round(seconds_apart * frame_rate)
        taper = np.sin(np.pi * (np.arange(size, dtype=np.float32) + 0.5) / size)
        return cls(np.arange(0, frames, hop) - size // 2, taper, hop, frame_rate)

    @classmethod
    def on_runs(cls, starts: Ints, size: int, frame_rate: float) -> Self:
        """One for each excerpt. Across a join the beats are out of step, and would only blur."""
        ramp = ((np.arange(size, dtype=np.float32) + 0.5) / (_FADE * size)).clip(max=1)
        return cls(starts, np.minimum(ramp, ramp[::-1]), size, frame_rate)

    @property
    def periods(self) -> Floats:
        """The frames in a beat at each of TEMPI."""
        return 60 * self.frame_rate / TEMPI

    def spectra(self, fluxes: Floats, *, batch: int = 256) -> Iterator[NDArray[np.complex64]]:
        """Of the accents of shape (curves, frames), batches of shape (curves, windows, bins).

        A window in which the first curve is still gives zeros.
        """
        size = len(self.taper)
        padded = np.zeros((len(fluxes), fluxes.shape[1] + 2 * size), np.float32)
        for row, flux in zip(padded, fluxes, strict=True):
            curve = accents(flux, self.frame_rate)
            row[size:-size] = curve - sliding_mean(curve, round(self.frame_rate))
        views = sliding_window_view(padded, size, axis=1)
        for starts in np.split(self.starts, range(batch, len(self.starts), batch)):
            tapered = np.ascontiguousarray(views[:, size + starts] * self.taper)
            tapered[:, tapered[0].max(axis=1) <= _MIN_ACCENT] = 0
            yield modulation_spectra(tapered)


def accents(flux: Floats, frame_rate: float) -> Floats:
    """What stands out from the second around it, lightly smoothed for players' loose timing."""
    smooth = sliding_mean(flux, round(0.02 * frame_rate))
    return np.maximum(smooth - sliding_mean(flux, round(0.5 * frame_rate)), 0)


def power(spectra: NDArray[np.complex64]) -> Floats:
    return spectra.real**2 + spectra.imag**2


def salience(spectra: Floats, periods: Floats) -> Floats:
    """From 0 to 1, shape (windows, periods), from power spectra of shape (windows, bins)."""
    comb = _COMB @ correlations(spectra, BEATS_LATER * periods)
    # A plain train of clicks correlates at half its rate too, but has no power there.
    at_rate = power_at(spectra, periods)
    presence = at_rate / (0.01 * at_rate.max(axis=1, keepdims=True) + 1e-20)
    result: Floats = np.maximum(comb, 0) * presence.clip(0.1, 1) ** 0.3
    return result
