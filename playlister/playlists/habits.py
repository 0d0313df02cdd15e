"""What a listener has starred, rated and played, and what that says of each track."""

from dataclasses import dataclass

import numpy as np

from playlister.arrays import Bools, Floats

_SEVERAL_SKIPS = 3


@dataclass
class Habits:
    """Each array is by row, with 0 where nothing is known.

    Attributes:
        ratings: From 1 to 5.
        last_played: Seconds since 1970. A skip counts here, but not in `plays`.
        skips: How often it was left early.
    """

    starred: Bools
    ratings: Floats
    plays: Floats
    last_played: Floats
    skips: Floats

    @classmethod
    def unknown(cls, rows: int) -> "Habits":
        return cls(np.zeros(rows, bool), *np.zeros((4, rows)))

    @property
    def unwanted(self) -> Bools:
        return np.isin(self.ratings, (1, 2))

    @property
    def unheard(self) -> Bools:
        """Whoever starred or rated a track has heard it, even if no play was counted."""
        heard: Bools = self.starred | (self.ratings + self.plays + self.last_played > 0)
        return ~heard

    @property
    def odds(self) -> Floats:
        """How often a track should come up, beside 1 for most.

        It is lower for one that was skipped several times, and never heard to its end or liked.
        """
        is_tiresome = (self.skips >= _SEVERAL_SKIPS) & (self.fondness == 0)
        return np.where(is_tiresome, 1 / self.skips.clip(min=1), 1)

    @property
    def fondness(self) -> Floats:
        """Positive for a favourite. A star, five stars and fifteen plays each count the same.

        It grows by squares, so that a few loved tracks are not lost among many that played once.
        """
        points = 4 * self.starred + 2 * (self.ratings - 3).clip(min=0) + np.log2(1 + self.plays)
        return np.where(self.unwanted, 0, points**2)
