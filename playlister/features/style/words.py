"""Words for what a track sounds like, read from its style and never from its tags."""

from functools import cache
from pathlib import Path

import numpy as np

from playlister.arrays import Floats
from playlister.errors import UsageError
from playlister.text.searching import fold

TAGS_FILE = Path(__file__).with_name("tags.npz")

# Each word is the mean of some of the teacher's tags. The docs give each one's accuracy.
# Libraries cache how well each fits, so a change here raises FACTS_VERSION.
WORDS = {
    "ambient": ("ambient",),
    "blues": ("blues",),
    "country": ("country",),
    "electronic": ("electronic", "electronica", "electro"),
    "experimental": ("experimental",),
    "folk": ("folk", "acoustic"),
    "happy": ("happy",),
    "hip-hop": ("hip-hop",),
    "instrumental": ("instrumental",),
    "jazz": ("jazz",),
    "mellow": ("mellow", "beautiful"),
    "metal": ("metal", "heavy metal"),
    "party": ("party", "dance"),
    "pop": ("pop",),
    "rock": ("rock", "alternative rock", "hard rock"),
    "sad": ("sad",),
    "soul": ("soul", "rnb"),
}
_OTHER_NAMES = {"rap": "hip-hop", "r&b": "soul", "calm": "mellow", "chill": "mellow"}

_MOST = 3
_FITTING = 0.8  # deviations above the training music's mean


def known_word(text: str) -> str:
    """The word of WORDS that is meant, whatever its case, spacing or synonym."""
    names = {tag: word for word, tags in WORDS.items() for tag in tags} | _OTHER_NAMES
    for name, word in names.items():
        if _letters(name) == _letters(text):
            return word
    raise UsageError(f"{text!r} is not a sound that playlister knows; use {', '.join(WORDS)}")


def fits(styles: Floats) -> Floats:
    """How well each of WORDS fits, shape (..., len(WORDS)), in deviations above ordinary music."""
    result: Floats = styles @ _layer()[:-1] + _layer()[-1]
    return result


def best_words(style: Floats) -> tuple[str, ...]:
    """Up to three words that fit a style, the best first, and always the very best."""
    scores = dict(zip(WORDS, fits(style).tolist(), strict=True))
    best, *others = sorted(scores, key=lambda word: -scores[word])[:_MOST]
    return best, *(word for word in others if scores[word] > _FITTING)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, fold(text)))


@cache
def _layer() -> Floats:
    """Shape (STYLE_SIZE + 1, len(WORDS)), with the biases last."""
    with np.load(TAGS_FILE) as stored:
        columns = dict(zip(stored["names"].tolist(), stored["layer"].T, strict=True))
    return np.column_stack([np.mean([columns[t] for t in tags], axis=0) for tags in WORDS.values()])
