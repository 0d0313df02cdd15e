"""Commands that make playlists: playlist and mixes."""

import os
import re
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from playlister import plots
from playlister.cli import selection
from playlister.cli.listing import Null, match_records, print_matches
from playlister.cli.options import ConfigFile, Db, Json, Plot, Verbose, open_library
from playlister.cli.printing import clock, print_json, print_note
from playlister.errors import SeedError
from playlister.library.library import Library
from playlister.output import refuse_to_overwrite
from playlister.players.formats import check_format, write_playlist
from playlister.players.mpd import connect
from playlister.playlists.shape import DEFAULT_ARTIST_GAP, DEFAULT_LENGTH
from playlister.text import printable
from playlister.track import Track


def _option(panel: str, description: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, help=description, rich_help_panel=panel, **more)


RelativeTo = Annotated[
    Path | None, _option("Output", "Write paths relative to this folder.", metavar="FOLDER")
]
Prefix = Annotated[
    str,
    _option("Output", "The folder or URL where a phone or server has the music.", metavar="TEXT"),
]


def playlist(
    seeds: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="SEED...", help="Each a path, quoted words, a folder or an M3U file."
        ),
    ] = None,
    length: Annotated[
        int | None, _option("Shape", "How many tracks; default: 25.", "--length", "-n", min=1)
    ] = None,
    minutes: Annotated[float | None, _option("Shape", "Fill this much time.", min=0)] = None,
    mode: Annotated[
        Literal["chain", "radius"], _option("Shape", "Follow the last track, or stay by the seed.")
    ] = "chain",
    to: Annotated[str | None, _option("Shape", "Travel to this track.", metavar="TRACK")] = None,
    unlike: Annotated[
        list[str] | None, _option("Shape", "Steer away from this track.", metavar="TRACK")
    ] = None,
    smooth: Annotated[bool, _option("Shape", "Reorder to remove jumps.", "--smooth")] = False,
    max_step: Annotated[
        float | None, _option("Shape", "End rather than jump further.", min=0)
    ] = None,
    variety: Annotated[
        float, _option("Shape", "How often to pass over the nearest.", min=0, max=1)
    ] = 0,
    random_seed: Annotated[int, _option("Shape", "Change it for another variation.", min=0)] = 0,
    artist_gap: Annotated[
        int, _option("Rules", "Keep an artist out of this many following tracks.", min=0)
    ] = DEFAULT_ARTIST_GAP,
    harmonic: Annotated[bool, _option("Rules", "Prefer neighbouring keys.", "--harmonic")] = False,
    max_tempo_change: Annotated[
        float | None,
        _option("Rules", "Limit each step; half and double time are equal.", min=0, metavar="BPM"),
    ] = None,
    genre: selection.Genre = None,
    year: selection.Year = None,
    duration: selection.Duration = None,
    bpm: selection.Bpm = None,
    key: selection.Key = None,
    path: selection.InPath = None,
    measure: selection.Measure = None,
    by: selection.By = None,
    output: Annotated[
        Path | None,
        _option("Output", "Write .m3u8, .m3u, .pls or .xspf.", "--output", "-o", metavar="FILE"),
    ] = None,
    relative_to: RelativeTo = None,
    prefix: Prefix = "",
    mpd: Annotated[
        bool, _option("Output", "Add to MPD's queue; with no seed, follow its song.", "--mpd")
    ] = False,
    replace_queue: Annotated[
        bool, _option("Output", "With --mpd, drop the old queue.", "--replace-queue")
    ] = False,
    plot: Plot = None,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    null: Null = False,
    verbose: Verbose = False,
) -> None:
    """Chain a playlist: the seed, then each time the nearest unplayed track to the last.

    Example: playlister playlist "miles so what" --minutes 60 -o evening.m3u8
    """
    for wrong, message in (
        (not seeds and not mpd, "give a SEED, or --mpd to start from what is playing"),
        (length is not None and minutes is not None, "give -n or --minutes, not both"),
        (replace_queue and not mpd, "--replace-queue goes with --mpd"),
        (prefix and not output, "--prefix goes with -o"),
        (relative_to and not (output or mpd), "--relative-to goes with -o or --mpd"),
    ):
        if wrong:
            raise typer.BadParameter(message)
    only = selection.make_filters(genre, year, duration, bpm, key, path)
    plots.check_plot(plot)
    if output:
        check_format(output)
        for seed in seeds or []:
            refuse_to_overwrite(Path(seed), output)

    with open_library(db, config) as library, ExitStack() as stack:
        if mpd:
            player = stack.enter_context(connect(relative_to))
        matches = library.playlist(
            seeds or _playing_track(library, *player.playing()),
            length,
            minutes=minutes,
            mode=mode,
            to=to,
            unlike=unlike or (),
            smooth=smooth,
            max_step=max_step,
            variety=variety,
            random_seed=random_seed,
            artist_gap=artist_gap,
            harmonic=harmonic,
            max_tempo_change=max_tempo_change,
            only=only,
            measure=measure,
            by=by,
        )
        tracks = [match.track for match in matches]
        if mpd:
            count = player.queue(tracks if seeds else tracks[1:], replace=replace_queue)
            print_note(f"Queued {count} track(s) in MPD.")
        stack.close()
        if output:
            _write(library, tracks, output, relative_to, prefix)
        if plot:
            plots.plot_path(plot, library.map(tracks, measure=measure, by=by), matches)
    print_matches(matches, json=json, null=null)


def mixes(
    count: Annotated[
        int | None, typer.Option(min=1, help="How many mixes; default: 2 to 8, by size.")
    ] = None,
    length: Annotated[
        int, typer.Option("--length", "-n", min=1, help="Tracks in each.")
    ] = DEFAULT_LENGTH,
    genre: selection.Genre = None,
    year: selection.Year = None,
    duration: selection.Duration = None,
    bpm: selection.Bpm = None,
    key: selection.Key = None,
    path: selection.InPath = None,
    output: Annotated[
        Path | None,
        _option(
            "Output", "Write a file each here.", "--output", "-o", metavar="FOLDER", file_okay=False
        ),
    ] = None,
    file_format: Annotated[
        Literal["m3u8", "m3u", "pls", "xspf"], _option("Output", "The files' format.", "--format")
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
    only = selection.make_filters(genre, year, duration, bpm, key, path)
    with open_library(db, config) as library:
        made = library.mixes(count, length, only=only)
        if output:
            output.mkdir(parents=True, exist_ok=True)
            earlier = set(output.glob(f"Mix * - *.{file_format}"))
            for number, mix in enumerate(made, 1):
                name = re.sub(r"[^\w ,&'-]+", " ", mix.name)[:50].strip()
                file = output / os.fsdecode(f"Mix {number} - {name}.{file_format}".encode())
                _write(library, [match.track for match in mix.tracks], file, relative_to, prefix)
                earlier.discard(file)
            if earlier:
                print_note(f"{len(earlier)} earlier mix(es) in {output} were left as they are.")
    if json:
        print_json([{"name": mix.name, "tracks": match_records(mix.tracks)} for mix in made])
        return
    for number, mix in enumerate(made):
        print(("\n" if number else "") + f"# {printable(mix.name)}")
        print_matches(mix.tracks, json=False)


def _write(
    library: Library, tracks: list[Track], file: Path, relative_to: Path | None, prefix: str
) -> None:
    if relative_to and not os.path.isdir(os.path.expanduser(relative_to)):
        print_note(f"warning: {relative_to} is not a folder here; check --relative-to")
    if prefix and relative_to is None and len(roots := library.info().roots) == 1:
        relative_to = roots[0]
    write_playlist(tracks, file, relative_to=relative_to, prefix=prefix)
    seconds = sum(track.duration for track in tracks)
    print_note(f"Wrote {file}: {len(tracks)} track(s), {clock(seconds)}.")


def _playing_track(library: Library, name: str, start: float | None) -> Track:
    """The library's track for a song that MPD names relative to its own music folder."""
    tail = "/" + name.lstrip("/")
    found = [t for t in library.tracks(os.path.basename(name)) if t.path.as_posix().endswith(tail)]
    if not found:
        raise SeedError(f"MPD is playing {name}, which is not in the library; index it first")
    return min(
        found, key=lambda track: (len(track.path.parts), abs((track.start or 0) - (start or 0)))
    )
