import numpy as np

from playlister.similarity.kmeans import find_centres, squared_to


def test_it_finds_the_middle_of_each_blob():
    blobs = np.random.default_rng(0).normal(size=(5, 80, 6)) + 20 * np.eye(5, 6)[:, np.newaxis]
    centres = find_centres(blobs.reshape(-1, 6), 5)
    np.testing.assert_allclose(centres[centres.argmax(axis=0)[:5]], blobs.mean(axis=1))
    brute = np.sum((blobs[0] - centres[:, np.newaxis]) ** 2, axis=2)
    np.testing.assert_allclose(squared_to(blobs[0], centres), brute)


def test_there_are_no_more_centres_than_different_points():
    assert sorted(find_centres(np.array([[1.0], [1], [4]]), 3).ravel()) == [1, 4]
