"""The tracks command."""

from typing import Annotated

import typer

from playlister.cli import selection, tables
from playlister.cli.listing import Null, print_tracks
from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library
from playlister.cli.printing import (
    Cell,
    clock,
    on_terminal,
    print_json,
    print_note,
    print_paths,
    print_table,
)
from playlister.filters import Filters
from playlister.library.library import Library
from playlister.metadata.track import Track
from playlister.seeds.seed import address
from playlister.text.display import counted

_ALWAYS_GIVEN = ("path", "artist", "title", "album", "duration", "key", "tempo")


def tracks(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[WORDS]", help="Words from the tags or name.")
    ] = None,
    sort: Annotated[
        str,
        typer.Option(
            metavar="FEATURE", help="A tag, bpm, or a moment such as rms or spectral_slope_std."
        ),
    ] = "path",
    reverse: Annotated[bool, typer.Option("--reverse", help="Highest first.")] = False,
    sounds: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WORD",
            help="The best fits first for a sound, such as jazz.",
            autocompletion=selection.sound_words,
        ),
    ] = None,
    count: Annotated[
        int | None,
        typer.Option("--count", "--length", "-n", min=1, metavar="N", help="Only the first N."),
    ] = None,
    duplicates: Annotated[
        bool, typer.Option("--duplicates", help="List the groups that are one recording.")
    ] = False,
    *,
    only: selection.FilterOptions,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    null: Null = False,
    verbose: Verbose = False,
) -> None:
    """List or search the library.

    Example: playlister tracks bach --key "D minor" --sort spectral_centroid
    """
    text = " ".join(words or [])
    with open_library(db, config) as library:
        if duplicates:
            _print_groups(_duplicates(library, text, only)[:count], json=json, null=null)
            return
        found = library.tracks_by(
            sort, text, count=count, reverse=reverse, sounds=sounds or (), only=only
        )
    if not found:
        print_note("No track matches. 'playlister info' says what the library holds.")

    is_given_anyway = sort in _ALWAYS_GIVEN or (sort == "bpm" and not json)
    extras = {} if is_given_anyway else {sort: [value for _, value in found]}
    shown = tables.asked_about(only, key=not sounds, tempo=not sounds, words=sounds)
    print_tracks([track for track, _ in found], extras, json=json, null=null, shown=shown)


def _duplicates(library: Library, words: str, only: Filters) -> list[list[Track]]:
    """The groups with a track that has the words and passes the filters."""
    if not library.tracks(words, count=1, only=only):
        return []
    groups = library.duplicates()
    if not groups or (not words and only == Filters()):
        return groups
    wanted = set(library.tracks(words, only=only))
    return [group for group in groups if not wanted.isdisjoint(group)]


def _print_groups(groups: list[list[Track]], *, json: bool, null: bool) -> None:
    if not groups:
        print_note("No recording is in the library twice.")
    if json:
        print_json(groups)
    elif null or not on_terminal():
        for number, group in enumerate(groups):
            if number and not null:
                print()
            print_paths((track.path for track in group), null=null)
    elif groups:
        rows: list[list[Cell]] = [
            [
                str(number) if track is group[0] else "",
                [track.name, address(track)],
                clock(track.duration),
            ]
            for number, group in enumerate(groups, 1)
            for track in group
        ]
        print_table(["#", "Track", "Time"], rows, caption=counted(len(groups), "recording"))
