"""The algorithms against a sum or a maximum over every possible path."""

from itertools import product

import numpy as np
import pytest

from playlister.dsp import hmm

STATES = 3


@pytest.fixture(params=[(1, 0), (2, 1), (6, 2), (6, 3), (6, 4)])
def model(request):
    frames, seed = request.param
    rng = np.random.default_rng(seed)
    initial, *transitions = rng.dirichlet(np.ones(STATES), STATES + 1)
    return initial, np.array(transitions), rng.normal(0, 1.5, (frames, STATES))


def every_path(initial, transitions, log_emissions):
    """All paths, shape (paths, frames), and the joint probability of each with the frames."""
    paths = np.array(list(product(range(STATES), repeat=len(log_emissions))))
    moves = transitions[paths[:, :-1], paths[:, 1:]].prod(axis=1)
    emissions = np.exp(log_emissions[np.arange(len(log_emissions)), paths].sum(axis=1))
    return paths, initial[paths[:, 0]] * moves * emissions


def test_viterbi_finds_the_likeliest_path(model):
    paths, joint = every_path(*model)
    np.testing.assert_array_equal(hmm.viterbi(*model), paths[joint.argmax()])


def test_forward_sums_the_paths_up_to_each_frame(model):
    initial, transitions, log_emissions = model
    for frame, alpha in enumerate(hmm.forward(*model)):
        paths, joint = every_path(initial, transitions, log_emissions[: frame + 1])
        np.testing.assert_allclose(np.exp(alpha), np.bincount(paths[:, -1], joint))


def test_backward_sums_the_paths_after_each_frame(model):
    _, transitions, log_emissions = model
    *betas, last = np.exp(hmm.backward(transitions, log_emissions))
    np.testing.assert_array_equal(last, 1)
    for frame, beta in enumerate(betas):
        rest = log_emissions[frame + 1 :]
        sums = [every_path(row, transitions, rest)[1].sum() for row in transitions]
        np.testing.assert_allclose(beta, sums)


def test_posteriors_are_the_shares_of_all_paths(model):
    paths, joint = every_path(*model)
    shares, found = joint / joint.sum(), hmm.posteriors(*model)
    moves = np.zeros((STATES, STATES))
    np.add.at(moves, (paths[:, :-1], paths[:, 1:]), shares[:, np.newaxis])
    assert found.log_likelihood == pytest.approx(np.log(joint.sum()))
    np.testing.assert_allclose(found.states, [np.bincount(column, shares) for column in paths.T])
    np.testing.assert_allclose(found.moves, moves)


def test_a_long_unlikely_sequence_does_not_underflow():
    uniform = np.full((STATES, STATES), 1 / STATES)
    found = hmm.posteriors(uniform[0], uniform, np.full((2000, STATES), -900.0))
    assert found.log_likelihood == pytest.approx(-900 * 2000)
    np.testing.assert_allclose(found.states, 1 / STATES)


def test_sticky_viterbi_ignores_a_blip_and_follows_a_change():
    heard = [0] * 8 + [1] + [0] * 8 + [2] * 8
    assert hmm.sticky_viterbi(2 * np.eye(STATES)[heard], 0.01).tolist() == [0] * 17 + [2] * 8
