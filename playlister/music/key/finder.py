"""The key of a recording, from what the chord recogniser heard in it."""

import numpy as np

from playlister.arrays import Floats
from playlister.features.analysis import KEYS
from playlister.music.key.key import Key
from playlister.music.key.network import key_probabilities

# Like its teachers, the network hears minor keys somewhat too readily.
_PRIOR = np.repeat([1, 0.85], 12)


def find_key(frames: Floats, pitched: float) -> Key | None:
    """The key in which a piece spends longest, or None if it has no chords.

    Args:
        frames: From `network.describe_frames`, without silent ones.
        pitched: The share of them that have a chord.
    """
    if not pitched:
        return None
    probabilities = _PRIOR * key_probabilities(frames)
    probabilities /= probabilities.sum()
    tonic, mode = KEYS[int(probabilities.argmax())].split()
    # A few stray chords among drums or speech leave a key that hardly matters.
    return Key(tonic, mode, round(float(probabilities.max()) * min(1, 2 * pitched), 2))
