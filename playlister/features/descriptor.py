"""A track's descriptor: every feature family, end to end."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from playlister.arrays import Floats
from playlister.features.families import dynamics, harmony, rhythm, timbre
from playlister.features.families.common import Family
from playlister.features.passage import Passage


class Member(NamedTuple):
    family: Family
    aspect: str
    weight: float


# The order is the stored layout: changing it, or a family, changes FEATURE_VERSION.
# A weight is 1 unless there is a reason, and may change freely.
FAMILIES = {
    "frame_moments": Member(timbre.frame_moments, "timbre", 1),
    "mfcc_moments": Member(timbre.mfcc_moments, "timbre", 1),
    # The covariances hold the most that no other family has.
    "mfcc_covariance": Member(timbre.mfcc_covariance, "timbre", 1.5),
    "texture_covariance": Member(timbre.texture_covariance, "timbre", 1.3),
    "mfcc_change_covariance": Member(timbre.mfcc_change_covariance, "timbre", 1),
    # The texture covariance repeats half of this.
    "octave_shape": Member(timbre.octave_shape, "timbre", 0.7),
    # The two modulations overlap.
    "level_modulation": Member(rhythm.level_modulation, "rhythm", 0.8),
    "mfcc_modulation": Member(rhythm.mfcc_modulation, "rhythm", 0.8),
    "pulse_clarity": Member(rhythm.pulse_clarity, "rhythm", 1),
    "intervals": Member(harmony.intervals, "harmony", 1),
    "registers": Member(harmony.registers, "harmony", 1),
    # Chords tell songs apart more than they tell styles apart.
    "chords_in_key": Member(harmony.chords_in_key, "harmony", 0.3),
    # These overlap with the modulations, and with the moments of RMS.
    "attack_and_decay": Member(dynamics.attack_and_decay, "dynamics", 0.8),
    "loudness_range": Member(dynamics.loudness_range, "dynamics", 0.5),
}
DIMENSIONS = tuple(
    f"{name}.{dimension}"
    for name, member in FAMILIES.items()
    for dimension in member.family.dimensions
)


def describe(passages: Sequence[Passage]) -> tuple[Floats, Floats]:
    """A track's descriptor and its variation, each of shape (len(DIMENSIONS),).

    The descriptor is the mean over its passages. The variation is the first less the last: a
    sample of what can change while the song stays the same.
    """
    rows = np.array(
        [
            np.concatenate(
                [member.family.describe(passage).ravel() for member in FAMILIES.values()]
            )
            for passage in passages
        ]
    )
    return rows.mean(axis=0), rows[0] - rows[-1]
