"""The notes command."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

import playlister
from playlister import music, plots
from playlister.audio.recording import Recording
from playlister.cli.options import Json, Plot, Verbose
from playlister.cli.printing import on_terminal, print_json, print_note, print_rows
from playlister.cli.recordings import FileOrWords, FinderOptions, progress
from playlister.music.notes.note import Note
from playlister.music.notes.signature import find_signature
from playlister.output import check_ending, refuse_to_overwrite, replacing
from playlister.text.display import counted

_MOST_COMPONENTS = 64


def notes(
    file: FileOrWords,
    *,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Save the notes as a .mid or .musicxml file, or the components as a .npz file.",
        ),
    ] = None,
    mono: Annotated[
        bool,
        typer.Option("--mono", help="Find one note at a time, for a voice or a solo instrument."),
    ] = False,
    components: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            max=_MOST_COMPONENTS,
            help="Instead of notes, find N recurring sounds and when each one plays.",
        ),
    ] = None,
    find: FinderOptions,
    plot: Plot = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Transcribe a recording to notes, MIDI or MusicXML.

    It works best on one instrument or a small ensemble. Dense mixes with drums and vocals
    transcribe poorly.

    Example: playlister notes piano.flac -o piano.mid --plot piano.png
    """
    if components and mono:
        raise typer.BadParameter(
            "--components finds no notes, so it cannot go with --mono; leave one out"
        )
    plots.check_plot(plot)
    recording = find(file)
    refuse_to_overwrite(recording.path, output, plot)
    if components:
        _factorise(recording, components, output, plot, json)
    else:
        _transcribe(recording, mono, output, plot, json)


def _transcribe(
    recording: Recording, mono: bool, output: Path | None, plot: Path | None, json: bool
) -> None:
    if output:
        music.check_notes_format(output)
    with progress(recording, "Notes"):
        found = playlister.analyse_notes(recording, mono=mono)
        if output:
            music.write_notes(found, output, audio=recording)
    if plot:
        signature = find_signature(found)
        plots.plot_piano_roll(plot, found, signature, name=recording.name, start=recording.start)

    if json:
        print_json([asdict(note) for note in found])
    elif output and on_terminal():
        print_note(f"Wrote {counted(len(found), 'note')} to {output}.")
    else:
        _print_notes(found)


def _print_notes(found: list[Note]) -> None:
    headers = ["Onset", "Offset", "Pitch", "Name", "Velocity"]
    spell = find_signature(found).note
    rows = (
        [f"{n.onset:.3f}", f"{n.offset:.3f}", str(n.pitch), spell(n.pitch), str(n.velocity)]
        for n in found
    )
    columns = slice(None if on_terminal() else 3)
    print_rows(
        headers[columns], (row[columns] for row in rows), caption=counted(len(found), "note")
    )


def _factorise(
    recording: Recording, count: int, output: Path | None, plot: Path | None, json: bool
) -> None:
    if output:
        check_ending(output, "components", [".npz"])
    with progress(recording, "Components"):
        found = music.analyse_components(recording, count)
    if output:
        with replacing(output) as scratch, scratch.open("wb") as archive:
            np.savez(archive, **vars(found))
    if plot:
        plots.plot_components(plot, found, recording.name)

    if json:
        print_json(found)
    else:
        rows = enumerate(zip(found.peaks, found.shares, strict=True), 1)
        cells = [[str(number), f"{hz:.1f}", f"{share:.3f}"] for number, (hz, share) in rows]
        print_rows(["Component", "Peak (Hz)", "Share"], cells)
