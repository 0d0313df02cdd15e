"""Commands that ask the library about its tracks: similar, tracks and evaluate."""

from typing import Annotated, Any

import typer

from playlister.cli import selection
from playlister.cli.listing import Null, print_matches, print_tracks
from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library
from playlister.cli.printing import (
    clock,
    on_terminal,
    print_json,
    print_note,
    print_paths,
    print_rows,
    print_table,
)
from playlister.track import Track


def similar(
    seed: Annotated[
        list[str],
        typer.Argument(metavar="SEED", help="A path, or words from the artist, title or name."),
    ],
    count: Annotated[int, typer.Option("--count", "-n", min=1, help="How many tracks.")] = 10,
    measure: selection.Measure = None,
    by: selection.By = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show the distance by each aspect too.")
    ] = False,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    null: Null = False,
    verbose: Verbose = False,
) -> None:
    """List the tracks that sound most like a seed, nearest first.

    Example: playlister similar "miles so what" -n 5 --explain
    """
    with open_library(db, config) as library:
        matches = library.similar(" ".join(seed), count, measure=measure, by=by, explain=explain)
    if not matches:
        print_note("The library has no other track; add more with 'playlister index FOLDER'.")
    print_matches(matches, json=json, null=null)


def tracks(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[WORDS]", help="Words from the tags or name.")
    ] = None,
    sort: Annotated[
        str,
        typer.Option(
            metavar="FEATURE", help="A tag, tempo, or a moment such as rms or spectral_slope_std."
        ),
    ] = "path",
    reverse: Annotated[bool, typer.Option("--reverse", help="Highest first.")] = False,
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
    with open_library(db, config) as library:
        found = library.tracks_by(sort, " ".join(words or []), only=only)
        if duplicates:
            wanted = {track for track, _ in found}
            groups = [g for g in library.duplicates() if not wanted.isdisjoint(g)] if found else []
            _print_groups(groups, json=json, null=null)
            return
    if not found:
        print_note("No track matches. 'playlister info' says what the library holds.")
    if reverse:  # tracks that lack the value stay last
        found.reverse()
        found.sort(key=lambda pair: pair[1] is None)

    listed = [track for track, _ in found]
    extras: dict[str, list[Any]] = {
        "key": [track.key for track in listed],
        "tempo": [track.tempo for track in listed],
    }
    if sort not in ("path", "artist", "title", "album", "duration"):
        extras[sort] = [value for _, value in found]
    print_tracks(listed, extras, json=json, null=null)


def evaluate(
    db: Db = None, config: ConfigFile = None, json: Json = False, verbose: Verbose = False
) -> None:
    """Show how often neighbours share a genre, artist or album tag, beside chance.

    Example: playlister evaluate
    """
    with open_library(db, config) as library:
        evaluation = library.evaluate()
    if json:
        print_json(evaluation)
        return
    rows = [
        [
            name,
            *(
                "-" if share is None else f"{share:.1%}"
                for share in (scores.genre_p5, scores.artist_p1, scores.album_p1)
            ),
            "-" if scores.hubness is None else f"{scores.hubness:.2f}",
        ]
        for name, scores in evaluation.scores.items()
    ]
    headers = ["Measure", "Genre P@5", "Artist P@1", "Album P@1", "Hubness"]
    caption = (
        f"Over {evaluation.tracks} tracks. Genre counts other artists only. Low hubness means "
        "that all tracks get their turn. A dash means too few tags."
    )
    print_rows(headers, rows if on_terminal() else [headers, *rows], caption=caption)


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
        rows = [
            [str(number), clock(track.duration), str(track.path)]
            for number, group in enumerate(groups, 1)
            for track in group
        ]
        print_table(["Group", "Time", "Path"], rows)
