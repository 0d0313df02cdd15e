"""The radio command."""

import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from playlister.cli import selection
from playlister.cli.listing import match_records
from playlister.cli.options import ConfigFile, Db, Verbose, open_library, option_in
from playlister.cli.printing import clock, on_terminal, print_json, print_paths
from playlister.cli.seeds import choosing
from playlister.metadata.track import Match
from playlister.playlists.options import DEFAULT_AHEAD, MOST_AHEAD
from playlister.text.display import printable


def radio(
    seeds: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SEED]...",
            help="Where to begin, as for playlist. By default, the song that MPD is playing.",
        ),
    ] = None,
    mode: selection.Mode = "anchor",
    sounds: selection.Sounds = None,
    unlike: selection.Unlike = None,
    variety: selection.Variety = 0,
    random_seed: selection.RandomSeed = 0,
    *,
    rules: selection.RuleOptions,
    only: selection.FilterOptions,
    no_avoid: selection.NoAvoid = False,
    compared: selection.MeasureOptions,
    ahead: Annotated[
        int,
        option_in(
            "MPD",
            "How many songs to keep queued after the current one.",
            min=1,
            max=MOST_AHEAD,
            metavar="N",
        ),
    ] = DEFAULT_AHEAD,
    wait: Annotated[bool, option_in("MPD", "Do not start a stopped player.", "--wait")] = False,
    relative_to: Annotated[
        Path | None,
        option_in(
            "MPD", "MPD's music_directory, if the radio cannot work it out.", metavar="FOLDER"
        ),
    ] = None,
    partition: Annotated[
        str | None, option_in("MPD", "Play in this partition of MPD.", metavar="NAME")
    ] = None,
    db: Db = None,
    config: ConfigFile = None,
    json: Annotated[
        bool, typer.Option("--json", help="Print a line of JSON for each track.")
    ] = False,
    verbose: Verbose = False,
) -> None:
    """Keep MPD playing, with music that follows on from the current song.

    It keeps a few tracks queued until you stop it, and adapts to what you pick and skip.

    Example: playlister radio "miles so what" --not-genre christmas
    """
    selection.note_idle_random_seed(random_seed, variety)
    # As systemd stops it: end any transaction, and report success.
    former = signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        with open_library(db, config) as library:
            with choosing(library) as choose:
                found = choose.several(seeds or [])
                avoided = [choose.seeds(seed, role="Unlike") for seed in unlike or []]
                queued = library.radio(
                    found,
                    mode=mode,
                    sounds=sounds or (),
                    unlike=avoided,
                    variety=variety,
                    random_seed=random_seed,
                    **rules,
                    only=only,
                    avoid=not no_avoid,
                    **compared,
                    ahead=ahead,
                    wait=wait,
                    music_folder=relative_to,
                    partition=partition,
                )
            for match in queued:
                _print_queued(match, json=json)
    finally:
        signal.signal(signal.SIGTERM, former)


def _print_queued(match: Match, *, json: bool) -> None:
    if json:
        print_json(match_records([match])[0], indent=None)
    elif on_terminal():
        print(f"Queued  {printable(match.track.name)}  ({clock(match.track.duration)})")
    else:
        print_paths([match.track.path])
    sys.stdout.flush()
