"""Key signatures, and the letter and accidental that a pitch takes in one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from playlister.features.analysis import PITCH_CLASSES
from playlister.music.key import key_from_profile
from playlister.music.notes.note import Note

_LETTERS_BY_FIFTHS = "FCGDAEB"


@dataclass(frozen=True)
class Signature:
    """`sharps` is negative for flats, and `mode` is "major" or "minor"."""

    sharps: int
    mode: str

    @property
    def tonic(self) -> str:
        """Such as "Bb"."""
        letter, alteration = _on_line_of_fifths(self.sharps + 3 * (self.mode == "minor"))
        return letter + "#" * alteration + "b" * -alteration

    def spell(self, pitch: int) -> tuple[str, int, int]:
        """A MIDI pitch's letter, alteration in semitones and octave."""
        # The twelve spellings nearest the key: Eb to G# in C major, and Bb to D# in A minor.
        flattest = self.sharps - 3 + (self.mode == "minor")
        letter, alteration = _on_line_of_fifths(flattest + (7 * pitch - flattest) % 12)
        return letter, alteration, (pitch - alteration) // 12 - 1


def find_signature(notes: Sequence[Note]) -> Signature:
    """The key that fits how long each pitch class sounds; with no notes, C major."""
    profile = np.zeros(12)
    for note in notes:
        profile[note.pitch % 12] += note.offset - note.onset
    tonic, mode = (key_from_profile(profile) or "C major").split()
    relative_major = PITCH_CLASSES.index(tonic) + 3 * (mode == "minor")
    return Signature((7 * relative_major + 6) % 12 - 6, mode)


def _on_line_of_fifths(fifths_above_c: int) -> tuple[str, int]:
    alteration, letter = divmod(fifths_above_c + 1, 7)
    return _LETTERS_BY_FIFTHS[letter], alteration
