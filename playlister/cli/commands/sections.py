"""The sections command."""

import math
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

import playlister
from playlister import music, plots
from playlister.cli.options import Json, Plot, Verbose
from playlister.cli.printing import print_json, print_note, print_rows
from playlister.cli.recordings import FileOrWords, FinderOptions, progress
from playlister.music.sections.settings import BoundarySettings
from playlister.output import refuse_to_overwrite

BoundaryMethod = Literal["combined", "morphology"]


def _a_number(value: float) -> float:
    if math.isnan(value):  # it slips through a range
        raise typer.BadParameter("nan is not a number")
    return value


def sections(
    file: FileOrWords,
    *,
    method: Annotated[
        BoundaryMethod,
        typer.Option(
            help="morphology cuts only where a repeat starts or ends. combined also cuts where the "
            "sound changes."
        ),
    ] = "combined",
    threshold: Annotated[
        float,
        typer.Option(
            min=0,
            max=1,
            callback=_a_number,
            metavar="SHARE",
            help="What share of all pairs of moments count as alike. Raise it to find looser "
            "repeats.",
        ),
    ] = BoundarySettings.threshold,
    element_size: Annotated[
        float,
        typer.Option(
            min=0.5,
            max=30,
            callback=_a_number,
            metavar="SECONDS",
            help="Ignore repeats shorter than this, and gaps in a repeat shorter than this.",
        ),
    ] = BoundarySettings.element_size,
    min_gap: Annotated[
        float,
        typer.Option(
            min=0, callback=_a_number, metavar="SECONDS", help="Make no section shorter than this."
        ),
    ] = BoundarySettings.min_gap,
    boundaries: Annotated[
        str | None,
        typer.Option(
            metavar="TIMES|FILE",
            help="Cut at your own times. Give a list such as 12.5,1:05, or a file of times.",
        ),
    ] = None,
    against: Annotated[
        Path | None,
        typer.Option(metavar="OTHER", help="Show which sections match those of another recording."),
    ] = None,
    find: FinderOptions,
    plot: Plot = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Divide a song into sections, such as verses and choruses.

    Each section is labelled with a letter. A section that repeats gets the same letter again.

    Example: playlister sections song.flac --plot sections.png
    """
    plots.check_plot(plot)
    recording, second = find(file), find.whole(against) if against else None
    for source in (recording.path, (second or recording).path, Path(boundaries or recording.path)):
        refuse_to_overwrite(source, plot)
    analyse = partial(
        playlister.analyse_sections,
        method=method,
        threshold=threshold,
        element_size=element_size,
        min_gap=min_gap,
    )
    with progress(recording, "Sections"):
        structure = analyse(recording, boundaries=boundaries)
    if second is None:
        if plot:
            plots.plot_structure(plot, structure, name=recording.name)
        _print_structure(structure, json)
    else:
        with progress(second, "Sections"):
            other = analyse(second)
        comparison = music.compare(structure, other)
        if plot:
            plots.plot_comparison(
                plot, structure, other, comparison, names=(recording.name, second.name)
            )
        _print_comparison(structure, other, comparison, json)


def _print_structure(structure: "music.Structure", json: bool) -> None:
    if json:
        print_json(_as_json(structure))
    else:
        print_rows(["Start", "End", "Label"], map(_cells, structure.sections))


def _print_comparison(
    one: "music.Structure", other: "music.Structure", comparison: "music.Comparison", json: bool
) -> None:
    costs = comparison.costs.round(4)
    if json:
        print_json(
            _as_json(one)
            | {
                "other": _as_json(other),
                "cross_costs": costs,
                "transposition": comparison.transposition,
                "matches": [
                    {"section": ours, "other_section": theirs, "cost": costs[ours, theirs]}
                    for ours, theirs in comparison.matches
                ],
            }
        )
    elif comparison.matches:
        print_rows(
            ["Start", "End", "Label", "Other start", "Other end", "Other label", "Cost"],
            (
                [*_cells(one.sections[i]), *_cells(other.sections[j]), f"{costs[i, j]:.3f}"]
                for i, j in comparison.matches
            ),
            caption=f"{len(comparison.matches)} of {len(one.sections)} sections match, "
            f"transposed by {comparison.transposition:+} semitones",
        )
    else:
        print_note("No sections match.")


def _as_json(structure: "music.Structure") -> dict[str, object]:
    rounded = [
        {"start": round(section.start, 3), "end": round(section.end, 3), "label": section.label}
        for section in structure.sections
    ]
    return {"sections": rounded, "costs": structure.costs.round(4)}


def _cells(section: "music.Section") -> list[str]:
    return [f"{section.start:.3f}", f"{section.end:.3f}", section.label]
