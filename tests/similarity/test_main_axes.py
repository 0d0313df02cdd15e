import numpy as np

from playlister.similarity.main_axes import on_main_axes


def test_the_map_is_not_mirrored_when_its_axes_are():
    points = np.random.default_rng(0).exponential(size=(200, 6)) * [5, 3, 1, 1, 1, 1]
    points -= points.mean(axis=0)
    places = on_main_axes(points, points)
    assert np.allclose(on_main_axes(-points, -points), places)
    assert np.corrcoef(places[:, 0], points[:, 0])[0, 1] > 0.95
