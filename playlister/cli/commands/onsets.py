"""The onsets command."""

from typing import Annotated, Literal

import typer

import playlister
from playlister import plots
from playlister.arrays import Floats
from playlister.cli.options import Json, Plot, Verbose
from playlister.cli.printing import print_json, print_note, print_rows
from playlister.cli.recordings import FileOrWords, FinderOptions, progress
from playlister.output import refuse_to_overwrite
from playlister.text.display import counted

OnsetMethod = Literal["flux", "energy", "phase", "complex"]


def onsets(
    file: FileOrWords,
    *,
    method: Annotated[
        OnsetMethod, typer.Option(help="What change to listen for. flux is the most accurate.")
    ] = "flux",
    find: FinderOptions,
    plot: Plot = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """List the times at which notes and drum strokes begin.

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
        print_times("Onset (s)", found.times, counted(len(found.times), "onset"))
    else:
        print_note(f"{recording.path}: no onsets were heard")


def print_times(header: str, times: Floats, caption: str) -> None:
    print_rows([header], ([f"{time:.3f}"] for time in times), caption=caption)
