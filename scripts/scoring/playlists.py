"""How smooth playlists are, and whether feedback helps, on an indexed library.

Usage: python -m scripts.scoring.playlists LIBRARY.db [--by-folder ROOT] [--min-seconds 45]
"""

import argparse
import random
import shutil
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np

from playlister import Filters, Library, Match, Track

LENGTH = 25
SEEDS = 50
LISTENERS = 3
JUDGEMENTS = 30


def compare_shapes(
    library: Library, tracks: list[Track], only: Filters, genre: Callable[[Track], object]
) -> None:
    dice = random.Random(0)
    distance = {
        track: {match.track: match.distance for match in library.similar(track, 10**9, copies=True)}
        for track in tracks
    }

    def shuffle(seed: Track) -> list[Track]:
        return [seed, *dice.sample([track for track in tracks if track != seed], LENGTH - 1)]

    def shaped(**options: object) -> Callable[[Track], list[Track]]:
        return lambda seed: [m.track for m in library.playlist(seed, LENGTH, only=only, **options)]

    seeds = dice.sample(tracks, min(SEEDS, len(tracks)))
    print("| Playlist | Mean step | Largest step | Genre changes |")
    for name, make in {
        "shuffle": shuffle,
        "radius": shaped(mode="radius"),
        "chain": shaped(),
        "chain, smoothed": shaped(smooth=True),
    }.items():
        pairs = [list(pairwise(make(seed))) for seed in seeds]
        steps = np.array([[distance[a][b] for a, b in playlist] for playlist in pairs])
        changes = np.mean([sum(genre(a) != genre(b) for a, b in playlist) for playlist in pairs])
        print(f"| {name} | {steps.mean():.3f} | {steps.max(axis=1).mean():.3f} | {changes:.1f} |")

    for smooth in (False, True):
        began = time.perf_counter()
        whole = library.playlist(tracks[0], len(tracks), smooth=smooth, only=only)
        print(
            f"all {len(whole)} tracks, smooth={smooth}: largest step "
            f"{max(match.distance for match in whole):.2f}, {time.perf_counter() - began:.1f} s"
        )


def simulate_listeners(library: Library, tracks: list[Track]) -> None:
    """Each likes a suggestion if it is among the seed's nearest 5% by rhythm alone."""
    count = len(tracks) // 20
    liked = {t: {match.track for match in library.similar(t, count, by="rhythm")} for t in tracks}

    def suggestions(seed: Track) -> list[Match]:
        return library.similar(seed, 10)

    for listener in range(LISTENERS):
        dice = random.Random(listener)
        shuffled = dice.sample(tracks, len(tracks))
        judged, unseen = shuffled[:JUDGEMENTS], shuffled[JUDGEMENTS:][:100]

        def satisfaction(seeds: list[Track] = unseen) -> float:
            return float(np.mean([m.track in liked[s] for s in seeds for m in suggestions(s)]))

        library.reset_feedback()
        before = satisfaction()
        for seed in judged:
            track = dice.choice(suggestions(seed)).track
            library.feedback(seed, track, like=track in liked[seed])
        print(f"listener {listener}: liked {before:.0%} of suggestions, then {satisfaction():.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("--by-folder", type=Path, help="the folders under this one are the genres")
    parser.add_argument("--min-seconds", type=float)
    arguments = parser.parse_args()
    only = Filters(duration=(arguments.min_seconds, None))

    def genre(track: Track) -> object:
        root = arguments.by_folder
        return track.path.relative_to(root.resolve()).parts[0] if root else track.genre

    with (
        tempfile.TemporaryDirectory() as scratch,
        Library(shutil.copy(arguments.library, scratch)) as library,
    ):
        tracks = [track for track in library.tracks(only=only) if not track.silent]
        compare_shapes(library, tracks, only, genre)
        simulate_listeners(library, tracks)


if __name__ == "__main__":
    main()
