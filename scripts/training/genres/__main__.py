"""Train the genre head that the package ships, on the labels of YAMNet.

docs/how-it-works/style.md names the audio that the shipped weights heard. It takes about ten
minutes on one core. A second run finds the labelled examples in SCRATCH.

Usage: python -m scripts.training.genres TFLITE SCRATCH --popular DIR --other DIR --talk DIR
"""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from playlister.arrays import Floats
from playlister.features.style import genres, network
from scripts.training.audio_files import audio_in
from scripts.training.genres import examples, fitting
from scripts.training.genres.teacher import Teacher

# The head learns every kind of music and some of voice, which steadies the few that become words.
_FIRST_STYLE, _LAST_STYLE = "Pop music", "Dance music"
_VOICES = ("Speech", "Narration, monologue", "Conversation", "Music", "Singing", "Rapping", "Chant")
# The output for talk knows singing and rap, but has heard few speakers. What the head has learnt
# of the teacher's Speech and Music carries over better to new ones, so the two are added.
_SPEECH_WEIGHT, _TALK_BIAS = 2, -1


def train(labelled: Mapping[str, Floats], classes: Sequence[str]) -> tuple[Floats, Floats]:
    """The hidden layer, and an output for each class that `learnt` names and then for talk."""
    columns = [classes.index(name) for name in learnt(classes)]
    return fitting.fit(labelled["pooled"], labelled["log_odds"][:, columns], labelled["talk"])


def learnt(classes: Sequence[str]) -> Sequence[str]:
    return [*classes[classes.index(_FIRST_STYLE) : classes.index(_LAST_STYLE) + 1], *_VOICES]


def export(
    hidden: Floats, output: Floats, labelled: Mapping[str, Floats], classes: Sequence[str]
) -> None:
    """Keep the outputs that are words, in deviations over the popular music as it was recorded."""
    by_class = dict(zip(learnt(classes), output.T, strict=False))
    words = [np.mean([by_class[name] for name in own], axis=0) for own in genres.GENRES.values()]
    talk = output[:, -1] + _SPEECH_WEIGHT * (by_class["Speech"] - by_class["Music"])
    output = np.column_stack([*words, talk])
    output[-1, -1] += _TALK_BIAS

    def by_excerpt(values: Floats) -> Floats:
        return values.reshape(-1, examples.PATCHES, values.shape[1]).mean(axis=1)

    pooled = labelled["pooled"].astype(np.float32)
    heard = by_excerpt(network.affine(np.maximum(network.affine(pooled, hidden), 0), output))
    plain = heard[labelled["plain"][:: examples.PATCHES], :-1]
    output[-1, :-1] -= plain.mean(axis=0)
    output[:, :-1] /= plain.std(axis=0)

    heard[:, :-1] = (heard[:, :-1] - plain.mean(axis=0)) / plain.std(axis=0)
    heard[:, -1] = heard[:, -1] > 0
    styles = np.column_stack([by_excerpt(network.embed(pooled)), np.ones(len(heard))])
    from_style = np.linalg.lstsq(styles, heard)[0].astype(np.float32)
    np.savez(genres.HEAD_FILE, hidden=hidden.astype("f2"), output=output, from_style=from_style)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tflite", type=Path, help="yamnet_audio_classifier_with_metadata.tflite")
    parser.add_argument("scratch", type=Path)
    parser.add_argument("--popular", type=Path, required=True, help="popular music, as clips")
    parser.add_argument("--other", type=Path, required=True, help="any other music")
    parser.add_argument("--talk", type=Path, required=True, help="speech, a folder for each scene")
    arguments = parser.parse_args()

    teacher = Teacher(arguments.tflite)
    arguments.scratch.mkdir(parents=True, exist_ok=True)
    music = audio_in(arguments.popular, 20), audio_in(arguments.other, 45)
    for number, source in enumerate(examples.sources(*music, audio_in(arguments.talk, 0))):
        examples.label(source, number, teacher, arguments.scratch)
    labelled = examples.read(arguments.scratch)
    print(f"{len(labelled['talk'])} examples", flush=True)
    export(*train(labelled, teacher.classes), labelled, teacher.classes)


if __name__ == "__main__":
    main()
