"""The similar command."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from playlister.cli import selection, tables
from playlister.cli.listing import Null, PlaylistFile, check_playlist_file, print_matches
from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library, option_in
from playlister.cli.printing import (
    clock,
    on_terminal,
    print_json,
    print_note,
    print_paths,
    print_rows,
)
from playlister.cli.saving import save_playlist
from playlister.cli.seeds import choosing
from playlister.filters import Filters

if TYPE_CHECKING:
    from playlister.library.artists_and_albums import GroupMatch


def similar(
    seed: Annotated[
        list[str],
        typer.Argument(
            metavar="SEED",
            help="What to compare with: words that name a track, artist or album, or the path of "
            "a file, folder or playlist. Give - to read seeds from a pipe.",
        ),
    ],
    count: Annotated[
        int,
        option_in("Results", "How many to list.", "--count", "--length", "-n", min=1, metavar="N"),
    ] = 10,
    artists: Annotated[
        bool, option_in("Results", "List artists instead of tracks.", "--artists")
    ] = False,
    albums: Annotated[
        bool, option_in("Results", "List albums instead of tracks.", "--albums")
    ] = False,
    copies: Annotated[
        bool,
        option_in("Results", "List every file of a recording, not just the closest.", "--copies"),
    ] = False,
    explain: Annotated[
        bool,
        option_in(
            "Results", "Say how each track is like the seed, and how it differs.", "--explain"
        ),
    ] = False,
    output: PlaylistFile = None,
    *,
    only: selection.FilterOptions,
    compared: selection.MeasureOptions,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    null: Null = False,
    verbose: Verbose = False,
) -> None:
    """List the music that sounds most like a track, artist or album.

    The track, artist or album that you start from is called the seed. The closest match comes
    first.

    Example: playlister similar "miles so what" -n 5 --explain
    """
    if artists + albums + (copies or explain) > 1:
        raise typer.BadParameter(
            "give --artists or --albums, not both"
            if artists and albums
            else "--copies and --explain work only on tracks; leave out --artists or --albums"
        )
    text = " ".join(seed)
    check_playlist_file(output, [text])
    kind = "artist" if artists else "album" if albums else None
    with open_library(db, config) as library, choosing(library) as choose:
        found = choose.seeds(text, prefer=kind)
        if kind:
            rank = library.similar_artists if artists else library.similar_albums
            groups = rank(found, count, only=only, **compared)
            tracks = [track for group in groups for track in group.tracks]
        else:
            matches = library.similar(
                found, count, only=only, **compared, copies=copies, explain=explain
            )
            tracks = [match.track for match in matches]
        if output and tracks:
            save_playlist(library, tracks, output, None, "")
    _note_if_empty(tracks, kind or "track", only)
    if kind:
        _print_groups(groups, with_albums=albums, json=json, null=null)
    else:
        print_matches(matches, json=json, null=null, shown=tables.asked_about(only, file=copies))


def _note_if_empty(results: Sequence[object], kind: str, only: Filters) -> None:
    if not results and only != Filters():
        print_note(f"No other {kind} matches {only}.")
    elif not results:
        print_note(
            f"The library has no other {kind}. Add more music with 'playlister index FOLDER'."
        )


def _print_groups(groups: "list[GroupMatch]", *, with_albums: bool, json: bool, null: bool) -> None:
    """A pipe gets names that serve as seeds. With `null` it gets the tracks, for a player."""
    headers = ["Artist", "Album"] if with_albums else ["Artist"]
    names = [[group.artist or "", group.album or ""][: len(headers)] for group in groups]
    if json:
        print_json(groups)
    elif null:
        print_paths((track.path for group in groups for track in group.tracks), null=True)
    elif not on_terminal():
        print_rows(headers, names)
    elif groups:
        rows = [
            [
                str(number),
                *name,
                str(len(group.tracks)),
                clock(seconds),
                tables.percent(group.match),
            ]
            for number, (name, group) in enumerate(zip(names, groups, strict=True), 1)
            for seconds in [sum(track.duration for track in group.tracks)]
        ]
        print_rows(["#", *headers, "Tracks", "Time", "Match"], rows)
