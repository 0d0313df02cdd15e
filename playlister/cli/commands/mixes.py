"""The mixes command."""

import os
import re
from collections.abc import Mapping
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from playlister.cli import selection, tables
from playlister.cli.listing import match_records, print_matches
from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library, option_in
from playlister.cli.printing import on_terminal, print_json, print_note
from playlister.cli.saving import Prefix, RelativeTo, saving_playlist, send_playlist
from playlister.library.library import Library
from playlister.library.mixes import Mix
from playlister.metadata.track import tracks_of
from playlister.players.subsonic.account import is_configured
from playlister.players.subsonic.errors import NoMatchError, SubsonicError
from playlister.playlists.options import DEFAULT_LENGTH
from playlister.text.display import printable

if TYPE_CHECKING:
    from playlister.library.subsonic import SubsonicServer

_DAILY_TITLE, _PLAIN_TITLE = r"Daily Mix \d+", r"Mix \d+ - .*"


def mixes(
    count: Annotated[
        int | None,
        typer.Option(
            min=1,
            help="How many mixes to make. By default a larger library gets more: from 2 to 8, or "
            "to 6 with --daily.",
        ),
    ] = None,
    length: Annotated[
        int | None,
        typer.Option("--length", "-n", min=1, help="How many tracks each mix has. Default: 25."),
    ] = None,
    daily: Annotated[
        bool,
        option_in("Daily", "Make different mixes each day, based on what you like.", "--daily"),
    ] = False,
    day: Annotated[
        datetime | None,
        option_in(
            "Daily",
            "Make the mixes for another day, such as 2030-12-31.",
            formats=["%Y-%m-%d"],
            metavar="DATE",
        ),
    ] = None,
    remake: Annotated[
        bool,
        option_in("Daily", "Make today's mixes again, using your latest listening.", "--remake"),
    ] = False,
    *,
    only: selection.FilterOptions,
    no_avoid: selection.NoAvoid = False,
    output: Annotated[
        Path | None,
        option_in(
            "Output",
            "Save each mix as a file in this folder.",
            "--output",
            "-o",
            metavar="FOLDER",
            file_okay=False,
        ),
    ] = None,
    file_format: Annotated[
        Literal["m3u8", "m3u", "pls", "xspf"],
        option_in("Output", "Save the files in this format.", "--format"),
    ] = "m3u8",
    relative_to: RelativeTo = None,
    prefix: Prefix = "",
    subsonic: Annotated[
        bool, option_in("Output", "Save the mixes on the server at SUBSONIC_URL.", "--subsonic")
    ] = False,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Make a playlist for each kind of music in your library.

    Example: playlister mixes --daily -o ~/Playlists
    """
    if (prefix or relative_to) and not output:
        raise typer.BadParameter("--prefix and --relative-to work only with files; add -o FOLDER")
    if (day or remake) and not daily:
        raise typer.BadParameter("--day and --remake work only with daily mixes; add --daily")

    with open_library(db, config) as library, ExitStack() as stack:
        server = stack.enter_context(library.subsonic()) if subsonic else None
        if daily:
            made = _daily(
                library,
                server,
                count=count,
                length=length,
                only=only,
                avoid=not no_avoid,
                day=day,
                remake=remake,
            )
            titled = {mix.name: mix for mix in made}
        else:
            made = library.mixes(count, length or DEFAULT_LENGTH, only=only, avoid=not no_avoid)
            titled = {f"Mix {n} - {_fit_for_file(mix.name)}": mix for n, mix in enumerate(made, 1)}
        kind = _DAILY_TITLE if daily else _PLAIN_TITLE
        # Files are written aside first, and take their places once the server has the mixes.
        with ExitStack() as files:
            if output:
                output.mkdir(parents=True, exist_ok=True)
                for title, mix in reversed(titled.items()):  # a stack ends last in, first out
                    file = output / os.fsdecode(f"{title}.{file_format}".encode())
                    tracks = tracks_of(mix.tracks)
                    files.enter_context(saving_playlist(library, tracks, file, relative_to, prefix))
            if server:
                _send(server, titled)
                _note_earlier(server.playlist_names(), kind, titled, "on the server")
        if output:
            stems = [os.fsencode(file.stem) for file in output.glob(f"*.{file_format}")]
            _note_earlier([s.decode(errors="replace") for s in stems], kind, titled, f"in {output}")
    _print(made, json=json, described=daily or on_terminal(), shown=tables.asked_about(only))


def _daily(library: Library, server: "SubsonicServer | None", **options: Any) -> list[Mix]:
    """A server that is set up is asked about the listener, even if nothing is sent to it."""
    if server is None and is_configured():
        try:
            with library.subsonic() as asked:
                return library.daily_mixes(server=asked, **options)
        except SubsonicError as error:
            print_note(f"warning: the mixes are made without the server's stars and plays: {error}")
    return library.daily_mixes(server=server, **options)


def _fit_for_file(name: str) -> str:
    return re.sub(r"[^\w ,&'-]+", " ", name)[:50].strip()


def _send(server: "SubsonicServer", titled: Mapping[str, Mix]) -> None:
    """A mix of music that the server lacks does not hold up the others."""
    failures = []
    for title, mix in titled.items():
        try:
            send_playlist(server, title, mix.tracks, mix.description)
        except NoMatchError as error:
            failures.append(error)
    if len(failures) == len(titled):
        raise failures[0]
    for failure in failures:
        print_note(f"warning: {failure}")


def _note_earlier(names: list[str], kind: str, titled: Mapping[str, Mix], where: str) -> None:
    if earlier := [name for name in names if re.fullmatch(kind, name) and name not in titled]:
        mixes = "mix" if len(earlier) == 1 else "mixes"
        print_note(f"Left {len(earlier)} earlier {mixes} {where} untouched.")


def _print(made: list[Mix], *, json: bool, described: bool, shown: list[str]) -> None:
    if json:
        print_json(
            [
                {"name": mix.name, "description": mix.description}
                | vars(mix)
                | {"tracks": match_records(mix.tracks)}
                for mix in made
            ]
        )
        return
    for number, mix in enumerate(made):
        print(("\n" if number else "") + f"# {printable(mix.name)}")
        if described:
            print(("" if on_terminal() else "## ") + printable(mix.description))
        print_matches(mix.tracks, json=False, shown=shown)
