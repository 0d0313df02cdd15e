"""The key of a recording, from what the chord recogniser heard in it."""

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.features.analysis import KEYS
from playlister.music.key.from_chords import clarity_of, key_shares
from playlister.music.key.key import Key
from playlister.music.key.network import describe_frames, key_probabilities

# Like its teachers, the network hears minor keys somewhat too readily.
_PRIOR = np.repeat([1, 0.85], 12)
# The network confuses a key with its relative. Triads that are this clear tell the two apart.
_CLARITY, _CHORDS_WEIGHT = (0.85, 0.9), (0, 0.85)
_RELATIVES = np.concatenate([12 + np.roll(np.arange(12), 3), np.roll(np.arange(12), -3)])


def find_key(
    heard: tuple[Floats, Floats, Floats], chords: Ints, pitched: float, frame_rate: float
) -> Key | None:
    """The key in which a piece spends longest, or None if it has no chords.

    Args:
        heard: The arguments of `describe_frames`, without silent frames.
        chords: As for `key_shares`, at `frame_rate` a second.
        pitched: The share of the frames that are not silent which have a chord.
    """
    if not pitched:
        return None
    probabilities = _PRIOR * key_probabilities(describe_frames(*heard))
    probabilities /= probabilities.sum()
    if weight := np.interp(clarity_of(heard[2]), _CLARITY, _CHORDS_WEIGHT):
        # Probability moves only between relatives, so the network alone chooses the scale.
        shares = key_shares(chords, frame_rate)
        moved = shares * probabilities[_RELATIVES] - shares[_RELATIVES] * probabilities
        probabilities += weight * moved
    tonic, mode = KEYS[int(probabilities.argmax())].split()
    # A few stray chords among drums or speech leave a key that hardly matters.
    return Key(tonic, mode, round(float(probabilities.max()) * min(1, 2 * pitched), 2))
