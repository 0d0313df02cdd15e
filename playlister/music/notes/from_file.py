"""From a file to its notes."""

from playlister.arguments import PathLike, as_path
from playlister.audio.decode import stream
from playlister.music.notes.note import Note
from playlister.music.notes.transcription import RATE, transcribe


def analyse_notes(path: PathLike, *, mono: bool = False) -> list[Note]:
    """The notes of an audio file of one instrument or a small ensemble, in order of onset.

    Args:
        mono: One note at a time, for a voice or a solo instrument.
    """
    return transcribe(stream(as_path(path), RATE), mono=mono)
