"""Lists of tracks, in each of the three forms of output."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from playlister.cli.printing import clock, on_terminal, print_json, print_paths, print_table
from playlister.track import Match, Track

Null = Annotated[
    bool, typer.Option("--null", "-0", help="End each path with a NUL, for 'xargs -0'.")
]


def print_tracks(
    tracks: Sequence[Track],
    extras: Mapping[str, Sequence[Any]],
    *,
    json: bool,
    null: bool = False,
) -> None:
    """`extras` holds further columns by name, each with a value for every track."""
    if json:
        print_json(
            [
                vars(track) | {name: values[row] for name, values in extras.items()}
                for row, track in enumerate(tracks)
            ]
        )
    elif null or not on_terminal():
        print_paths((track.path for track in tracks), null=null)
    elif tracks:
        print_track_table(tracks, extras)


def print_matches(matches: Sequence[Match], *, json: bool, null: bool = False) -> None:
    distances = {"distance": [match.distance for match in matches]}
    print_tracks([match.track for match in matches], distances, json=json, null=null)


def print_track_table(tracks: Sequence[Track], extras: Mapping[str, Sequence[Any]]) -> None:
    columns = {
        "#": [str(number) for number in range(1, len(tracks) + 1)],
        "Artist": [track.artist or "" for track in tracks],
        "Title": [track.title or track.path.name for track in tracks],
        "Album": [track.album or "" for track in tracks],
        "Time": [clock(track.duration) for track in tracks],
        **{name.capitalize(): [*map(_cell, values)] for name, values in extras.items()},
    }
    filled = {name: cells for name, cells in columns.items() if any(cells)}
    print_table(list(filled), zip(*filled.values(), strict=True))


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 40 else f"{value:#.3g}"
    return "" if value is None else str(value)
