"""The playlist command."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from playlister import plots
from playlister.arguments import as_path
from playlister.cli import selection, tables
from playlister.cli.listing import Null, print_matches
from playlister.cli.options import ConfigFile, Db, Json, Plot, Verbose, open_library, option_in
from playlister.cli.queueing import queue_playlist
from playlister.cli.saving import Prefix, RelativeTo, saving_playlist, send_playlist
from playlister.cli.seeds import choosing
from playlister.filters import Filters
from playlister.output import refuse_to_overwrite, replacing
from playlister.players.formats import check_format


def playlist(
    seeds: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="SEED...",
            help="Each in quotes: words for a track, artist or album; a file, folder or playlist; "
            "or - for stdin. A filter or --sounds needs none.",
        ),
    ] = None,
    length: Annotated[
        int | None,
        option_in(
            "Shape",
            "How many; default: 25 tracks, or 5 albums.",
            "--length",
            "--count",
            "-n",
            min=1,
            metavar="N",
        ),
    ] = None,
    minutes: Annotated[
        float | None, option_in("Shape", "Fill this much time.", min=0, metavar="M")
    ] = None,
    sounds: selection.Sounds = None,
    albums: Annotated[bool, option_in("Shape", "Chain whole albums.", "--albums")] = False,
    mode: selection.Mode = "anchor",
    to: Annotated[str | None, option_in("Shape", "Travel to this track.", metavar="TRACK")] = None,
    unlike: selection.Unlike = None,
    smooth: Annotated[bool, option_in("Shape", "Reorder to remove jumps.", "--smooth")] = False,
    max_step: Annotated[
        float | None, option_in("Shape", "End rather than jump further.", min=0, metavar="DISTANCE")
    ] = None,
    variety: selection.Variety = 0,
    random_seed: selection.RandomSeed = 0,
    *,
    rules: selection.RuleOptions,
    only: selection.FilterOptions,
    no_avoid: selection.NoAvoid = False,
    compared: selection.MeasureOptions,
    explain: Annotated[
        bool, option_in("Output", "Say what each step keeps and changes.", "--explain")
    ] = False,
    output: Annotated[
        Path | None,
        option_in("Output", "Write .m3u8, .m3u, .pls or .xspf.", "--output", "-o", metavar="FILE"),
    ] = None,
    relative_to: RelativeTo = None,
    prefix: Prefix = "",
    mpd: Annotated[
        bool, option_in("Output", "Add to MPD's queue; with no seed, carry it on.", "--mpd")
    ] = False,
    replace_queue: Annotated[
        bool, option_in("Output", "With --mpd, drop the old queue.", "--replace-queue")
    ] = False,
    subsonic: Annotated[
        str | None,
        option_in("Output", "Save by this name on the server at SUBSONIC_URL.", metavar="NAME"),
    ] = None,
    plot: Plot = None,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    null: Null = False,
    verbose: Verbose = False,
) -> None:
    """Make a playlist that begins with a seed and stays near it.

    Example: playlister playlist "miles so what" --minutes 60 -o evening.m3u8
    """
    is_described = bool(sounds) or only != Filters()
    for wrong, message in (
        (
            not (seeds or is_described or mpd),
            "give a SEED, a filter or --sounds; or --mpd to go on from its queue",
        ),
        (length is not None and minutes is not None, "give -n or --minutes, not both"),
        (replace_queue and not mpd, "--replace-queue goes with --mpd"),
        (prefix and not output, "--prefix goes with -o"),
        (relative_to and not (output or mpd), "--relative-to goes with -o or --mpd"),
    ):
        if wrong:
            raise typer.BadParameter(message)
    plots.check_plot(plot)
    if output:
        check_format(output)
        for seed in seeds or []:
            refuse_to_overwrite(as_path(seed), output)

    with open_library(db, config) as library, choosing(library) as choose, ExitStack() as stack:
        if subsonic is not None:
            server = stack.enter_context(library.subsonic())
        found = [choose.seeds(seed, prefer="album" if albums else None) for seed in seeds or []]
        goal = None if to is None else choose.track(to, role="To")
        avoided = [choose.seeds(seed, role="Unlike") for seed in unlike or []]
        if mpd:
            queue = library.mpd_queue(current_only=replace_queue, music_folder=relative_to)
        follows_queue = mpd and not seeds and bool(queue.tracks or not is_described)
        if follows_queue:
            found = [choose.seeds(queue.end)]
        matches = library.playlist(
            found,
            length,
            sounds=sounds or (),
            albums=albums,
            minutes=minutes,
            mode=mode,
            to=goal,
            unlike=avoided,
            after=queue.tracks if mpd else (),
            smooth=smooth,
            max_step=max_step,
            variety=variety,
            random_seed=random_seed,
            **rules,
            only=only,
            avoid=not no_avoid,
            **compared,
            explain=explain,
        )
        tracks = [match.track for match in matches]
        selection.note_idle_random_seed(random_seed, variety)
        # Files are written aside first, and take their places once the players have the playlist.
        with ExitStack() as files:
            if output:
                files.enter_context(saving_playlist(library, tracks, output, relative_to, prefix))
            if plot:
                scratch = files.enter_context(replacing(plot))
                scratch.touch()  # so that a failure names the user's own file
                plots.plot_path(scratch, library.map(tracks, **compared), matches)
            if subsonic is not None:
                send_playlist(server, subsonic, matches)
            if mpd:
                queue_playlist(
                    tracks[follows_queue and not albums :],
                    queue.tracks,
                    relative_to,
                    replace=replace_queue,
                )
    shown = tables.asked_about(only, rules, words=sounds, distance=max_step is not None)
    print_matches(matches, json=json, null=null, shown=shown)
