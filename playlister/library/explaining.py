"""Say in words what two tracks have in common, and what sets them apart."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from playlister.arrays import Floats
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.projection import aspect_distances
from playlister.features.analysis import KEYS
from playlister.metadata.track import Match, Track
from playlister.playlists.rules import key_steps, tempo_change
from playlister.similarity.space import Space
from playlister.store.database import Database

# An aspect is judged by the share of the library's pairs that are closer in it.
_ALIKE_SHARE, _DIFFERENT_SHARE = 0.15, 0.35
_SAMPLE_PAIRS = 200
_SAME_TEMPO, _OTHER_TEMPO = 0.04, 0.12  # as shares of the tempo
_FAR_KEY_STEPS = 3
# For each moment: its everyday name, the ratio that is easy to hear, and words for less and more.
_TRAITS = {
    "spectral_centroid_mean": ("tone", 1.5, ("darker", "brighter")),
    "rms_mean": ("level", 2, ("quieter", "louder")),
}

_Verdict = tuple[bool, str]  # whether the tracks are alike in something, and its name

# Measuring the sample pairs is most of the work, so it is done once until the library changes.
_usual_distances: WeakKeyDictionary[Space, dict[str, Floats]] = WeakKeyDictionary()


def explained(
    db: Database, catalogue: Catalogue, matches: Sequence[Match], pairs: Sequence[tuple[int, int]]
) -> list[Match]:
    """Add `aspects`, `alike` and `differs` to each match.

    `pairs` has, for each match, the row that it is compared with and then its own row.
    """
    if not pairs:
        return []
    usual = _usual_distances.get(catalogue.space)
    compared = pairs if usual else [*pairs, *_sample_pairs(catalogue)]
    rows = [row for side in zip(*compared, strict=True) for row in side]
    distances = aspect_distances(db, catalogue.descriptions(rows))
    if not usual:
        usual = {name: values[len(pairs) :] for name, values in distances.items()}
        _usual_distances[catalogue.space] = usual
    origins, targets = ([*side] for side in zip(*pairs, strict=True))
    ratios = {
        name: catalogue.moment(targets, name) / catalogue.moment(origins, name).clip(min=1e-12)
        for name in _TRAITS
    }

    results = []
    for n, (match, origin) in enumerate(zip(matches, catalogue.tracks(origins), strict=True)):
        verdicts = [
            *_by_aspects({name: (d[n], usual[name]) for name, d in distances.items()}),
            *_by_tempo(origin, match.track),
            *_by_key(origin, match.track),
            *(v for name, ratio in ratios.items() for v in _by_trait(name, ratio[n])),
        ]
        results.append(
            replace(
                match,
                aspects={name: float(d[n]) for name, d in distances.items()},
                alike=tuple(what for alike, what in verdicts if alike),
                differs=tuple(what for alike, what in verdicts if not alike),
            )
        )
    return results


def _sample_pairs(catalogue: Catalogue) -> list[tuple[int, int]]:
    """Pairs of rows that show the library's usual distances. A small one gives all its pairs."""
    rows = catalogue.sample(_SAMPLE_PAIRS + 1).tolist()
    pairs = (
        pair for apart in range(1, len(rows)) for pair in zip(rows, rows[apart:], strict=False)
    )
    return [pair for _, pair in zip(range(_SAMPLE_PAIRS), pairs, strict=False)]


def _by_aspects(distances: Mapping[str, tuple[float, Floats]]) -> Iterator[_Verdict]:
    """Judge each aspect by this pair's distance and the sample's. The most alike comes first."""
    standings = [
        (np.mean(usual < own), own / (usual.mean() or 1), name)
        for name, (own, usual) in distances.items()
        if len(usual)
    ]
    for closer, _, name in sorted(standings):
        if not _ALIKE_SHARE <= closer <= _DIFFERENT_SHARE:
            yield bool(closer < _ALIKE_SHARE), name


def _by_tempo(origin: Track, track: Track) -> Iterator[_Verdict]:
    """Half and double time get no verdict, because the beat tracker often confuses them."""
    if origin.tempo and track.tempo:
        if abs(track.tempo - origin.tempo) <= _SAME_TEMPO * origin.tempo:
            yield True, "tempo"
        elif tempo_change(*np.array([origin.tempo, track.tempo])) > _OTHER_TEMPO * origin.tempo:
            yield False, f"tempo ({'faster' if track.tempo > origin.tempo else 'slower'})"


def _by_key(origin: Track, track: Track) -> Iterator[_Verdict]:
    if origin.key and track.key and not (origin.key_is_doubtful or track.key_is_doubtful):
        steps = key_steps(*(np.array(KEYS.index(key)) for key in (origin.key, track.key)))
        if not 0 < steps < _FAR_KEY_STEPS:
            yield bool(steps == 0), "key"


def _by_trait(name: str, ratio: float) -> Iterator[_Verdict]:
    noun, plain, directions = _TRAITS[name]
    if not 1 / plain < ratio < plain:
        yield False, f"{noun} ({directions[bool(ratio > 1)]})"
