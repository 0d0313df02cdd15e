"""The sections command."""

import logging
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from playlister.cli.options import AudioFile, Json, Plot, Verbose
from playlister.cli.printing import print_json, print_note, print_rows
from playlister.music.sections.boundary_times import read_boundaries, within
from playlister.music.sections.settings import BoundarySettings
from playlister.output import refuse_to_overwrite
from playlister.plots.figure import check_plot

if TYPE_CHECKING:
    from playlister.music.sections.structure import Comparison, Section, Structure

BoundaryMethod = Literal["combined", "morphology"]

log = logging.getLogger(__name__)


def _a_number(value: float) -> float:
    if math.isnan(value):  # it slips through a range
        raise typer.BadParameter("nan is not a number")
    return value


def sections(
    file: AudioFile,
    method: Annotated[
        BoundaryMethod,
        typer.Option(help="morphology finds the edges of repeats; combined adds other changes."),
    ] = "combined",
    threshold: Annotated[
        float,
        typer.Option(
            min=0,
            max=1,
            callback=_a_number,
            metavar="SHARE",
            help="Morphology: the share of each matrix, closest pairs first, that counts as alike.",
        ),
    ] = BoundarySettings.threshold,
    element_size: Annotated[
        float,
        typer.Option(
            min=0.5,
            max=30,
            callback=_a_number,
            metavar="SECONDS",
            help="Morphology: the length of the diagonal structuring element.",
        ),
    ] = BoundarySettings.element_size,
    min_gap: Annotated[
        float,
        typer.Option(
            min=0, callback=_a_number, metavar="SECONDS", help="The least time between boundaries."
        ),
    ] = BoundarySettings.min_gap,
    boundaries: Annotated[
        str | None,
        typer.Option(
            metavar="TIMES|FILE",
            help="Label these boundaries instead: a list such as 12.5,1:05, or a file of times.",
        ),
    ] = None,
    against: Annotated[
        Path | None,
        typer.Option(metavar="OTHER", help="Say which sections match those of another recording."),
    ] = None,
    plot: Plot = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Divide a recording into sections. Repeats share a label.

    Example: playlister sections song.flac --plot sections.png
    """
    from playlister.music.sections.structure import compare
    from playlister.plots.sections import plot_comparison, plot_structure

    check_plot(plot)
    for source in (file, against or file, Path(boundaries or file)):
        refuse_to_overwrite(source, plot)
    settings = BoundarySettings(threshold, element_size, min_gap)
    given = None if boundaries is None else read_boundaries(boundaries)
    structure = _analyse(file, method, settings, given)
    if against is None:
        if plot:
            plot_structure(plot, structure, name=file.name)
        _print_structure(structure, json)
    else:
        other = _analyse(against, method, settings, None)
        comparison = compare(structure, other)
        if plot:
            plot_comparison(plot, structure, other, comparison, names=(file.name, against.name))
        _print_comparison(structure, other, comparison, json)


def _analyse(
    file: Path, method: str, settings: BoundarySettings, given: list[float] | None
) -> "Structure":
    from playlister.audio.decode import stream
    from playlister.music.sections.boundaries import find_boundaries
    from playlister.music.sections.features import RATE, section_features
    from playlister.music.sections.structure import label_sections

    features = section_features(stream(file, RATE))
    log.info("%s: measured chroma and MFCCs over %.1f s", file, features.duration)
    if given is None:
        return label_sections(features, find_boundaries(features, method, settings))
    return label_sections(features, within(given, features.duration))


def _print_structure(structure: "Structure", json: bool) -> None:
    if json:
        print_json(_as_json(structure))
    else:
        print_rows(["Start", "End", "Label"], map(_cells, structure.sections))


def _print_comparison(
    one: "Structure", other: "Structure", comparison: "Comparison", json: bool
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
        print_note("no sections match")


def _as_json(structure: "Structure") -> dict[str, object]:
    rounded = [
        {"start": round(section.start, 3), "end": round(section.end, 3), "label": section.label}
        for section in structure.sections
    ]
    return {"sections": rounded, "costs": structure.costs.round(4)}


def _cells(section: "Section") -> list[str]:
    return [f"{section.start:.3f}", f"{section.end:.3f}", section.label]
