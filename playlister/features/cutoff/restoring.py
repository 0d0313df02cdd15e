"""The shipped models that restore a cut-off track. `scripts/training/cutoffs.py` fits them."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from playlister.arrays import Bools, Floats
from playlister.features.cutoff.detection import cutoff
from playlister.features.cutoff.filling import Filler
from playlister.features.descriptor import DIMENSIONS, describe
from playlister.features.extractor import Frames
from playlister.features.passage import Passage
from playlister.features.settings import AnalysisSettings

MODELS_FILE = Path(__file__).with_name("models.npz")
# In Hz, a little under the usual cut-offs. A track is heard up to the highest that it reaches.
LIMITS = (3700, 4850, 7400, 9700)
# These say more of the encoder than of the music once it has taken anything away.
_FRAGILE = ("spectral_smoothness", "peakiness_4800hz", "peakiness_2400hz")
# And these are mostly guesswork when as little is left as under the two lowest limits.
_NARROW_HZ = 5000
_FRAGILE_IF_NARROW = (
    *("zero_crossing_rate", "autocorrelation", "contrast_2400hz", "contrast_4800hz"),
    *("spectral_spread", "spectral_asymmetry", "spectral_slope"),
)


class Correction(NamedTuple):
    """An affine map of n values: a gain for each, and a matrix of low rank.

    Attributes:
        centre: Shape (n,), with the shape of `gain` and `target`. It is mapped to `target`.
        down: Shape (n, rank), and `up` has shape (rank, n).
    """

    centre: Floats
    target: Floats
    gain: Floats
    down: Floats
    up: Floats

    def __call__(self, values: Floats) -> Floats:
        return self.target + self.of_change(values - self.centre)

    def of_change(self, change: Floats) -> Floats:
        return change * self.gain + change @ self.down @ self.up


class Restorer(NamedTuple):
    """For one of LIMITS. The corrections take away the bias that filling in leaves."""

    filler: Filler
    descriptor: Correction
    style: Correction

    def describe(self, passages: Sequence[Passage]) -> tuple[Floats, Floats]:
        """As `descriptor.describe` would, if the passages had their high frequencies."""
        descriptor, variation = describe([self.filler(passage) for passage in passages])
        corrected = self.descriptor(descriptor), self.descriptor.of_change(variation)
        return without_fragile(*corrected, narrow=self.filler.limit < _NARROW_HZ)


def without_fragile(
    descriptor: Floats, variation: Floats, *, narrow: bool = False
) -> tuple[Floats, Floats]:
    """The same, with NaN in the descriptor for what a damaged spectrum cannot tell."""
    unknown = _dimensions_of(_FRAGILE + narrow * _FRAGILE_IF_NARROW)
    return np.where(unknown, np.nan, descriptor), np.where(unknown, 0, variation)


def restorer_for(frames: Frames) -> Restorer | None:
    """None for a track that lacks nothing, and at a sample rate that the models do not know."""
    if 2 * frames.nyquist != AnalysisSettings.sample_rate or (found := cutoff(frames)) == np.inf:
        return None
    return _stored(max((limit for limit in LIMITS if limit <= found), default=LIMITS[0]))


@cache
def _dimensions_of(features: tuple[str, ...]) -> Bools:
    return np.array([any(part in name for part in features) for name in DIMENSIONS])


@cache
def _stored(limit: int) -> Restorer:
    with np.load(MODELS_FILE) as stored:

        def arrays(part: str, names: Sequence[str]) -> list[Floats]:
            return [stored[f"{limit}.{part}.{name}"].astype(np.float32) for name in names]

        return Restorer(
            Filler(limit, *arrays("filler", Filler._fields[1:])),
            *(Correction(*arrays(part, Correction._fields)) for part in ("descriptor", "style")),
        )
