"""How often does a track's stored key or tempo change when the music has not?

  fast     only excerpts are heard, as with `index --fast`; tracks too short for that are left out
  silence  the track is 20 dB quieter, after 7.3 s of silence and before a minute of it

Usage: python -m scripts.scoring.steadiness {fast,silence} FOLDER [--tracks 100]
"""

import argparse
import random
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path

import numpy as np

from playlister.arrays import Floats
from playlister.audio.decode import load
from playlister.features.analysis import Analysis
from playlister.features.extractor import Extractor
from playlister.features.settings import AnalysisSettings
from playlister.indexing.inspection import inspect
from playlister.indexing.listening import listen, summarise
from playlister.music.chords.corpus import find_audio

SETTINGS = AnalysisSettings()
SURE = 0.75

Pair = tuple[Analysis, Analysis]


def analyse(samples: Floats) -> Analysis:
    extractor = Extractor(SETTINGS)
    extractor.push(samples)
    return summarise(extractor.finish(), len(samples) / SETTINGS.sample_rate)


def whole_and_fast(path: Path) -> Pair | None:
    found = inspect(path, None, quick=True)
    if (found.seconds or 0) < 1:  # a sound effect, which the index would refuse
        return None
    ((_, fast),), _ = listen(path, found.tracks, SETTINGS, excerpts_of=found.seconds)
    return (analyse(load(path, SETTINGS.sample_rate)), fast) if fast.excerpted else None


def plain_and_padded(path: Path) -> Pair:
    samples, rate = load(path, SETTINGS.sample_rate), SETTINGS.sample_rate
    return analyse(samples), analyse(np.pad(samples / 10, (round(7.3 * rate), 60 * rate)))


def tempo_change(before: float | None, after: float | None) -> str:
    if before is None or after is None:
        return "same" if before == after else "lost" if before else "gained"
    names = {1: "same", 2: "half or double", 0.5: "half or double"}
    near = (name for ratio, name in names.items() if abs(after / before / ratio - 1) <= 0.04)
    return next(near, "other")


def report(pairs: Iterable[Pair]) -> None:
    tempi: Counter[str] = Counter()
    changed, sure = [], []
    for before, after in pairs:
        tempi[tempo_change(before.tempo, after.tempo)] += 1
        changed.append(before.key != after.key)
        sure.append((after.key_confidence or 0) >= SURE)
    print(f"of {len(changed)} tracks, the tempo: {dict(tempi.most_common())}")
    among_sure = f"{np.dot(changed, np.array(sure, int))} of the {sum(sure)}"
    print(f"{sum(changed)} keys changed; {among_sure} whose new confidence is {SURE} or more")


TASKS: dict[str, Callable[[Path], Pair | None]] = {
    "fast": whole_and_fast,
    "silence": plain_and_padded,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tracks", type=int, default=100, help="the size of a random sample")
    arguments = parser.parse_args()
    paths = find_audio([arguments.folder])
    random.Random(0).shuffle(paths)
    report(islice(filter(None, map(TASKS[arguments.task], paths)), arguments.tracks))


if __name__ == "__main__":
    main()
