"""What mistyped words may stand for, among the words of the library."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches

import numpy as np

from playlister.store import tracks
from playlister.store.database import Database

_MOST_CORRECTED = 8  # words
_LONGEST_WORD = 32  # letters. Each word of a vocabulary takes the room of the longest.
_CLOSENESS = 0.7
_MOST_NEARBY = 5000  # tracks. Words that more of them hold say little about the others.


class Vocabulary:
    def __init__(self, words: Iterable[str]) -> None:
        self._words = np.array([word for word in words if len(word) <= _LONGEST_WORD], str)
        self._lengths = np.strings.str_len(self._words)

    def has(self, word: str, *, or_longer: bool = False) -> bool:
        found = np.strings.startswith(self._words, word) if or_longer else self._words == word
        return bool(found.any())

    def closest(self, word: str) -> str:
        """The word itself if none is close. Swapped letters come first, as the likeliest slip."""
        is_near = np.abs(self._lengths - len(word)) < 3
        words, lengths = self._words[is_near], self._lengths[is_near]
        # difflib is slow, so it gets only the words that share enough letters to be close.
        shared = sum(np.strings.count(words, a).clip(max=n) for a, n in Counter(word).items())
        likely = words[2 * shared / (lengths + len(word)) >= _CLOSENESS].tolist()
        close = get_close_matches(word, likely, 20, _CLOSENESS)
        return min(close, key=lambda other: sorted(other) != sorted(word), default=word)


def library_vocabulary(db: Database) -> Vocabulary:
    return Vocabulary(tracks.vocabulary(db, []))


def respellings(
    db: Database, vocabulary: Vocabulary, typed: Sequence[str], *, is_unfinished: bool = False
) -> Iterator[str]:
    """Guesses at what these folded words should have been, for the caller to try.

    Args:
        vocabulary: The library's.
        is_unfinished: The last word may be only the start of one.
    """
    if not 0 < len(typed) <= _MOST_CORRECTED:
        return
    sure = [w for w in typed if vocabulary.has(w, or_longer=is_unfinished and w == typed[-1])]
    # A typo may itself be a word elsewhere, so each is sought among the tracks that have the rest.
    for kept in [sure] if sure != typed else [[w for w in typed if w != out] for out in typed]:
        is_telling = kept and not tracks.hold_more_than(db, kept, _MOST_NEARBY)
        nearby = Vocabulary(tracks.vocabulary(db, kept)) if is_telling else vocabulary
        guess = [word if word in kept else nearby.closest(word) for word in typed]
        if guess != typed:
            yield " ".join(guess)
