"""The onsets and beats commands."""

from typing import Annotated, Literal

import typer

import playlister
from playlister import plots
from playlister.arrays import Floats
from playlister.cli.options import AudioFile, Json, Plot, Verbose
from playlister.cli.printing import on_terminal, print_json, print_note, print_rows
from playlister.output import refuse_to_overwrite

OnsetMethod = Literal["flux", "energy", "phase", "complex"]
BeatMethod = Literal["dp", "plp"]


def onsets(
    file: AudioFile,
    method: Annotated[OnsetMethod, typer.Option(help="The kind of novelty.")] = "flux",
    plot: Plot = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """List the times, in seconds, at which notes and drum strokes begin.

    Example: playlister onsets song.flac --method complex --plot onsets.png
    """
    plots.check_plot(plot)
    refuse_to_overwrite(file, plot)
    found = playlister.analyse_onsets(file, method=method)
    if plot:
        plots.plot_onsets(plot, found, name=file.name, method=method)
    if json:
        print_json({"method": method, "onsets": found.times.round(3)})
    elif len(found.times):
        _print_times("Onset (s)", found.times, f"{len(found.times)} onset(s)")
    else:
        print_note(f"{file}: no onsets")


def beats(
    file: AudioFile,
    method: Annotated[
        BeatMethod,
        typer.Option(help="dp chains the best beats; plp sums local pulses. Both follow tempo."),
    ] = "dp",
    plot: Plot = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """List the times of the beats, in seconds, and give the tempo.

    Example: playlister beats song.flac --method plp --plot beats.png
    """
    plots.check_plot(plot)
    refuse_to_overwrite(file, plot)
    found = playlister.analyse_beats(file, method=method)
    if plot:
        plots.plot_beats(plot, found, name=file.name, method=method)
    bpm = found.bpm and round(found.bpm, 1)
    if json:
        print_json({"method": method, "bpm": bpm, "beats": found.times.round(3)})
    elif bpm:
        summary = f"{len(found.times)} beats at {bpm} BPM"
        _print_times("Beat (s)", found.times, summary)
        if not on_terminal():
            print_note(summary)
    else:
        print_note(f"{file}: no pulse, so no beats and no tempo")


def _print_times(header: str, times: Floats, caption: str) -> None:
    print_rows([header], ([f"{time:.3f}"] for time in times), caption=caption)
