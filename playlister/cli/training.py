"""The train-chords command."""

import logging
from collections.abc import Callable, Sequence
from itertools import islice, zip_longest
from pathlib import Path
from statistics import fmean
from typing import Annotated, TypeVar

import typer

from playlister.cli.harmony import Transform
from playlister.cli.options import Json, Verbose
from playlister.cli.printing import print_json, print_note, print_rows
from playlister.errors import PlaylisterError
from playlister.output import refuse_to_overwrite

Item = TypeVar("Item")
Heard = TypeVar("Heard")

log = logging.getLogger(__name__)


def train_chords(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Write the model here.")
    ],
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="PATH...",
            help="Files or folders: audio with .lab or MIDI files of the same name, or MIDI alone.",
        ),
    ] = None,
    unlabelled: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH", help="Audio to refine the model on by Baum-Welch. Repeatable."
        ),
    ] = None,
    iterations: Annotated[int, typer.Option(min=1, max=1000, help="Rounds of Baum-Welch.")] = 3,
    transform: Transform = "cqt",
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Fit a chord model to your own songs, and report its leave-one-song-out accuracy.

    Example: playlister train-chords songs/ --unlabelled more/ -o model.npz
    """
    from playlister.music.chords import corpus, training
    from playlister.music.chords.model_file import save_model, shipped_model
    from playlister.music.chords.spectrogram import analyse_file

    if not paths and not unlabelled:
        raise typer.BadParameter("give labelled songs, or --unlabelled audio", param_hint="PATH")
    sources, audio = corpus.find_sources(paths or []), corpus.find_audio(unlabelled or [])
    if paths and not sources:
        raise PlaylisterError("no audio or MIDI files found; name some, or a folder that has them")
    if unlabelled and not audio:
        raise PlaylisterError("no audio found under --unlabelled; name audio files or their folder")
    for file in (*audio, *(file for source in sources for file in vars(source).values() if file)):
        refuse_to_overwrite(file, output)

    shipped = shipped_model()
    songs = _hear_all(sources, lambda source: corpus.hear(source, shipped, transform))
    heard = _hear_all(audio, lambda file: shipped.observe(analyse_file(file, transform).magnitudes))
    model, likelihoods = training.fit(shipped, list(songs.values())), []
    if heard:
        rounds = list(islice(training.refine(model, list(heard.values())), iterations + 1))
        model, likelihoods = rounds[-1][0], [likelihood for _, likelihood in rounds]
    save_model(model, output)

    before = [training.accuracy(shipped, song) for song in songs.values()]
    after = training.leave_one_out(shipped, list(songs.values())) if len(songs) > 1 else []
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
        print_rows(["Song", "Left out", "Shipped model"], cells)
        print_note(f"leave-one-song-out accuracy {fmean(after):.3f} over {len(after)} songs")
    elif songs:
        print_note("leave-one-song-out accuracy needs two songs or more")
    if likelihoods:
        print_note(f"Baum-Welch: log likelihood {likelihoods[0]:.1f} to {likelihoods[-1]:.1f}")
    print_note(f"wrote {output}")


def _hear_all(items: Sequence[Item], hear: Callable[[Item], Heard]) -> dict[Item, Heard]:
    """Bad files are skipped with a warning, unless that would leave nothing."""
    heard = {}
    for item in items:
        try:
            heard[item] = hear(item)
        except PlaylisterError as error:
            if not heard and item is items[-1]:
                raise
            log.warning("skipped %s", error)
    return heard
