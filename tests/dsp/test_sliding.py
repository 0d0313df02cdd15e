import numpy as np

from playlister.dsp.sliding import MovingMean, sliding_mean


def test_a_sliding_mean_takes_only_the_rows_that_exist():
    assert sliding_mean(np.array([0.0, 3, 6, 12]), 1).tolist() == [1.5, 3, 7, 9]
    assert sliding_mean(np.empty((0, 2)), 1).shape == (0, 2)


def test_a_span_beyond_an_end_is_the_outermost_row():
    mean = MovingMean(np.array([[0.0, 1], [2, 3], [4, 5]]), np.float32)
    ahead = mean(np.arange(3), 1, 2)
    assert (ahead.tolist(), ahead.dtype) == ([[3, 4], [4, 5], [4, 5]], np.float32)
