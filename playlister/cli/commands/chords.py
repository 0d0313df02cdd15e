"""The chords command."""

from json import dumps
from pathlib import Path
from typing import Annotated, Literal

import typer

import playlister
from playlister import music, plots
from playlister.cli.commands.key import key_as_json
from playlister.cli.options import Json, Plot, Verbose, option_in
from playlister.cli.printing import on_terminal, print_json, print_note, print_rows
from playlister.cli.recordings import FileOrWords, FinderOptions, progress
from playlister.music.chords.lab import lab_rows
from playlister.music.spelling import Signature
from playlister.output import refuse_to_overwrite, replacing
from playlister.text.display import printable

Method = Literal["hmm", "template", "peaks"]
Transform = Annotated[
    Literal["cqt", "stft"],
    typer.Option(help="How to measure the pitches. cqt is more accurate, and stft is quicker."),
]


def chords(
    file: FileOrWords,
    *,
    method: Annotated[
        Method, typer.Option(help="How to recognise the chords. hmm is the most accurate.")
    ] = "hmm",
    transform: Transform = "cqt",
    model: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Use a model that train-chords made.")
    ] = None,
    histogram: Annotated[
        bool, typer.Option("--histogram", help="Show what share of the time each chord plays.")
    ] = False,
    chart: Annotated[
        bool, option_in("Chart", "Print a chart to play from, with bars and sections.", "--chart")
    ] = False,
    transpose: Annotated[
        int,
        option_in(
            "Chart",
            "Move the chart up or down by this many semitones.",
            metavar="SEMITONES",
            min=-12,
            max=12,
        ),
    ] = 0,
    capo: Annotated[
        int,
        option_in(
            "Chart",
            "Show the shapes to play with a capo on this fret.",
            metavar="FRET",
            min=0,
            max=12,
        ),
    ] = 0,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Save the chords as a .lab or .json file, or the chart as a .txt file.",
        ),
    ] = None,
    find: FinderOptions,
    plot: Plot = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """List a song's chords, or print a chart to play from.

    Each chord is named as a major or minor triad. N or N.C. means that no chord is playing.

    Example: playlister chords "let it be" --chart --capo 3
    """
    if model and method != "hmm":
        raise typer.BadParameter("only --method hmm uses a model; leave out --model or --method")
    if (transpose or capo) and not chart:
        raise typer.BadParameter("--transpose and --capo change only a chart; add --chart")
    if chart and histogram and not json:
        raise typer.BadParameter("give either --chart or --histogram, not both")
    endings = (".txt" if chart else ".lab", ".json")
    if output and output.suffix.lower() not in endings:
        raise typer.BadParameter(
            f"use a name ending in {' or '.join(endings)}", param_hint="--output"
        )
    plots.check_plot(plot)
    recording = find(file)
    for source in filter(None, (recording.path, model)):
        refuse_to_overwrite(source, output, plot)

    with progress(recording, "Chords"):
        found = playlister.analyse_chords(
            recording, method=method, transform=transform, model=model
        )
        # Only what a person reads is spelt by the key, which takes a pass of its own.
        spelt = chart or plot or on_terminal()
        heard_key = playlister.analyse_key(recording) if spelt else None
        bars = (
            music.chart_chords(recording, found, heard_key).transposed(transpose) if chart else None
        )
    signature, rows = Signature.of(heard_key), lab_rows(found.segments)
    result: dict[str, object] = {"method": method, "chords": list(map(vars, found.segments))}
    if histogram:
        result["histogram"] = found.histogram
    if bars:
        result["chart"] = _chart_as_json(bars, capo)
        text = music.lead_sheet(bars, title=printable(recording.name), capo=capo)
    else:
        text = "\n".join(map("\t".join, rows))

    if plot:
        plots.plot_chords(
            plot, found.spectrogram, found.segments, signature, name=recording.name, method=method
        )
    if output:
        with replacing(output) as scratch:
            is_json = output.suffix.lower() == ".json"
            scratch.write_text(f"{dumps(result, indent=2) if is_json else text}\n", "utf-8")
        if on_terminal():
            print_note(f"Wrote {output}.")
    name = signature.chord if on_terminal() else str
    if json:
        print_json(result)
    elif histogram:
        shares = found.histogram.items()
        print_rows(["Chord", "Share"], ([name(label), f"{share:.4f}"] for label, share in shares))
    elif bars and not output:
        print(text)
    elif not output:
        print_rows(
            ["Start (s)", "End (s)", "Chord"], ([*times, name(label)] for *times, label in rows)
        )


def _chart_as_json(chart: "music.Chart", capo: int) -> dict[str, object]:
    """The key is as it sounds, and the chords are as they are played."""
    sections = [
        {"label": part.label, "bars": list(map(vars, part.bars))}
        for part in chart.transposed(-capo).parts
    ]
    pace = {"bpm": chart.bpm and round(chart.bpm, 1), "beats_per_bar": chart.beats_per_bar}
    return key_as_json(chart.key) | pace | {"capo": capo, "sections": sections}
