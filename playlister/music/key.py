"""The key of a piece: one of 12 major and 12 minor keys, named like "F# minor".

There are two witnesses. Where triads are clear, their order tells the key best. Riffs, power chords
and jazz voicings are not triads, and there the notes themselves are the better guide.
"""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.dsp.chroma import clear_notes
from playlister.dsp.hmm import softmax, sticky_viterbi
from playlister.features.analysis import KEYS, PITCH_CLASSES, TRIADS
from playlister.metadata.track import DOUBTFUL_KEY

# A rough guide to popular music: the percentage of time on (semitones above the tonic, triad).
CHORDS_IN_KEY: dict[str, dict[tuple[int, str], float]] = {
    "major": {
        (0, "maj"): 26, (5, "maj"): 19, (7, "maj"): 19, (9, "min"): 12, (2, "min"): 8,
        (4, "min"): 6, (10, "maj"): 3, (2, "maj"): 3, (4, "maj"): 2, (5, "min"): 1.5,
        (9, "maj"): 1.5, (8, "maj"): 1, (3, "maj"): 1, (7, "min"): 1,
    },
    "minor": {
        (0, "min"): 28, (8, "maj"): 15, (10, "maj"): 15, (5, "min"): 13, (3, "maj"): 11,
        (7, "min"): 7, (7, "maj"): 8, (5, "maj"): 3, (1, "maj"): 1, (0, "maj"): 1,
    },
}  # fmt: skip
_FOREIGN_CHORD = 0.005  # added to every share, so that no chord rules a key out
_SECONDS_PER_OBSERVATION = 2  # about a bar
_MODULATION = 0.01  # the chance of moving to each other key when the chord changes

# From the tonic up: 1 for a note of the scale, 1 more in the tonic triad, and a half more for
# the tonic itself. In minor, the two sevenths share one place.
_MAJOR = (2.5, 0, 1, 0, 2, 1, 0, 2, 0, 1, 0, 1)
_MINOR = (2.5, 0, 1, 2, 0, 1, 0, 2, 1, 0, 0.75, 0.25)
# The blues scale over a held tonic. With no sixth and little third, it still counts as minor.
_RIFF = (3, 0, 0.3, 1.2, 0, 1.2, 0.3, 2, 0, 0, 1.2, 0)

# A note also sounds these pitch classes, each partial with 0.6 of the last one's magnitude. The
# fifth partial is a major third, which would make every power chord major.
_PARTIALS = (0, 0, 7, 0, 4, 7)
_PARTIAL_DECAY = 0.6
# The weight of each semitone from C1. Under E1 lie only drums, and up to C4 is the bass.
_LOWEST_NOTE = 4
_REGISTERS = np.repeat(np.array([0, 1.5, 1], np.float32), [_LOWEST_NOTE, 36 - _LOWEST_NOTE, 36])
_OCTAVES = np.tile(np.eye(12, dtype=np.float32), (6, 1))
_PASSAGE_SECONDS = 30  # long enough to go round a verse, too short to span many keys
_SHARPNESS = 12  # turns correlations into probabilities

# As the recogniser's mean certainty rises through this range, the say passes to the chords.
_CLEAR_TRIADS = (0.65, 0.85)
_MOST_SAY = 0.85
# It is as sure of a power chord, so the thirds must also be louder than overtones are.
_FULL_THIRDS = (0.35, 0.5)


@dataclass(frozen=True)
class Key:
    """`tonic` is one of C, C#, ..., B, and `mode` is "major" or "minor".

    `confidence`, from 0 to 1, is roughly the chance that both are right.
    """

    tonic: str
    mode: str
    confidence: float = field(default=1, compare=False)

    def __str__(self) -> str:
        return f"{self.tonic} {self.mode}"

    @property
    def is_doubtful(self) -> bool:
        """Whether it is more likely to be wrong than right."""
        return self.confidence < DOUBTFUL_KEY


def find_key(pitch: Floats, chords: Ints, clarity: float, frame_rate: float) -> Key | None:
    """The key in which a piece spends longest, or None if it has no chords.

    Args:
        pitch: Shape (frames, 216), three bins a semitone from C1, without silent frames.
        chords: Shape (frames,): an index into TRIADS, or len(TRIADS) for no chord.
        clarity: The mean probability of each frame's likeliest triad.
    """
    pitched = float(np.mean(chords < len(TRIADS)))
    if not pitched:
        return None
    notes = clear_notes(pitch)
    say = np.interp(clarity, _CLEAR_TRIADS, (0, _MOST_SAY))
    say *= np.interp(_third_strength(notes, chords), _FULL_THIRDS, (0, 1))
    belief = (1 - say) * _heard_in_notes(np.sqrt(notes), frame_rate)
    if say:
        belief += say * _heard_in_chords(chords, frame_rate)
    tonic, mode = KEYS[int(belief.argmax())].split()
    # A few stray chords among drums or speech leave a key that hardly matters.
    return Key(tonic, mode, round(float(belief.max()) * min(1, 2 * pitched), 2))


def key_from_chords(chords: Ints, frame_rate: float) -> str | None:
    """The key by `chords` alone, which are as for `find_key`."""
    if np.all(chords == len(TRIADS)):
        return None
    return KEYS[int(_heard_in_chords(chords, frame_rate).argmax())]


def key_from_profile(profile: Floats) -> str | None:
    """The key that best fits how long each pitch class is played, shape (12,) with C first.

    A flat profile, such as that of silence, has no key.
    """
    if np.ptp(profile) == 0:
        return None
    return KEYS[int((_on_every_tonic(np.array([_MAJOR, _MINOR])) @ profile).argmax())]


def _heard_in_chords(chords: Ints, frame_rate: float) -> Floats:
    """Each key's share of the time, shape (24,).

    The key is followed through the piece, since a piece in two keys would fit a third best on
    average.
    """
    sounding = chords[chords < len(TRIADS)]
    changes = np.flatnonzero(np.diff(sounding, prepend=-1))
    seconds = np.diff(changes, append=len(sounding)) / frame_rate
    observations = seconds[:, np.newaxis] / _SECONDS_PER_OBSERVATION
    keys = sticky_viterbi(observations * _chord_fit()[sounding[changes]], _MODULATION)
    shares: Floats = np.bincount(keys, seconds, len(KEYS)) / seconds.sum()
    return shares


def _third_strength(notes: Floats, chords: Ints) -> float:
    """How loud the chords' thirds are, as a share of their roots and fifths."""
    frames = np.flatnonzero(chords < len(TRIADS))
    chroma = (notes @ _OCTAVES)[frames]
    chroma /= chroma.sum(axis=1, keepdims=True) + 1e-12
    minor, roots = np.divmod(chords[frames], 12)
    members = np.column_stack([roots, roots + 4 - minor, roots + 7]) % 12
    root, third, fifth = np.take_along_axis(chroma, members, axis=1).mean(axis=0)
    return float(2 * third / (root + fifth + 1e-12))


def _heard_in_notes(notes: Floats, frame_rate: float) -> Floats:
    """Each key's probability, shape (24,), as a mean over passages of shape (frames, 72)."""
    # Every frame counts alike, but for those far under the usual level.
    level = notes[:, _LOWEST_NOTE:].max(axis=1)
    weights = 1 / (level + 0.1 * np.percentile(level, 90) + 1e-12)
    chroma = notes @ (_REGISTERS[:, np.newaxis] * _OCTAVES) * weights[:, np.newaxis]
    # Passages overlap by half, so that it matters little where they are cut.
    halves = np.array_split(chroma, max(2, round(2 * len(chroma) / frame_rate / _PASSAGE_SECONDS)))
    sums = np.array([half.sum(axis=0) for half in halves])
    profiles = _standardised(sums[:-1] + sums[1:])
    major, minor, riff = np.hsplit(profiles @ _sounded_templates().T, 3)
    fits = np.hstack([major, np.maximum(minor, riff)])
    belief: Floats = softmax(_SHARPNESS * fits).mean(axis=0)
    return belief


@cache
def _sounded_templates() -> Floats:
    """The three scales with their overtones, in roots of magnitudes; shape (36, 12)."""
    scales = np.array([_MAJOR, _MINOR, _RIFF])
    partials = [
        _PARTIAL_DECAY ** (number / 2) * np.roll(scales, interval, axis=1)
        for number, interval in enumerate(_PARTIALS)
    ]
    return _on_every_tonic(np.sum(partials, axis=0))


def _on_every_tonic(scales: Floats) -> Floats:
    """From shape (n, 12) to standardised rows, shape (12 n, 12)."""
    return _standardised(np.array([np.roll(row, tonic) for row in scales for tonic in range(12)]))


def _standardised(rows: Floats) -> Floats:
    """Rows whose products are correlations."""
    centred = rows - rows.mean(axis=1, keepdims=True)
    result: Floats = centred / (np.linalg.norm(centred, axis=1, keepdims=True) + 1e-12)
    return result


@cache
def _chord_fit() -> Floats:
    """log P(chord | key), shape (len(TRIADS), len(KEYS))."""
    shares = np.zeros((len(TRIADS), len(KEYS)))
    for column, key in enumerate(KEYS):
        tonic, mode = key.split()
        for (degree, quality), share in CHORDS_IN_KEY[mode].items():
            root = PITCH_CLASSES[(PITCH_CLASSES.index(tonic) + degree) % 12]
            shares[TRIADS.index(f"{root}:{quality}"), column] = share
    fit: Floats = np.log(shares / shares.sum(axis=0) + _FOREIGN_CHORD)
    return fit
