"""The feedback command."""

from typing import Annotated

import typer

from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library
from playlister.cli.printing import on_terminal, print_json, print_note, print_rows
from playlister.cli.seeds import choosing


def feedback(
    seed: Annotated[str | None, typer.Argument(metavar="[SEED]", help="A path, or words.")] = None,
    track: Annotated[str | None, typer.Argument(metavar="[TRACK]", help="Likewise.")] = None,
    like: Annotated[bool, typer.Option("--like", help="They go together.")] = False,
    dislike: Annotated[bool, typer.Option("--dislike", help="Keep them apart.")] = False,
    show: Annotated[bool, typer.Option("--list", help="Show the judgements so far.")] = False,
    reset: Annotated[bool, typer.Option("--reset", help="Forget every judgement.")] = False,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Say whether two tracks go together, and so teach it which aspects of sound you care for.

    Example: playlister feedback "so what" "blue in green" --like
    """
    judging = like or dislike
    if like + dislike + show + reset > 1 or (seed is not None, track is not None) != (judging,) * 2:
        raise typer.BadParameter("give SEED TRACK with --like or --dislike; or --list; or --reset")
    with open_library(db, config) as library, choosing(library) as choose:
        if seed is not None and track is not None:
            pair = choose.track(seed), choose.track(track, role="Track")
            library.feedback(*pair, like=like)
        elif reset:
            library.reset_feedback()
        taste = library.taste()

    if json:
        print_json(taste)
        return
    if taste.judgements and not judging:
        rows = [
            ["like" if judged.liked else "dislike"]
            + [one.name if on_terminal() else str(one.path) for one in (judged.seed, judged.track)]
            for judged in taste.judgements
        ]
        print_rows(["Verdict", "Seed", "Track"], rows)
    weights = ", ".join(f"{aspect} {weight:.2f}" for aspect, weight in taste.weights.items())
    print_note(f"{len(taste.judgements)} judgement(s). Learnt weights: {weights}.")
