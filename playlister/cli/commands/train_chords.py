"""The train-chords command."""

from itertools import zip_longest
from pathlib import Path
from statistics import fmean
from typing import Annotated

import typer

from playlister import music
from playlister.cli.commands.chords import Transform
from playlister.cli.options import Json, Verbose
from playlister.cli.printing import print_json, print_note, print_rows


def train_chords(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Save the model in this file.")
    ],
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="PATH...",
            help="Files or folders to learn from. Each song needs a .lab or MIDI file of the same "
            "name. A MIDI file also works by itself.",
        ),
    ] = None,
    unlabelled: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH", help="Also learn from audio that has no labels. You can repeat this."
        ),
    ] = None,
    iterations: Annotated[
        int, typer.Option(min=1, max=1000, help="How many times to go over the unlabelled audio.")
    ] = 3,
    transform: Transform = "cqt",
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Train a chord model on songs whose chords you know.

    To show how good the model is, each song is scored by a model trained on the other songs.

    Example: playlister train-chords songs/ --unlabelled more/ -o model.npz
    """
    if not paths and not unlabelled:
        raise typer.BadParameter(
            "there is nothing to train on; give labelled songs, or --unlabelled audio"
        )
    report = music.train_chord_model(
        paths or [], unlabelled or [], output, iterations=iterations, transform=transform
    )
    songs, likelihoods = report.songs, report.log_likelihoods
    before, after = report.shipped_accuracies, report.accuracies
    rows = [
        {"path": source.sound, "labels": source.labels, "accuracy": new, "shipped_accuracy": old}
        for source, new, old in zip_longest(songs, after, before)
    ]
    if json:
        print_json(
            {
                "model": output,
                "songs": rows,
                "accuracy": fmean(after) if after else None,
                "shipped_accuracy": fmean(before) if before else None,
                "log_likelihoods": likelihoods,
            }
        )
        return
    if after:
        names = [*(str(source.sound) for source in songs), "mean"]
        scores = zip(names, [*after, fmean(after)], [*before, fmean(before)], strict=True)
        cells = ([name, f"{new:.3f}", f"{old:.3f}"] for name, new, old in scores)
        print_rows(["Song", "Your model", "Shipped model"], cells)
        print_note(
            f"The accuracy is {fmean(after):.3f} over {len(after)} songs. Each was scored by a "
            "model that was trained on the others."
        )
    elif songs:
        print_note("Measuring the accuracy needs two songs or more.")
    if likelihoods:
        print_note(f"The log likelihood went from {likelihoods[0]:.1f} to {likelihoods[-1]:.1f}.")
    print_note(f"Wrote {output}.")
