"""Options that choose tracks, and how they are compared."""

import re
from typing import Annotated, Literal

import typer

from playlister.filters import Filters, Range

_PANEL = "Filters"


def _filter(metavar: str, description: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        metavar=metavar, help=description, rich_help_panel=_PANEL
    )
    return option


Genre = Annotated[str | None, _filter("TEXT", "Only genres that hold this text.")]
Year = Annotated[str | None, _filter("RANGE", "Only these years: 1977, 1970-1979, 1990-.")]
Duration = Annotated[str | None, _filter("RANGE", "Only these lengths: 120-300, 2:00-5:00.")]
Bpm = Annotated[str | None, _filter("RANGE", "Only these tempos: 120-130.")]
Key = Annotated[
    str | None,
    typer.Option(
        "--key", metavar="KEY", help="Only this key: 'F# minor', Bb, Am.", rich_help_panel=_PANEL
    ),
]
InPath = Annotated[
    str | None,
    typer.Option(
        "--path",
        metavar="TEXT",
        help="Only this folder, or paths that hold this text or match this glob.",
        rich_help_panel=_PANEL,
    ),
]
Measure = Annotated[
    Literal["full", "classic"] | None,
    typer.Option(help="How tracks are compared; default: as configured, else full."),
]
By = Annotated[
    Literal["timbre", "rhythm", "harmony", "dynamics"] | None,
    typer.Option(help="Compare by one aspect of the sound."),
]


def make_filters(
    genre: str | None,
    year: str | None,
    duration: str | None,
    bpm: str | None,
    key: str | None,
    path: str | None,
) -> Filters:
    return Filters(
        genre=genre,
        year=_parse_range(year, "--year"),
        duration=_parse_range(duration, "--duration"),
        bpm=_parse_range(bpm, "--bpm"),
        key=key,
        path=path,
    )


def _parse_range(text: str | None, option: str) -> Range | None:
    if text is None:
        return None
    number = r"\s*(\d+(?::\d\d){0,2}(?:\.\d+)?)?\s*"
    found = re.fullmatch(rf"{number}(?:([-–]|\.\.){number})?", text)
    if not found or not (found[1] or found[3]):
        raise typer.BadParameter(f"{text!r} is not a range like 120-130", param_hint=option)
    low, high = _number(found[1]), _number(found[3] if found[2] else found[1])
    if low is not None and high is not None and low > high:
        raise typer.BadParameter(f"{text!r} runs backwards", param_hint=option)
    return low, high


def _number(text: str | None) -> float | None:
    """A plain number, or a time such as 3:30 in seconds."""
    if text is None:
        return None
    return sum(float(part) * 60.0**place for place, part in enumerate(reversed(text.split(":"))))
