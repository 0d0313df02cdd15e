"""What a user can adjust in the search for boundaries. Light enough for `--help` to import."""

from dataclasses import dataclass

from playlister.arguments import in_range


@dataclass(frozen=True)
class BoundarySettings:
    """Times are in seconds.

    Attributes:
        threshold: The share of a self-similarity matrix, closest pairs first, that counts as alike.
        element_size: The length of the diagonal structuring element.
        min_gap: The least time between boundaries.
    """

    threshold: float = 0.03
    element_size: float = 2.0
    min_gap: float = 5.0

    def __post_init__(self) -> None:
        in_range("threshold", self.threshold, 0, 1)
        in_range("element_size", self.element_size, 0.5, 30)
        in_range("min_gap", self.min_gap, 0)
