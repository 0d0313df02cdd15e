"""Whether feedback helps simulated listeners, on an indexed library.

Usage: python -m scripts.scoring.feedback LIBRARY.db
"""

import argparse
import random
import shutil
import tempfile
from pathlib import Path

import numpy as np

from playlister import Library, Match, Track

LISTENERS = 3
JUDGEMENTS = 30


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
            track = dice.choice([m for m in suggestions(seed) if not m.copy]).track
            library.feedback(seed, track, like=track in liked[seed])
        print(f"listener {listener}: liked {before:.0%} of suggestions, then {satisfaction():.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    path = parser.parse_args().library
    with tempfile.TemporaryDirectory() as scratch, Library(shutil.copy(path, scratch)) as library:
        simulate_listeners(library, [track for track in library.tracks() if not track.silent])


if __name__ == "__main__":
    main()
