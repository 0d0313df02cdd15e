"""The forms in which text is searched and compared."""

import re
import unicodedata

from playlister.text.display import printable

_MOST_TERMS = 100  # SQLite limits the depth of an expression
# Letters that Unicode does not split into a base and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"đ": "d", "ð": "d", "ø": "o", "ł": "l", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th", "’": "'"}
)
# Chinese and Japanese are written without spaces, so each of their signs counts as a word.
_WORD = r"[\u3040-\u30ff\u3400-\u9fff]|[^\W_\u3040-\u30ff\u3400-\u9fff]+"


def fold(text: str) -> str:
    """The form in which text is searched: no case, no accents."""
    if text.isascii() and text.isprintable():
        return text.lower()
    letters = unicodedata.normalize("NFKD", printable(text)).casefold()
    return "".join(c for c in letters if not unicodedata.combining(c)).translate(_PLAIN_LETTERS)


def words_of(text: str) -> list[str]:
    """The folded words, without punctuation. "Don't" is one word, and "&" is "and"."""
    return re.findall(_WORD, fold(" ".join(text.split())).replace("'", "").replace("&", " and "))


def search_terms(query: str) -> list[str]:
    """The folded parts of a query, less the dash of "Artist - Title"."""
    parts = list(dict.fromkeys(fold(" ".join(query.split())).split()))[:_MOST_TERMS]
    return [part for part in parts if part not in "-–—"] or parts


def needed_words(query: str) -> list[str]:
    """What any name that fits a query must hold, whatever its punctuation and its articles."""
    words = [word for word in dict.fromkeys(words_of(query)) if word not in ("and", "the")]
    return words[:_MOST_TERMS] or search_terms(query)
