"""The beats command."""

from typing import Annotated, Literal

import typer

import playlister
from playlister import plots
from playlister.cli.commands.onsets import print_times
from playlister.cli.options import Json, Plot, Verbose
from playlister.cli.printing import on_terminal, print_json, print_note
from playlister.cli.recordings import FileOrWords, FinderOptions, progress
from playlister.output import refuse_to_overwrite

BeatMethod = Literal["dp", "plp"]


def beats(
    file: FileOrWords,
    *,
    method: Annotated[
        BeatMethod,
        typer.Option(
            help="How to place the beats: by dynamic programming, or by the predominant local "
            "pulse. Both follow a changing tempo."
        ),
    ] = "dp",
    find: FinderOptions,
    plot: Plot = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Give a song's tempo and the time of each beat.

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
        print_times("Beat (s)", found.times, summary)
        if not on_terminal():
            print_note(summary)
    else:
        print_note(f"{recording.path}: no pulse was heard, so it has no beats and no tempo")
