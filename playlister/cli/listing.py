"""Lists of tracks, in each of the three forms of output."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from playlister.arguments import as_path
from playlister.cli import tables
from playlister.cli.options import option_in
from playlister.cli.printing import on_terminal, print_json, print_paths
from playlister.metadata.track import Match, Track
from playlister.output import refuse_to_overwrite
from playlister.players.formats import check_format
from playlister.text.display import printable

Null = Annotated[
    bool, typer.Option("--null", "-0", help="End each path with a NUL byte, for 'xargs -0'.")
]
PlaylistFile = Annotated[
    Path | None,
    option_in(
        "Output",
        "Save the tracks as a playlist file: .m3u8, .m3u, .pls or .xspf.",
        "--output",
        "-o",
        metavar="FILE",
    ),
]


def check_playlist_file(output: Path | None, seeds: Sequence[str] = ()) -> None:
    """Refuse, before any work is done, a format that cannot be written or a seed's own file."""
    if output:
        check_format(output)
        for seed in seeds:
            refuse_to_overwrite(as_path(seed), output)


def print_tracks(
    tracks: Sequence[Track],
    extras: Mapping[str, Sequence[Any]],
    *,
    json: bool,
    null: bool = False,
    shown: Sequence[str] = (),
) -> None:
    """`extras` holds further values by name, one for every track. `shown` is as for a table."""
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
        tables.print_track_table(tracks, shown, extras)


def print_matches(
    matches: Sequence[Match], *, json: bool, null: bool = False, shown: Sequence[str] = ()
) -> None:
    """In a pipe, an explanation follows each path as tab-separated `name=number` fields."""
    if json:
        print_json(match_records(matches))
    elif on_terminal() and not null:
        tables.print_match_table(matches, shown)
    elif null or not any(match.aspects for match in matches):
        print_paths((match.track.path for match in matches), null=null)
    else:
        for match in matches:
            numbers = {"distance": match.distance, **match.aspects, "match": match.match}
            fields = (f"{name}={value:.3f}" for name, value in numbers.items())
            print(printable(str(match.track.path)), *fields, sep="\t")


def match_records(matches: Sequence[Match]) -> list[dict[str, Any]]:
    explained = ("aspects", "alike", "differs", "explanation")
    return [
        vars(match.track)
        | {"distance": match.distance, "match": match.match, "copy": match.copy}
        | {name: getattr(match, name) for name in explained if match.aspects}
        for match in matches
    ]
