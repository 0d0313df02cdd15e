"""The sections of a recording, labelled by warping each onto the others."""

import logging
from dataclasses import dataclass
from itertools import pairwise
from string import ascii_uppercase

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from playlister.arrays import Floats, Ints
from playlister.dsp.dtw import pairwise_costs, warping_costs
from playlister.music.sections.features import FRAME_RATE, SectionFeatures

SILENCE = "silence"

_WARP_PENALTY = 0.1
_LEEWAY = 0.4  # of the way from a typical best match to chance
_MOST_OF_CHANCE = 0.8  # where nothing repeats, even the best matches are no repeats
_ALWAYS_ALIKE = 0.05
_MATCH_COST = 0.25
_KEYS_TRIED = 3

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Section:
    """Times are in seconds. Repeats share a label: A, B, ..., Z, AA, AB, ..., or SILENCE."""

    start: float
    end: float
    label: str


@dataclass(frozen=True)
class Structure:
    """Sections from a recording's start to its end, and the DTW cost between each pair."""

    sections: list[Section]
    costs: Floats
    features: SectionFeatures


@dataclass(frozen=True)
class Comparison:
    """How the sections of one recording match those of another.

    Attributes:
        costs: Shape (sections, other sections), by chroma alone.
        matches: Pairs of indices: each section that has a match, and its best one.
        transposition: The semitones, from -5 to 6, by which the other recording is higher.
    """

    costs: Floats
    matches: list[tuple[int, int]]
    transposition: int


def label_sections(features: SectionFeatures, boundaries: Floats) -> Structure:
    """Label the sections between `boundaries`, which are ordered seconds within the recording."""
    spans = list(pairwise([0.0, *boundaries.tolist(), features.duration]))
    frames = [_frames(features, *span) for span in spans]
    rows = features.both
    costs = pairwise_costs([rows[part] for part in frames], penalty=_WARP_PENALTY)
    log.info("sections compared: %d", len(spans))

    sounding = np.flatnonzero([features.silent[part].mean() < 0.5 for part in frames])
    groups = _group(costs[np.ix_(sounding, sounding)], rows[~features.silent]).tolist()
    names = {group: _letters(rank) for rank, group in enumerate(dict.fromkeys(groups))}
    labels = {index: names[group] for index, group in zip(sounding.tolist(), groups, strict=True)}
    sections = [Section(*span, labels.get(index, SILENCE)) for index, span in enumerate(spans)]
    return Structure(sections, costs, features)


def compare(one: Structure, other: Structure) -> Comparison:
    """Match sections by their harmony, whatever the instruments, the tempo and the key."""
    ours, theirs = _chroma_of_sections(one), _chroma_of_sections(other)
    sounding = np.outer(_sounding(one), _sounding(other))
    profile, other_profile = one.features.chroma.mean(axis=0), other.features.chroma.mean(axis=0)
    shifts = sorted(range(-5, 7), key=lambda s: (-np.roll(profile, s) @ other_profile, abs(s)))

    def costs_at(shift: int) -> Floats:
        moved = (np.roll(chroma, shift, axis=1) for chroma in ours)
        return np.array([warping_costs(rows, theirs, penalty=_WARP_PENALTY) for rows in moved])

    tried = {shift: costs_at(shift) for shift in shifts[:_KEYS_TRIED]}
    shift = min(tried, key=lambda shift: tried[shift].min(axis=1).mean())
    costs = np.where(sounding, tried[shift], np.inf)
    best = enumerate(costs.argmin(axis=1).tolist())
    return Comparison(tried[shift], [pair for pair in best if costs[pair] < _MATCH_COST], shift)


def _group(costs: Floats, rows: Floats) -> Ints:
    """A number for each section, the same for those that average linkage joins.

    A sequencer repeats itself more exactly than a band does, so the limit lies between the cost
    of this recording's typical best match and the distance between two of its frames at random.
    """
    if len(costs) < 2:
        return np.zeros(len(costs), int)
    chance = rows.var(axis=0).sum()
    best_matches = np.sort(costs, axis=1)[:, 1]
    typical = np.quantile(best_matches, 0.5, method="lower")
    limit = min(typical + _LEEWAY * (chance - typical), _MOST_OF_CHANCE * chance)
    tree = linkage(costs[np.triu_indices(len(costs), 1)], "average")
    groups: Ints = fcluster(tree, max(limit, _ALWAYS_ALIKE), "distance")
    return groups


def _frames(features: SectionFeatures, start: float, end: float) -> slice:
    """The frames centred between two times, or the nearest one."""
    first = min(int(np.ceil(start * FRAME_RATE - 0.01)), len(features.silent) - 1)
    return slice(first, max(int(np.ceil(end * FRAME_RATE - 0.01)), first + 1))


def _chroma_of_sections(structure: Structure) -> list[Floats]:
    features, origin = structure.features, structure.sections[0].start
    spans = ((part.start - origin, part.end - origin) for part in structure.sections)
    return [features.chroma[_frames(features, *span)] for span in spans]


def _sounding(structure: Structure) -> list[bool]:
    return [section.label != SILENCE for section in structure.sections]


def _letters(number: int) -> str:
    more, last = divmod(number, 26)
    return (_letters(more - 1) if more else "") + ascii_uppercase[last]
