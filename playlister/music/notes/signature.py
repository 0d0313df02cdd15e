"""The key signature of transcribed notes."""

from collections.abc import Sequence

import numpy as np

from playlister.music.key.profile import key_from_profile
from playlister.music.notes.note import Note
from playlister.music.spelling import Signature


def find_signature(notes: Sequence[Note]) -> Signature:
    """The key that fits how long each pitch class sounds; with no notes, C major."""
    profile = np.zeros(12)
    for note in notes:
        profile[note.pitch % 12] += note.offset - note.onset
    return Signature.of(key_from_profile(profile), flats=True)
