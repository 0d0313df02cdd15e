"""Several words for a sound in one text, such as "mellow, jazz" or "sad hip hop"."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from playlister.errors import UsageError
from playlister.features.style.words import known_word

_LONGEST_NAME = 3  # in words, as "r & b" is
_FILLERS = {"and", "&", "music"}


def known_words(texts: Iterable[str]) -> list[str]:
    """The words of WORDS that the texts name. Raises UsageError for any other word."""
    return [word for text in texts for word in [*_words_in(text)] or [known_word(text)]]


def _words_in(text: str) -> Iterator[str]:
    parts = re.findall(r"[^\s,;+/]+", text)
    while parts:
        for size in range(min(_LONGEST_NAME, len(parts)), 0, -1):
            with suppress(UsageError):
                yield known_word(" ".join(parts[:size]))
                break
        else:
            if parts[0].lower() not in _FILLERS:
                known_word(parts[0])  # raises, and names the word that is unknown
        del parts[:size]
