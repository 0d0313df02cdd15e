"""The times at which notes and drum strokes begin."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from playlister.arrays import Floats, Ints
from playlister.dsp.framing import Framer
from playlister.dsp.peak_picking import pick_peaks, sliding_max
from playlister.music.rhythm import novelty
from playlister.music.rhythm.novelty import FRAME_RATE

# Each method's curve, and how far above its background a peak must rise.
METHODS: dict[str, tuple[Callable[[Iterable[Floats]], Floats], float]] = {
    "flux": (novelty.flux, 0.012),
    "energy": (novelty.energy, 0.05),
    "phase": (novelty.phase, 0.012),
    "complex": (novelty.complex_domain, 0.007),
}

_MIN_GAP = round(0.03 * FRAME_RATE)  # closer attacks are heard as one
_BACKGROUND_REACH = round(0.25 * FRAME_RATE)
_BACKGROUND_GAIN = 1.25  # a noisy background also wavers more
_MASK_REACH = round(0.1 * FRAME_RATE)
_MASK_SHARE = 0.3  # a peak this much lower than a close one is a part of the same attack
_MAX_LEAD = round(0.05 * FRAME_RATE)
_SHARP_JUMP = 8  # in power, within two hops
_CUT_REACH = round(0.08 * FRAME_RATE)
_CUT_SHARE = 1e-3  # a fall of 30 dB from just before a peak to just after it

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Onsets:
    """`times` are in seconds. The two curves have FRAME_RATE values a second from `start`."""

    times: Floats
    novelty: Floats
    threshold: Floats
    start: float = 0


def find_onsets(blocks: Iterable[Floats], *, method: str = "flux") -> Onsets:
    """The onsets in blocks of mono samples at `novelty.RATE` Hz."""
    measure, margin = METHODS[method]
    powers: list[Floats] = []
    curve = gaussian_filter1d(measure(_metered(blocks, powers)), 1)
    log.info("measured %s novelty over %.1f s", method, len(curve) / FRAME_RATE)
    background = median_filter(curve, 2 * _BACKGROUND_REACH + 1)
    threshold = np.maximum(
        _BACKGROUND_GAIN * background + margin, _MASK_SHARE * sliding_max(curve, _MASK_REACH)
    )
    peaks = pick_peaks(curve, reach=_MIN_GAP, threshold=threshold)
    return Onsets(_attacks(peaks, np.concatenate(powers)) / FRAME_RATE, curve, threshold)


def _metered(blocks: Iterable[Floats], powers: list[Floats]) -> Iterator[Floats]:
    """Pass the blocks on, and add to `powers` the power of each hop of them, treble raised."""
    framer = Framer(novelty.HOP, novelty.HOP)
    for block in blocks:
        powers.extend(np.diff(frames).var(axis=1) for frames in framer.push(block))
        yield block
    powers.extend(np.diff(frames).var(axis=1) for frames in framer.flush())


def _attacks(peaks: Ints, power: Floats) -> Ints:
    """Mend two faults of a long window with the power of single hops.

    It sees a sharp attack coming up to 50 ms early, and a sound that is cut off splashes across
    its spectrum just as an attack does.
    """
    power = np.pad(power, _CUT_REACH + 2) + 1e-20
    places = peaks + _CUT_REACH + 2
    ahead = places[:, np.newaxis] + np.arange(_MAX_LEAD + 1)
    jumps = power[ahead] / power[ahead - 2]
    sharp = jumps > np.maximum(_SHARP_JUMP, jumps.max(axis=1, keepdims=True) / 10)
    cut_off = power[places + _CUT_REACH] < _CUT_SHARE * power[places - _CUT_REACH]
    return np.unique((peaks + sharp.argmax(axis=1))[~cut_off])
