"""Keys, chords and notes as people write them: B♭ major, and D♭ in F minor.

Inside the package, in pipes and in JSON, every black key is a sharp. Here a spelling is a place on
the line of fifths: ... E♭ B♭ F C G D A E B F♯ ..., with C at 0.
"""

from dataclasses import dataclass
from typing import Self

from playlister.features.analysis import PITCH_CLASSES
from playlister.music.key.key import Key

_LETTERS = "FCGDAEB"
_EVERYDAY = range(-6, 11)  # G♭ to A♯
_ONE_ACCIDENTAL = range(-8, 13)  # F♭ to B♯


def spell_key(key: Key | str, *, doubtful: bool = False) -> str:
    """One of KEYS, such as "A# major", as it is written: "B♭ major", or "B♭ major?" in doubt."""
    signature = Signature.of(key)
    return f"{_written(signature.fifths_to_tonic)} {signature.mode}{'?' * doubtful}"


@dataclass(frozen=True)
class Signature:
    """`sharps` is negative for flats, and `mode` is "major" or "minor"."""

    sharps: int
    mode: str

    @classmethod
    def of(cls, key: Key | str | None, *, flats: bool = False) -> Self:
        """The simplest signature for a key. Music in no key is spelt as in C major.

        Six sharps tie with six flats. Custom says F♯ major and E♭ minor; `flats` gives G♭ major.
        """
        tonic, mode = str(key or "C major").split()
        minor = mode == "minor"
        relative_major = PITCH_CLASSES.index(tonic) + 3 * minor
        return cls(_place(relative_major, flattest=-6 if flats or minor else -5), mode)

    @property
    def fifths_to_tonic(self) -> int:
        return self.sharps + 3 * (self.mode == "minor")

    @property
    def tonic(self) -> str:
        """In ASCII, such as "Bb"."""
        return _written(self.fifths_to_tonic, sharp="#", flat="b")

    def spell(self, pitch: int) -> tuple[str, int, int]:
        """A MIDI pitch's letter, alteration in semitones and octave, as a score has them."""
        alteration, letter = divmod(self._note(pitch) + 1, 7)
        return _LETTERS[letter], alteration, (pitch - alteration) // 12 - 1

    def pitch_class(self, pitch: int) -> str:
        """Such as "D♭", for a MIDI pitch or a number of semitones above C."""
        return _written(_within(self._note(pitch), _ONE_ACCIDENTAL))

    def note(self, pitch: int) -> str:
        """Such as "D♭4" for MIDI's 61."""
        place = _within(self._note(pitch), _ONE_ACCIDENTAL)
        return f"{_written(place)}{(pitch - (place + 1) // 7) // 12 - 1}"

    def chord(self, label: str) -> str:
        """A triad such as "A#:min", or "N", as on a lead sheet: "B♭m", or "N.C."."""
        if label == "N":
            return "N.C."
        root, quality = label.split(":")
        minor = quality == "min"
        # Major chords are borrowed from the flat side: A♭ in C major, but G♯m.
        place = _place(PITCH_CLASSES.index(root), flattest=self.sharps - 5 + 2 * minor)
        in_scale = -1 <= place - self.sharps <= 4
        return _written(place if in_scale else _within(place, _EVERYDAY)) + "m" * minor

    def _note(self, pitch: int) -> int:
        """Of the twelve spellings nearest the key: E♭ to G♯ in C major, B♭ to D♯ in A minor."""
        return _place(pitch, flattest=self.sharps - 3 + (self.mode == "minor"))


def _place(pitch: int, *, flattest: int) -> int:
    """Where a pitch lies among the twelve places from `flattest` up."""
    return flattest + (7 * pitch - flattest) % 12


def _within(place: int, allowed: range) -> int:
    """The place, or else its enharmonic twin."""
    return place if place in allowed else place + (12 if place < 0 else -12)


def _written(place: int, *, sharp: str = "♯", flat: str = "♭") -> str:
    alteration, letter = divmod(place + 1, 7)
    return _LETTERS[letter] + sharp * alteration + flat * -alteration
