"""The playlist command."""

import re
from contextlib import ExitStack, suppress
from typing import Annotated

import typer

from playlister import plots
from playlister.cli import selection, tables
from playlister.cli.listing import Null, PlaylistFile, check_playlist_file, print_matches
from playlister.cli.options import ConfigFile, Db, Json, Plot, Verbose, open_library, option_in
from playlister.cli.queueing import queue_playlist
from playlister.cli.saving import Prefix, RelativeTo, saving_playlist, send_playlist
from playlister.cli.seeds import choosing
from playlister.filters import Filters
from playlister.output import replacing
from playlister.text.durations import clock_seconds, seconds_in


def _minutes(text: str) -> float:
    if (seconds := seconds_in(text)) is not None:
        return seconds / 60
    if re.fullmatch(r"\d{1,4}:\d\d:\d\d", text):  # "1:30" could be either of two
        return clock_seconds(text) / 60
    with suppress(ValueError):
        if (minutes := float(text)) >= 0:
            return minutes
    raise typer.BadParameter(f"{text!r} is not a length of time; write it like 45, 90m or 1h30")


def playlist(
    seeds: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="SEED...",
            help="Where to start: words that name a track, artist or album, or the path of a file, "
            "folder or playlist. Put each of several seeds in quotes. Give - to read seeds from a "
            "pipe. With a filter or --sounds, you need no seed.",
        ),
    ] = None,
    length: Annotated[
        int | None,
        option_in(
            "Playlist",
            "How many tracks to play. Default: 25, or 5 albums with --albums.",
            "--length",
            "--count",
            "-n",
            min=1,
            metavar="N",
        ),
    ] = None,
    minutes: Annotated[
        float | None,
        option_in(
            "Playlist", "Fill this much time, such as 45 or 1h30.", parser=_minutes, metavar="TIME"
        ),
    ] = None,
    sounds: selection.Sounds = None,
    albums: Annotated[bool, option_in("Playlist", "Play whole albums.", "--albums")] = False,
    mode: selection.Mode = "anchor",
    to: Annotated[
        str | None,
        option_in("Playlist", "Move gradually from the seed to this track.", metavar="TRACK"),
    ] = None,
    unlike: selection.Unlike = None,
    smooth: Annotated[
        bool, option_in("Playlist", "Reorder the tracks to avoid sudden changes.", "--smooth")
    ] = False,
    max_step: Annotated[
        float | None,
        option_in(
            "Playlist",
            "End the playlist if the next track is further away than this.",
            min=0,
            metavar="DISTANCE",
        ),
    ] = None,
    variety: selection.Variety = 0,
    random_seed: selection.RandomSeed = 0,
    *,
    rules: selection.RuleOptions,
    only: selection.FilterOptions,
    no_avoid: selection.NoAvoid = False,
    compared: selection.MeasureOptions,
    explain: Annotated[
        bool, option_in("Output", "Say how each track compares with the one before.", "--explain")
    ] = False,
    output: PlaylistFile = None,
    relative_to: RelativeTo = None,
    prefix: Prefix = "",
    mpd: Annotated[
        bool,
        option_in(
            "Output",
            "Add the playlist to MPD's queue. Without a seed, continue from the last queued song.",
            "--mpd",
        ),
    ] = False,
    replace_queue: Annotated[
        bool, option_in("Output", "With --mpd, replace what is queued.", "--replace-queue")
    ] = False,
    partition: Annotated[
        str | None, option_in("Output", "With --mpd, use this partition of MPD.", metavar="NAME")
    ] = None,
    subsonic: Annotated[
        str | None,
        option_in(
            "Output",
            "Save the playlist under this name on the server at SUBSONIC_URL.",
            metavar="NAME",
        ),
    ] = None,
    plot: Plot = None,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    null: Null = False,
    verbose: Verbose = False,
) -> None:
    """Make a playlist that starts from a track, artist or album.

    What you start from is called the seed. Each track sounds like the one before it, and the
    playlist stays close to the seed.

    Example: playlister playlist "miles so what" --minutes 60 -o evening.m3u8
    """
    is_described = bool(sounds) or only != Filters()
    for wrong, message in (
        (
            not (seeds or is_described or mpd),
            "there is nothing to start from; give a SEED, a filter or --sounds, as in: "
            "playlister playlist --sounds mellow",
        ),
        (length is not None and minutes is not None, "give -n or --minutes, not both"),
        (replace_queue and not mpd, "--replace-queue works only with --mpd; add it"),
        (partition is not None and not mpd, "--partition works only with --mpd; add it"),
        (prefix and not output, "--prefix works only with a playlist file; add -o FILE"),
        (
            relative_to and not (output or mpd),
            "--relative-to works only with a playlist file or MPD; add -o FILE or --mpd",
        ),
    ):
        if wrong:
            raise typer.BadParameter(message)
    plots.check_plot(plot)
    check_playlist_file(output, seeds or [])

    with open_library(db, config) as library, choosing(library) as choose, ExitStack() as stack:
        if subsonic is not None:
            server = stack.enter_context(library.subsonic())
        found = choose.several(seeds or [], prefer="album" if albums else None)
        goal = None if to is None else choose.track(to, role="To")
        avoided = [choose.seeds(seed, role="Unlike") for seed in unlike or []]
        if mpd:
            queue = library.mpd_queue(
                current_only=replace_queue, music_folder=relative_to, partition=partition
            )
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
                    partition,
                    replace=replace_queue,
                )
    shown = tables.asked_about(only, rules, words=sounds, distance=max_step is not None)
    print_matches(matches, json=json, null=null, shown=shown)
