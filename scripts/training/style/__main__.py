"""Train the style network that the package ships, on the labels of a teacher network.

docs/how-it-works/style.md names the music that the shipped weights heard. It takes about an hour
on one core that has bfloat16, and 5 GB in SCRATCH, where a second run finds the labelled examples.

Usage: python -m scripts.training.style WHEEL SCRATCH --popular FOLDER --other FOLDER
"""

import argparse
from pathlib import Path

import numpy as np
import torch

from playlister.arrays import Floats
from playlister.features.style import network, words
from scripts.training.audio_files import audio_in
from scripts.training.style import examples
from scripts.training.style.fitting import Course
from scripts.training.style.teacher import Teacher

_STEPS = 10_000


def main_axes(units: Floats) -> Floats:
    """The directions in which files differ most, shape (units, STYLE_SIZE)."""
    return np.linalg.eigh(np.cov(units.T))[1][:, ::-1][:, : network.STYLE_SIZE].copy()


def tag_layer(styles: Floats, tag_scores: Floats) -> Floats:
    """From a style to each tag's score, in deviations from the training music's mean."""
    standard = (tag_scores - tag_scores.mean(axis=0)) / tag_scores.std(axis=0)
    return np.linalg.lstsq(np.column_stack([styles, np.ones(len(styles))]), standard)[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path, help="from: pip download --no-deps musicnn==0.1.0")
    parser.add_argument("scratch", type=Path)
    parser.add_argument("--popular", type=Path, required=True, help="popular music, as clips")
    parser.add_argument("--other", type=Path, required=True, help="music that counts for less")
    parser.add_argument("--steps", type=int, default=_STEPS)
    arguments = parser.parse_args()
    torch.set_flush_denormal(True)  # the teacher's dead filters are full of them, and they are slow

    teacher = Teacher(arguments.wheel, torch.bfloat16)
    while (labelled := examples.read(arguments.scratch)) is None:
        music = [(path, 128) for path in audio_in(arguments.popular, 20)]
        music += [(path, 24) for path in audio_in(arguments.other, 45)]
        examples.make(music, teacher, arguments.scratch)
    print(f"{len(labelled['units'])} examples", flush=True)

    course = Course(labelled)
    course.run(arguments.steps)
    torch.save(course.student.state_dict(), arguments.scratch / "student.pt")

    by_file = {name: v.reshape(-1, examples.BATCH, *v.shape[1:]) for name, v in labelled.items()}
    units = by_file["units"].mean(axis=1, dtype=np.float32)
    layers = course.student.export(main_axes(units))
    np.savez(network.WEIGHTS_FILE, **{name: v.astype(np.float16) for name, v in layers.items()})

    pooled = (network.pool(levels.astype(np.float32)) for levels in by_file["levels"][::4])
    styles = [network.embed(values).mean(axis=0) for values in pooled]
    tags = tag_layer(np.array(styles), teacher.tag_scores(units[::4]))
    np.savez(words.TAGS_FILE, names=teacher.tags, layer=tags.astype(np.float32))


if __name__ == "__main__":
    main()
