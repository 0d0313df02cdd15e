"""The mixes command."""

import os
import re
from pathlib import Path
from typing import Annotated, Literal

import typer

from playlister.cli import selection
from playlister.cli.listing import match_records, print_matches
from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library, option_in
from playlister.cli.printing import print_json, print_note
from playlister.cli.saving import Prefix, RelativeTo, save_playlist
from playlister.playlists.shape import DEFAULT_LENGTH
from playlister.text import printable


def mixes(
    count: Annotated[
        int | None, typer.Option(min=1, help="How many mixes; default: 2 to 8, by size.")
    ] = None,
    length: Annotated[
        int, typer.Option("--length", "-n", min=1, help="Tracks in each.")
    ] = DEFAULT_LENGTH,
    *,
    only: selection.FilterOptions,
    output: Annotated[
        Path | None,
        option_in(
            "Output", "Write a file each here.", "--output", "-o", metavar="FOLDER", file_okay=False
        ),
    ] = None,
    file_format: Annotated[
        Literal["m3u8", "m3u", "pls", "xspf"], option_in("Output", "The files' format.", "--format")
    ] = "m3u8",
    relative_to: RelativeTo = None,
    prefix: Prefix = "",
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Cluster the library into a few playlists, named from their tags or their sound.

    Example: playlister mixes -o ~/Playlists
    """
    if (prefix or relative_to) and not output:
        raise typer.BadParameter("--prefix and --relative-to go with -o")
    with open_library(db, config) as library:
        made = library.mixes(count, length, only=only)
        if output:
            output.mkdir(parents=True, exist_ok=True)
            earlier = set(output.glob(f"Mix * - *.{file_format}"))
            for number, mix in enumerate(made, 1):
                name = re.sub(r"[^\w ,&'-]+", " ", mix.name)[:50].strip()
                file = output / os.fsdecode(f"Mix {number} - {name}.{file_format}".encode())
                save_playlist(
                    library, [match.track for match in mix.tracks], file, relative_to, prefix
                )
                earlier.discard(file)
            if earlier:
                print_note(f"{len(earlier)} earlier mix(es) in {output} were left as they are.")
    if json:
        print_json([{"name": mix.name, "tracks": match_records(mix.tracks)} for mix in made])
        return
    for number, mix in enumerate(made):
        print(("\n" if number else "") + f"# {printable(mix.name)}")
        print_matches(mix.tracks, json=False)
