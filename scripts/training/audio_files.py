"""Find the recordings that a model is to learn from."""

from pathlib import Path

from playlister.audio.probe import glance
from playlister.errors import AudioError

_SUFFIXES = (".mp3", ".ogg", ".opus", ".flac", ".wav")


def audio_in(folder: Path, shortest: float) -> list[Path]:
    """The audio files, less those whose headers show under `shortest` seconds."""
    found = []
    for path in sorted(folder.rglob("*")):
        try:
            if path.suffix.lower() in _SUFFIXES:
                header = glance(path)
                if header is None or header.seconds >= shortest:
                    found.append(path)
        except AudioError as error:
            print(f"left out {error}")
    return found
