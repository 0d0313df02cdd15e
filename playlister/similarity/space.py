"""Tracks as points, and exact nearest neighbours among them."""

from functools import cached_property

import numpy as np

from playlister.arrays import Bools, Floats, Ints


class Space:
    """Points with Euclidean distance. Methods take and give row numbers.

    Besides its coordinates each point has an axis of its own, along which it lies
    sqrt(`own_axis`) from the origin. So d²(i, j) = |x(i) - x(j)|² + own(i) + own(j) for i ≠ j.

    Attributes:
        points: Shape (n, dimensions), float32.
        own_axis: Shape (n,).
        style_axes: How many of the last dimensions hold style.
    """

    def __init__(self, points: Floats, own_axis: Floats | None = None, style_axes: int = 0) -> None:
        self.points, self.style_axes = points, style_axes
        self.own_axis = np.zeros(len(points), np.float32) if own_axis is None else own_axis

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def _squared_lengths(self) -> Floats:
        lengths: Floats = np.einsum("ij,ij->i", self.points, self.points) + self.own_axis
        return lengths

    @cached_property
    def rounding(self) -> float:
        """Squared distances from `squared_from` that differ by less than this may be equal."""
        return 2e-6 * float(self._squared_lengths.max())

    @cached_property
    def typical_squared(self) -> float:
        """The mean squared distance between two points."""
        centre = self.points.mean(axis=0, dtype=np.float64)
        return 2 * float(self._squared_lengths.mean(dtype=np.float64) - centre @ centre)

    @cached_property
    def style_share(self) -> float:
        """The mean squared length along the style axes, where a whole point has about 1."""
        styles = self.points[:, self.points.shape[1] - self.style_axes :]
        # Rounded, so that it does not depend on the order of the rows.
        return round(float(np.einsum("ij,ij->i", styles, styles).mean(dtype=np.float64)), 3)

    def among(self, rows: Ints) -> "Space":
        """A space of just these rows."""
        return Space(self.points[rows], self.own_axis[rows], self.style_axes)

    def mean_squared_from(self, rows: Ints) -> Floats:
        """Each point's mean squared distance to `rows`, shape (n,), in the time that one takes."""
        lengths = self._squared_lengths
        result: Floats = self.points @ (-2 * self.points[rows].mean(axis=0)) + lengths
        return result + float(lengths[rows].mean())

    def squared_from_point(self, point: Floats) -> Floats:
        """Squared distances from any place, shape (n,). They are good to within `rounding`."""
        squared: Floats = self.points @ (-2 * point).astype(np.float32)
        squared += self._squared_lengths
        squared += float(point @ point)
        return squared

    def squared_from(self, rows: int | Ints) -> Floats:
        """Squared distances to every point, shape (n,) or (len(rows), n).

        This is one matrix product: quick, but only good to within `rounding`. A point's distance
        to itself is not meaningful.
        """
        squared: Floats = (-2 * self.points[rows]) @ self.points.T
        squared += self._squared_lengths
        squared += self._squared_lengths[rows][..., np.newaxis]
        return squared

    def distances(self, rows: int | Ints, others: int | Ints) -> Floats:
        """Exact distances between `rows` and `others`, element by element."""
        offsets = self.points[rows].astype(np.float64) - self.points[others]
        own = self.own_axis[rows].astype(np.float64) + self.own_axis[others]
        result: Floats = np.sqrt(np.vecdot(offsets, offsets) + own) * (np.asarray(rows) != others)
        return result

    def distances_from(self, rows: Ints, others: Ints) -> Floats:
        """The exact root mean square of each of `others`' distances to `rows`."""
        points = self.points[rows].astype(np.float64)
        centre = points.mean(axis=0)
        spread = np.mean(np.vecdot(points - centre, points - centre) + self.own_axis[rows])
        offsets = self.points[others] - centre
        result: Floats = np.sqrt(np.vecdot(offsets, offsets) + (spread + self.own_axis[others]))
        return result

    def nearest(self, rows: int | Ints, count: int, allowed: Bools | bool = True) -> Ints:
        """The `count` nearest to one or more rows, in order, and any that tie with the last."""
        rows = np.atleast_1d(rows)
        squared = np.where(allowed, self.mean_squared_from(rows), np.inf)
        squared[rows] = np.inf
        count = min(count, int(np.isfinite(squared).sum()))
        if count < 1:
            return np.empty(0, np.intp)
        # Shortlist with room for rounding, then rank by the exact distance.
        cutoff = np.partition(squared, count - 1)[count - 1] + 2 * self.rounding
        shortlist = np.flatnonzero(squared <= cutoff)
        distances = self.distances_from(rows, shortlist)
        order = np.argsort(distances, kind="stable")
        return shortlist[order][: np.sum(distances <= distances[order[count - 1]])]
