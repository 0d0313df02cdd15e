"""Words for what a track sounds like, read from its style and never from its tags."""

from functools import cache
from pathlib import Path

import numpy as np

from playlister.arrays import Floats
from playlister.errors import UsageError
from playlister.features.style.genres import GENRES, guess_genres
from playlister.text.searching import fold

TAGS_FILE = Path(__file__).with_name("tags.npz")

# Each of these words is the mean of some of the style teacher's tags.
_TAGS = {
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
SPOKEN = "spoken"
# The docs give each word's accuracy. Libraries cache how well each fits, so a change to the words
# or to `fits` raises FACTS_VERSION.
WORDS = tuple(sorted([*_TAGS, *GENRES, SPOKEN]))
_OTHER_NAMES = {
    "rap": "hip-hop",
    "r&b": "soul",
    "calm": "mellow",
    "chill": "mellow",
    "relaxed": "mellow",
    "relaxing": "mellow",
    "jazzy": "jazz",
    "bluesy": "blues",
    "speech": SPOKEN,
    "spoken word": SPOKEN,
    "talk": SPOKEN,
}

_MOST = 3
_FITTING = 1  # deviations above the training music's mean
# Little of that music is in these genres, so a track must stand further out to be given one.
# From these fits up, YAMNet agrees about at least two thirds of the training clips.
_FITTING_RARE = {"classical": 2.4, "disco": 1.8, "hip-hop": 1.3, "latin": 2.2, "reggae": 1.4}
# The style teacher has no tag for the genres on the right, and takes them for the words on the
# left. Each genre starts to push its word aside at the fit beside it.
_MISTAKEN = {"jazz": ("classical", 1.6), "hip-hop": ("reggae", 0.8)}
_PLAINLY_RAP = 2.5  # the fit of hip-hop above which YAMNet's second guess, reggae, means little
_MOSTLY_TALK = 0.65  # of a track; a song with a long spoken introduction has less
_TALK_DEVIATIONS = 10  # what the whole range of that share counts as


def known_word(text: str) -> str:
    """The word of WORDS that is meant, whatever its case, spacing or synonym."""
    names = {tag: word for word, tags in _TAGS.items() for tag in tags} | _OTHER_NAMES
    for name, word in (names | {word: word for word in WORDS}).items():
        if _letters(name) == _letters(text):
            return word
    raise UsageError(f"{text!r} is not a sound that playlister knows; use {', '.join(WORDS)}")


def fits(styles: Floats, genres: Floats | None = None) -> Floats:
    """How well each of WORDS fits, shape (..., len(WORDS)), in deviations above ordinary music.

    Where `genres` is None or NaN, it is guessed from the style.
    """
    guessed = guess_genres(styles)
    *heard, talk = (guessed if genres is None else np.where(np.isnan(genres), guessed, genres)).T
    tagged = (styles @ _layer()[:-1] + _layer()[-1]).T
    scores = dict(zip([*_TAGS, *GENRES], [*tagged, *heard], strict=True))
    scores["reggae"] = scores["reggae"] - np.maximum(scores["hip-hop"] - _PLAINLY_RAP, 0) / 2
    for word, (genre, nearly_fitting) in _MISTAKEN.items():
        # The word gives way once the genre comes near to fitting, and near to the word itself.
        lead = scores[genre] - np.maximum(scores[word] - 1, nearly_fitting)
        scores[word] = scores[word] - 2 * np.maximum(lead, 0)
    spoken = _FITTING + _TALK_DEVIATIONS * (talk - _MOSTLY_TALK)
    # No word for music fits talk.
    ceiling = np.where(spoken > _FITTING, -spoken, np.inf)
    scores = {word: np.minimum(score, ceiling) for word, score in scores.items()}
    return np.stack([(scores | {SPOKEN: spoken})[word] for word in WORDS], axis=-1)


def best_words(style: Floats, genres: Floats | None = None) -> tuple[str, ...]:
    """Up to three words that fit a track well, the best first. Talk has only SPOKEN."""
    scores = dict(zip(WORDS, fits(style, genres).tolist(), strict=True))
    fitting = [word for word in WORDS if scores[word] > _FITTING_RARE.get(word, _FITTING)]
    for word, (genre, _) in _MISTAKEN.items():
        if word in fitting and genre in fitting:  # one of the two is a mistake
            fitting.remove(min(word, genre, key=scores.__getitem__))
    return tuple(sorted(fitting, key=lambda word: -scores[word])[:_MOST])


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, fold(text)))


@cache
def _layer() -> Floats:
    """Shape (STYLE_SIZE + 1, len(_TAGS)), with the biases last."""
    with np.load(TAGS_FILE) as stored:
        columns = dict(zip(stored["names"].tolist(), stored["layer"].T, strict=True))
    return np.column_stack([np.mean([columns[t] for t in tags], axis=0) for tags in _TAGS.values()])
