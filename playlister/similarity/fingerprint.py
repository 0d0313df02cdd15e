"""Whether two descriptors come from one recording.

A measure's distances are relative to the library: among a few piano pieces the two nearest may
look identical. So this compares raw values against a fixed limit.
"""

import re
from functools import cache

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.features.descriptor import DIMENSIONS

# These barely move with the codec, and differ between two pieces on the same instrument.
_STEADY = r"(level_modulation|mfcc_modulation|attack_and_decay|registers)\."
# Those of them that lie below 3.5 kHz, which even a telephone keeps.
_LOW = r"level_modulation\.band[0-2]_|attack_and_decay\.band[0-5]_|registers\."
# The mean absolute difference. docs/how-it-works/playlists.md gives the gap that it lies in.
_LIMIT = 0.045
_LIMIT_WITH_TITLE = 0.065
SKETCH_SIZE = 16
# A sketch's distances are root mean squares, which run higher, and are good to about a fifth.
_SKETCH_ALLOWANCE = 2
SKETCH_RADIUS = _SKETCH_ALLOWANCE * _LIMIT_WITH_TITLE


def of(descriptors: Floats) -> Floats:
    """Fingerprints, shape (n, size). A cut-off file's higher bands were guessed, and are NaN."""
    prints = descriptors[:, _columns(_STEADY)]
    is_cut_off = np.isnan(descriptors).any(axis=1)
    prints[np.ix_(is_cut_off, ~np.isin(_columns(_STEADY), _columns(_LOW)))] = np.nan
    return prints


def difference(fingerprint: Floats, others: Floats) -> Floats:
    result: Floats = np.nanmean(np.abs(others - fingerprint), axis=1)
    return result


def same_sound(fingerprint: Floats, others: Floats, same_title: Bools) -> Bools:
    """A shared title is evidence too, so it allows for a rougher encoding or another lead-in.

    By the low bands alone, two movements of one concerto would pass within that allowance.
    """
    are_whole = ~np.isnan(others - fingerprint).any(axis=1)
    limits = np.where(same_title & are_whole, _LIMIT_WITH_TITLE, _LIMIT)
    same: Bools = difference(fingerprint, others) < limits
    return same


def sketches(descriptors: Floats) -> Floats:
    """The low bands along random axes, shape (n, SKETCH_SIZE): small enough to search them all."""
    shape = (len(_columns(_LOW)), SKETCH_SIZE)
    # The legacy generator, whose numbers never change, since sketches are stored.
    axes = np.random.RandomState(0).standard_normal(shape) / np.sqrt(np.prod(shape))
    result: Floats = descriptors[:, _columns(_LOW)] @ axes.astype(np.float32)
    return result


def may_be_same(sketches: Floats, others: Floats, same_title: Bools) -> Bools:
    """Whether `same_sound` is worth asking."""
    limits = _SKETCH_ALLOWANCE * np.where(same_title, _LIMIT_WITH_TITLE, _LIMIT)
    near: Bools = np.linalg.norm(others - sketches, axis=1) < limits
    return near


@cache
def _columns(pattern: str) -> Ints:
    return np.flatnonzero([bool(re.match(pattern, name)) for name in DIMENSIONS])
