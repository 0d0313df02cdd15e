"""Fitting the hidden Markov model: by counting labelled frames, or by Baum-Welch.

Whatever is seen in one key is counted in all 12, and no probability is left at zero, so a
chord or a change that the songs lack can still be recognised. The network is left as it is.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.dsp.hmm import posteriors
from playlister.music.chords.labels import LABELS, TRANSPOSED, UNKNOWN
from playlister.music.chords.model import ChordModel

MIN_PROBABILITY = 1e-5
# Real recordings stray further from the means than training songs do.
MIN_VARIANCE = 0.03
# The starting model counts as this many frames of each state, and so fills any gaps.
_PRIOR_FRAMES = 20


@dataclass(frozen=True)
class LabelledSong:
    """`observations` has shape (frames, 25); `chords` indexes LABELS, or is UNKNOWN."""

    observations: Floats
    chords: Ints


@dataclass(frozen=True)
class _Counts:
    """Sufficient statistics, a row for each state. `sums` and `squares` are of observations."""

    starts: Floats
    frames: Floats
    moves: Floats
    sums: Floats
    squares: Floats


def fit(start: ChordModel, songs: Sequence[LabelledSong]) -> ChordModel:
    """The model that best explains the labels, leaning on `start` where they are few."""
    return _maximise(start, [_count_labelled(song) for song in songs])


def refine(model: ChordModel, songs: Sequence[Floats]) -> Iterator[tuple[ChordModel, float]]:
    """Baum-Welch on unlabelled observations, without end.

    Yields `model` and then each successor, with its log likelihood, which never falls.
    """
    while True:
        counts, log_likelihood = [], 0.0
        for observations in songs:
            found = posteriors(model.initial, model.transitions, model.log_emissions(observations))
            counts.append(_count(observations, found.states, found.moves))
            log_likelihood += found.log_likelihood
        yield model, log_likelihood
        model = _maximise(model, counts)


def accuracy(model: ChordModel, song: LabelledSong) -> float:
    """The share of the labelled frames that the model gets right."""
    return float((model.decode(song.observations) == song.chords)[song.chords != UNKNOWN].mean())


def leave_one_out(start: ChordModel, songs: Sequence[LabelledSong]) -> list[float]:
    """The accuracy on each song of a model fitted to all the others."""
    counts = [_count_labelled(song) for song in songs]
    return [
        accuracy(_maximise(start, counts[:index] + counts[index + 1 :]), song)
        for index, song in enumerate(songs)
    ]


def _count_labelled(song: LabelledSong) -> _Counts:
    states = np.equal.outer(song.chords, np.arange(len(LABELS))).astype(np.float64)
    return _count(song.observations, states, states[:-1].T @ states[1:])


def _count(observations: Floats, states: Floats, moves: Floats) -> _Counts:
    return _Counts(
        starts=_tie(states[0]),
        frames=_tie(states.sum(axis=0)),
        moves=_tie(moves),
        sums=_tie(states.T @ observations),
        squares=_tie(states.T @ observations**2),
    )


def _tie(counts: Floats) -> Floats:
    """The sum over all 12 transpositions of an array whose every axis runs over LABELS."""
    total: Floats = np.sum([counts[np.ix_(*[order] * counts.ndim)] for order in TRANSPOSED], axis=0)
    return total


def _maximise(prior: ChordModel, songs: Sequence[_Counts]) -> ChordModel:
    """The best model within the floors for these counts, plus a few drawn from `prior` itself.

    No model explains those few better than `prior` does, so they cannot lower the likelihood.
    """
    drawn = _Counts(
        starts=_PRIOR_FRAMES * len(LABELS) * prior.initial,
        frames=np.full(len(LABELS), float(_PRIOR_FRAMES)),
        moves=_PRIOR_FRAMES * prior.transitions,
        sums=_PRIOR_FRAMES * prior.means,
        squares=_PRIOR_FRAMES * (prior.variances + prior.means**2),
    )
    fields = zip(*(vars(counts).values() for counts in (drawn, *songs)), strict=True)
    total = _Counts(*(np.sum(field, axis=0) for field in fields))
    means = total.sums / total.frames[:, np.newaxis]
    return replace(
        prior,
        initial=_distribution(total.starts),
        transitions=np.array([_distribution(row) for row in total.moves]),
        means=means,
        variances=(total.squares / total.frames[:, np.newaxis] - means**2).clip(min=MIN_VARIANCE),
    )


def _distribution(counts: Floats) -> Floats:
    """The likeliest distribution for `counts` that has nothing below MIN_PROBABILITY."""
    floored = np.zeros(len(counts), bool)
    while True:
        shares = counts * (1 - MIN_PROBABILITY * floored.sum()) / counts[~floored].sum()
        if (shares[~floored] >= MIN_PROBABILITY).all():
            return np.where(floored, MIN_PROBABILITY, shares)
        floored |= shares < MIN_PROBABILITY
