"""The tracks command."""

import os
import shlex
from typing import Annotated

import typer

from playlister.arguments import as_path
from playlister.cli import selection, tables
from playlister.cli.false_seeds import as_option
from playlister.cli.listing import Null, PlaylistFile, check_playlist_file, print_tracks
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
from playlister.cli.saving import save_playlist
from playlister.errors import SeedError
from playlister.filters import Filters
from playlister.library.library import Library
from playlister.metadata.track import Track
from playlister.seeds.seed import UnknownSeedError, address
from playlister.text.display import counted

_ALWAYS_GIVEN = ("path", "artist", "title", "album", "duration", "key", "tempo")
_SORTS_MEANT = {
    "time": "duration", "length": "duration", "name": "title", "date": "year", "loudness": "rms",
}  # fmt: skip


def tracks(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[WORDS]",
            help="List only the tracks with these words in their tags or file name. "
            "artist:NAME and album:NAME look only at that tag.",
        ),
    ] = None,
    sort: Annotated[
        str,
        typer.Option(
            metavar="FEATURE",
            help="Sort by a tag such as year, by bpm, or by a feature such as rms (loudness).",
        ),
    ] = "path",
    reverse: Annotated[bool, typer.Option("--reverse", help="Reverse the order.")] = False,
    sounds: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WORD",
            help="Sort by how well each track fits a word, such as jazz or mellow.",
            autocompletion=selection.sound_words,
        ),
    ] = None,
    count: Annotated[
        int | None,
        typer.Option(
            "--count", "--length", "-n", min=1, metavar="N", help="List only the first N."
        ),
    ] = None,
    duplicates: Annotated[
        bool, typer.Option("--duplicates", help="List the recordings that you have more than once.")
    ] = False,
    output: PlaylistFile = None,
    *,
    only: selection.FilterOptions,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    null: Null = False,
    verbose: Verbose = False,
) -> None:
    """List or search your tracks.

    Example: playlister tracks bach --key "D minor" --sort bpm
    """
    text = " ".join(words or [])
    if output and duplicates:
        raise typer.BadParameter("--duplicates lists groups, which -o cannot save; leave one out")
    check_playlist_file(output)
    if ":" not in sort:  # a chord's letter is a capital
        sort = _SORTS_MEANT.get(sort.lower(), sort.lower())
    with open_library(db, config) as library:
        if duplicates:
            if not (groups := _duplicates(library, text, only)):
                which = " that matches" if text or only != Filters() else ""
                print_note(f"No recording{which} is in the library twice.")
            _print_groups(groups[:count], json=json, null=null)
            return
        found = library.tracks_by(
            sort, text, count=count, reverse=reverse, sounds=sounds or (), only=only
        )
        if output and found:
            save_playlist(library, [track for track, _ in found], output, None, "")
        if not found:
            print_note(_why_none(library, text, only))

    is_given_anyway = sort in _ALWAYS_GIVEN or (sort == "bpm" and not json)
    extras = {} if is_given_anyway else {sort: [value for _, value in found]}
    shown = tables.asked_about(only, key=not sounds, tempo=not sounds, words=sounds)
    print_tracks([track for track, _ in found], extras, json=json, null=null, shown=shown)


def _why_none(library: Library, words: str, only: Filters) -> str:
    if words and only != Filters():
        return f"No track matches {words!r} and {only}. A value with spaces needs quotes."
    advice = "To see them all, run 'playlister tracks'."
    if (option := as_option(words)) and option[0] != "--minutes":
        advice = f"Did you mean {shlex.join(option)}?"
    elif words and not os.path.exists(as_path(words)):  # a file would be listened to
        try:
            library.find(words)
        except SeedError as error:
            if isinstance(error, UnknownSeedError) and error.spelling:
                advice = f"Did you mean {error.spelling!r}?"
    asked = repr(words) if words else str(only)
    return f"No track matches{f' {asked}' if asked else ''}. {advice}"


def _duplicates(library: Library, words: str, only: Filters) -> list[list[Track]]:
    """The groups with a track that has the words and passes the filters."""
    if not words and only == Filters():
        return library.duplicates()
    wanted = set(library.tracks(words, only=only))
    return (
        [group for group in library.duplicates() if not wanted.isdisjoint(group)] if wanted else []
    )


def _print_groups(groups: list[list[Track]], *, json: bool, null: bool) -> None:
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
