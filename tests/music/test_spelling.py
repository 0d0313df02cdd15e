import pytest

from playlister.features.analysis import KEYS, TRIADS
from playlister.music.chords.lab import reduce_to_triad
from playlister.music.spelling import Signature, spell_key


def test_each_key_is_spelt_as_musicians_name_it():
    tonics = " ".join(spell_key(key).split()[0] for key in KEYS)
    assert tonics == "C D♭ D E♭ E F F♯ G A♭ A B♭ B C C♯ D E♭ E F F♯ G G♯ A B♭ B"
    assert spell_key("A# major") == "B♭ major"


@pytest.mark.parametrize(
    ("key", "pitches", "names"),
    [
        ("F minor", [61, 64, 68], "D♭4 E4 A♭4"),
        ("A major", [61, 68], "C♯4 G♯4"),
        ("C# minor", [60], "B♯3"),
        ("D# minor", [59], "C♭4"),
        ("G# minor", [67], "G4"),  # a score has F double sharp
        (None, [61, 63], "C♯4 E♭4"),
    ],
)
def test_notes_are_spelt_as_their_key_does(key, pitches, names):
    assert " ".join(map(Signature.of(key).note, pitches)) == names


@pytest.mark.parametrize(
    ("key", "labels", "names"),
    [
        ("F minor", "F:min C#:maj A#:min C:maj N", "Fm D♭ B♭m C N.C."),
        ("C major", "G#:maj A#:maj G#:min F#:min", "A♭ B♭ G♯m F♯m"),
        ("E major", "C#:min G#:maj D:maj", "C♯m G♯ D"),
        ("C# major", "F#:maj B:maj A:maj", "G♭ B A"),
        ("D# minor", "D#:min B:maj", "E♭m C♭"),
    ],
)
def test_chords_are_spelt_as_their_key_does(key, labels, names):
    assert " ".join(map(Signature.of(key).chord, labels.split())) == names


@pytest.mark.parametrize("key", KEYS)
def test_a_spelt_chord_is_still_the_same_chord(key):
    assert tuple(reduce_to_triad(Signature.of(key).chord(label)) for label in TRIADS) == TRIADS
