import numpy as np
import pytest
from scipy.spatial import KDTree

from playlister.similarity.near_pairs import near_pairs


@pytest.mark.parametrize("count", [1, 2, 48, 49, 5000])
def test_it_finds_the_pairs_that_an_exact_search_does(count, monkeypatch):
    monkeypatch.setattr("playlister.similarity.near_pairs._BRANCH_DEPTH", 4)
    random = np.random.default_rng(count)
    points = random.normal(5, 1, (count, 16))
    twins = count // 2
    points[count - twins :] = points[:twins] + random.normal(0, 0.05, (twins, 16))
    exact = KDTree(points).query_pairs(0.5)
    assert len(exact) == twins
    assert set(map(tuple, near_pairs(points, 0.5).tolist())) == exact
