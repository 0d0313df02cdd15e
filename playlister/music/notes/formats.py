"""The formats that notes are written in, by the ending of the file's name."""

from collections.abc import Callable, Sequence

from playlister.music.notes.metre import Metre
from playlister.music.notes.midi import to_midi
from playlister.music.notes.musicxml import to_musicxml
from playlister.music.notes.note import Note

# Each takes the notes in order of onset, their metre and a title.
FORMATS: dict[str, Callable[[Sequence[Note], Metre, str], bytes]] = {
    ".mid": to_midi,
    ".midi": to_midi,
    ".musicxml": to_musicxml,
    ".xml": to_musicxml,
}
