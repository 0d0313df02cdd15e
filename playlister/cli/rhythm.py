"""The onsets and beats commands."""

from typing import Annotated, Literal

import typer

import playlister
from playlister import plots
from playlister.arrays import Floats
from playlister.cli.options import Json, Plot, Verbose
from playlister.cli.printing import on_terminal, print_json, print_note, print_rows
from playlister.cli.recordings import FileOrWords, FinderOptions, progress
from playlister.output import refuse_to_overwrite
from playlister.text import counted

OnsetMethod = Literal["flux", "energy", "phase", "complex"]
BeatMethod = Literal["dp", "plp"]


def onsets(
    file: FileOrWords,
    *,
    method: Annotated[OnsetMethod, typer.Option(help="The kind of novelty.")] = "flux",
    find: FinderOptions,
    plot: Plot = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """List the times, in seconds, at which notes and drum strokes begin.

    Example: playlister onsets song.flac --start 1:00 --end 1:15 --plot onsets.png
    """
    plots.check_plot(plot)
    recording = find(file)
    refuse_to_overwrite(recording.path, plot)
    with progress(recording, "Onsets"):
        found = playlister.analyse_onsets(recording, method=method)
    if plot:
        plots.plot_onsets(plot, found, name=recording.name, method=method)
    if json:
        print_json({"method": method, "onsets": found.times.round(3)})
    elif len(found.times):
        _print_times("Onset (s)", found.times, counted(len(found.times), "onset"))
    else:
        print_note(f"{recording.path}: no onsets")


def beats(
    file: FileOrWords,
    *,
    method: Annotated[
        BeatMethod,
        typer.Option(help="dp chains the best beats; plp sums local pulses. Both follow tempo."),
    ] = "dp",
    find: FinderOptions,
    plot: Plot = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """List the times of the beats, in seconds, and give the tempo.

    Example: playlister beats song.flac --method plp --plot beats.png
    """
    plots.check_plot(plot)
    recording = find(file)
    refuse_to_overwrite(recording.path, plot)
    with progress(recording, "Beats"):
        found = playlister.analyse_beats(recording, method=method)
    if plot:
        plots.plot_beats(plot, found, name=recording.name, method=method)
    bpm = found.bpm and round(found.bpm, 1)
    if json:
        print_json({"method": method, "bpm": bpm, "beats": found.times.round(3)})
    elif bpm:
        summary = f"{len(found.times)} beats at {bpm} BPM"
        _print_times("Beat (s)", found.times, summary)
        if not on_terminal():
            print_note(summary)
    else:
        print_note(f"{recording.path}: no pulse, so no beats and no tempo")


def _print_times(header: str, times: Floats, caption: str) -> None:
    print_rows([header], ([f"{time:.3f}"] for time in times), caption=caption)
