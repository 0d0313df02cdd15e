"""The feedback command."""

from typing import Annotated

import typer

from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library
from playlister.cli.printing import on_terminal, print_json, print_note, print_rows
from playlister.cli.seeds import choosing
from playlister.library.feedback import Taste
from playlister.metadata.track import Track
from playlister.text.display import counted, spoken_list

# For each action, how many tracks it can be given, and how it is written.
_FORMS = {
    "--like": ((2,), "SEED TRACK --like"),
    "--dislike": ((2,), "SEED TRACK --dislike"),
    "--never": ((1,), "TRACK --never"),
    "--undo": ((1, 2), "SEED [TRACK] --undo"),
    "--list": ((0,), "--list"),
    "--reset": ((0,), "--reset"),
}


def feedback(
    seed: Annotated[
        str | None, typer.Argument(metavar="[SEED]", help="A track, named by its path or by words.")
    ] = None,
    track: Annotated[
        str | None, typer.Argument(metavar="[TRACK]", help="The track that followed it.")
    ] = None,
    like: Annotated[bool, typer.Option("--like", help="The two tracks go together.")] = False,
    dislike: Annotated[bool, typer.Option("--dislike", help="Keep the two tracks apart.")] = False,
    never: Annotated[
        bool, typer.Option("--never", help="Never pick this recording again.")
    ] = False,
    undo: Annotated[
        bool,
        typer.Option("--undo", help="Take back one --like, --dislike or --never."),
    ] = False,
    show: Annotated[
        bool, typer.Option("--list", help="List the feedback that you have given.")
    ] = False,
    reset: Annotated[bool, typer.Option("--reset", help="Forget all your feedback.")] = False,
    db: Db = None,
    config: ConfigFile = None,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Say whether two tracks go together, or rule a track out.

    playlister learns from your likes and dislikes which aspects of the sound matter to you.

    Example: playlister feedback "so what" "blue in green" --like
    """
    named = [text for text in (seed, track) if text is not None]
    if undo:  # as in `TRACK --never --undo`, which is the earlier command with one word added
        like = dislike = never = False
    flags = (like, dislike, never, undo, show, reset)
    _check_usage([action for action, on in zip(_FORMS, flags, strict=True) if on], len(named))
    with open_library(db, config) as library, choosing(library) as choose:
        roles = ("Seed", "Track")[-len(named) :]
        tracks = [choose.track(text, role=role) for text, role in zip(named, roles, strict=False)]
        if like or dislike:
            library.feedback(tracks[0], tracks[1], like=like)
        elif never:
            library.never_play(tracks[0])
        elif undo:
            library.undo_feedback(*tracks)
        elif reset:
            library.reset_feedback()
        taste = library.taste()

    if json:
        print_json(taste)
        return
    if not named:
        _print_judgements(taste)
    if never:
        print_note("It will not be picked again. To take that back, add --undo to this command.")
        return
    weights = ", ".join(f"{aspect} {weight:.2f}" for aspect, weight in taste.weights.items())
    count = counted(len(taste.judgements) + len(taste.never), "judgement")
    print_note(f"The library has {count}. Learnt weights: {weights}.")


def _check_usage(actions: list[str], tracks: int) -> None:
    if len(actions) == 1 and tracks not in _FORMS[actions[0]][0]:
        form = _FORMS[actions[0]][1]
        wanted = spoken_list([counted(n, "track") for n in _FORMS[actions[0]][0]], "or")
        raise typer.BadParameter(
            f"{actions[0]} takes {wanted}, but was given {tracks}; "
            f"write 'playlister feedback {form}', with quotes round each name"
        )
    if len(actions) > 1 or (tracks and not actions):
        forms = "; ".join(form for _, form in _FORMS.values())
        raise typer.BadParameter(f"feedback needs exactly one action; write one of these: {forms}")


def _print_judgements(taste: Taste) -> None:
    def name(track: Track) -> str:
        return track.name if on_terminal() else str(track.path)

    rows = [
        ["like" if judged.liked else "dislike", name(judged.seed), name(judged.track)]
        for judged in taste.judgements
    ]
    rows += [["never", "", name(track)] for track in taste.never]
    if rows:
        print_rows(["Verdict", "Seed", "Track"], rows)
