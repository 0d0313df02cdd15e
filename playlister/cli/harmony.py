"""The chords and key commands."""

from json import dumps
from pathlib import Path
from typing import Annotated, Literal

import typer

import playlister
from playlister import plots
from playlister.cli.options import AudioFile, Json, Plot, Verbose
from playlister.cli.printing import print_json, print_note, print_rows
from playlister.music.chords.lab import lab_rows
from playlister.output import refuse_to_overwrite, replacing

Method = Literal["hmm", "template", "peaks"]
Transform = Annotated[
    Literal["cqt", "stft"],
    typer.Option(help="The spectrogram behind the chroma. stft is quicker, cqt more accurate."),
]


def chords(
    file: AudioFile,
    method: Annotated[Method, typer.Option(help="The recogniser.")] = "hmm",
    transform: Transform = "cqt",
    model: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A model made by train-chords, for hmm.")
    ] = None,
    histogram: Annotated[
        bool, typer.Option("--histogram", help="Give each triad's share of the sounding time.")
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write a .lab or .json file."),
    ] = None,
    plot: Plot = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """List the chords: major and minor triads, and N where there is none.

    Example: playlister chords song.flac -o song.lab --plot chords.png
    """
    if model and method != "hmm":
        raise typer.BadParameter("only --method hmm uses a model", param_hint="--model")
    if output and output.suffix.lower() not in (".lab", ".json"):
        raise typer.BadParameter("use a name ending in .lab or .json", param_hint="--output")
    plots.check_plot(plot)
    for source in filter(None, (file, model)):
        refuse_to_overwrite(source, output, plot)

    found = playlister.analyse_chords(file, method=method, transform=transform, model=model)
    segments, shares = found.segments, found.histogram
    result: dict[str, object] = {"method": method, "chords": list(map(vars, segments))}
    if histogram:
        result["histogram"] = shares

    if plot:
        plots.plot_chords(plot, found.spectrogram, segments, name=file.name, method=method)
    if output:
        lab = "\n".join(map("\t".join, lab_rows(segments)))
        with replacing(output) as scratch:
            is_json = output.suffix.lower() == ".json"
            scratch.write_text(f"{dumps(result, indent=2) if is_json else lab}\n")
    if json:
        print_json(result)
    elif histogram:
        print_rows(["Chord", "Share"], ([name, f"{share:.4f}"] for name, share in shares.items()))
    elif not output:
        print_rows(["Start (s)", "End (s)", "Chord"], lab_rows(segments))


def key(file: AudioFile, json: Json = False, verbose: Verbose = False) -> None:
    """Name the key, such as F# minor. Of several keys, the one that lasts longest.

    Example: playlister key song.flac
    """
    found = playlister.analyse_key(file)
    if json:
        parts = vars(found) if found else {"tonic": None, "mode": None}
        print_json({"key": found and str(found), **parts})
    elif found:
        print(found)
    else:
        print_note(f"{file}: no chords, so no key")
