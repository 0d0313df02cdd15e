"""Which tracks are only intros or interludes of a few seconds."""

import numpy as np

from playlister.arrays import Bools, Floats

_LONGEST_SECONDS = 25
# In a library of clips, a fragment is under this share of the length of its longer tracks.
_SHARE_OF_A_TRACK, _LONGER_TRACKS = 1 / 3, 0.9


def find_fragments(durations: Floats) -> Bools:
    """`durations` are the seconds of all of a library's tracks."""
    place = round(_LONGER_TRACKS * (len(durations) - 1))
    usual = np.partition(durations, place)[place]
    fragments: Bools = durations < min(_LONGEST_SECONDS, _SHARE_OF_A_TRACK * usual)
    return fragments
