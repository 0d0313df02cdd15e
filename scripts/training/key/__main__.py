"""Train the key network that the package ships, on model-labelled music and synthetic exercises.

SKEY is a checkout of the repository deezer/skey. docs/how-it-works/key.md names the music that
the shipped weights heard. Labelling takes about 8 minutes on one core, and fitting under one.
A second run finds the labelled examples in SCRATCH.

Usage: python -m scripts.training.key SKEY SCRATCH --popular FOLDER [--other FOLDER...]
"""

import argparse
import pickle
from pathlib import Path

import numpy as np

from playlister.music.chords.corpus import find_audio
from playlister.music.key.network import WEIGHTS_FILE
from scripts.training.key.examples import Example, from_exercise, from_recording
from scripts.training.key.student import fit

_STEPS = 600  # with more, it learns these recordings by heart
_EXERCISES = 500
_SHARES = {"popular": 0.704, "other": 0.176, "exercises": 0.12}  # of those that are drawn


def label(checkout: Path, popular: Path, other: list[Path]) -> dict[str, list[Example]]:
    from scripts.training.key.teacher import Teacher  # a second run needs none of its packages

    teacher = Teacher(checkout)
    groups = {
        name: [example for path in find_audio(folders) for example in from_recording(path, teacher)]
        for name, folders in {"popular": [popular], "other": other}.items()
    }
    return groups | {"exercises": [*map(from_exercise, range(_EXERCISES))]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("skey", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("--popular", type=Path, required=True, help="popular music, as clips")
    parser.add_argument("--other", type=Path, nargs="+", default=[], help="this counts for less")
    parser.add_argument("--steps", type=int, default=_STEPS)
    arguments = parser.parse_args()

    if not (saved := arguments.scratch / "key-examples.pickle").exists():
        arguments.scratch.mkdir(parents=True, exist_ok=True)
        saved.write_bytes(pickle.dumps(label(arguments.skey, arguments.popular, arguments.other)))
    groups: dict[str, list[Example]] = pickle.loads(saved.read_bytes())
    print(", ".join(f"{len(group)} {name}" for name, group in groups.items()), flush=True)

    examples = [example for group in groups.values() for example in group]
    chances = np.array(
        [_SHARES[name] / len(group) for name, group in groups.items() for _ in group]
    )
    weights = fit(examples, chances / chances.sum(), arguments.steps)
    np.savez(WEIGHTS_FILE, **{name: values.astype(np.float16) for name, values in weights.items()})


if __name__ == "__main__":
    main()
