"""The forms in which two spellings of one path compare equal."""

import os
import unicodedata


def composed(path: str) -> str:
    """With accents as they are typed. macOS stores a letter and its accent as two characters."""
    return unicodedata.normalize("NFC", path)


def caseless(path: str | bytes) -> str:
    """As a disk that ignores case compares it."""
    return composed(os.fsdecode(path)).casefold()
