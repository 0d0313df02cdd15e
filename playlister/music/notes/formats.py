"""The formats that notes are written in, by the ending of the file's name."""

from collections.abc import Callable, Sequence
from pathlib import Path

from playlister.audio.recording import Recording
from playlister.music.notes.metre import Metre, find_metre
from playlister.music.notes.midi import to_midi
from playlister.music.notes.musicxml import to_musicxml
from playlister.music.notes.note import Note
from playlister.music.rhythm.beats import RATE, find_beats
from playlister.output import check_ending, replacing

# Each takes the notes in order of onset, their metre and a title.
FORMATS: dict[str, Callable[[Sequence[Note], Metre, str], bytes]] = {
    ".mid": to_midi,
    ".midi": to_midi,
    ".musicxml": to_musicxml,
    ".xml": to_musicxml,
}


def check_notes_format(path: Path) -> None:
    check_ending(path, "notes", FORMATS)


def write_notes(notes: Sequence[Note], path: Path, *, audio: Recording) -> None:
    """Write notes in bars that follow the beats of the `audio`, from where that starts."""
    notes = [note.later(-audio.start) for note in notes]
    metre = find_metre(notes, find_beats(audio.blocks(RATE)).times)
    content = FORMATS[path.suffix.lower()](notes, metre, audio.name.removesuffix(audio.path.suffix))
    with replacing(path) as scratch:
        scratch.write_bytes(content)
