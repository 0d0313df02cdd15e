"""From a file to its notes."""

from playlister.audio.recording import Recording, Source
from playlister.music.notes.note import Note
from playlister.music.notes.transcription import RATE, transcribe


def analyse_notes(
    path: Source, *, mono: bool = False, start: float = 0, end: float | None = None
) -> list[Note]:
    """The notes of one instrument or a small ensemble, in order of onset.

    Args:
        path: An audio file or a Track.
        mono: One note at a time, for a voice or a solo instrument.
        start, end: Listen only between these times.
    """
    recording = Recording.of(path, start, end)
    return [note.later(recording.start) for note in transcribe(recording.blocks(RATE), mono=mono)]
