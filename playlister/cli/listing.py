"""Lists of tracks, in each of the three forms of output."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from playlister.cli.printing import clock, on_terminal, print_json, print_paths, print_table
from playlister.text import printable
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
        _print_track_table(tracks, extras)


def print_matches(matches: Sequence[Match], *, json: bool, null: bool = False) -> None:
    """In a pipe, an explanation follows each path as tab-separated `name=distance` fields."""
    extras = {"distance": [match.distance for match in matches]}
    for aspect in matches[0].aspects if matches else ():
        extras[aspect] = [match.aspects[aspect] for match in matches]
    if json:
        print_json(match_records(matches))
    elif len(extras) > 1 and not null and not on_terminal():
        for row, match in enumerate(matches):
            fields = (f"{name}={values[row]:.3f}" for name, values in extras.items())
            print(printable(str(match.track.path)), *fields, sep="\t")
    else:
        print_tracks([match.track for match in matches], extras, json=False, null=null)


def match_records(matches: Sequence[Match]) -> list[dict[str, Any]]:
    return [
        vars(match.track)
        | {"distance": match.distance}
        | ({"aspects": match.aspects} if match.aspects else {})
        for match in matches
    ]


def _print_track_table(tracks: Sequence[Track], extras: Mapping[str, Sequence[Any]]) -> None:
    columns = {
        "#": [str(number) for number in range(1, len(tracks) + 1)],
        "Artist": [track.artist or "" for track in tracks],
        "Title": [track.title or track.path.name for track in tracks],
        "Album": [track.album or "" for track in tracks] if len(extras) < 4 else [],  # for room
        "Time": [clock(track.duration) for track in tracks],
        **{name.capitalize(): [*map(_cell, values)] for name, values in extras.items()},
    }
    filled = {name: cells for name, cells in columns.items() if any(cells)}
    print_table(list(filled), zip(*filled.values(), strict=True))


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 40 else f"{value:#.3g}"
    return "" if value is None else str(value)
