"""What the commands `artists` and `albums` share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from playlister.cli.printing import on_terminal, print_json, print_note, print_paths, print_rows
from playlister.filters import Filters
from playlister.text.display import counted

if TYPE_CHECKING:
    from playlister.library.listing import Album, Artist

Words = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[WORDS]", help="Words that the name must contain, or artist:NAME or album:NAME."
    ),
]
Reverse = Annotated[bool, typer.Option("--reverse", help="Reverse the order.")]
Count = Annotated[
    int | None,
    typer.Option("--count", "--length", "-n", min=1, metavar="N", help="List only the first N."),
]


def note_nothing(kind: str, words: str, only: Filters) -> None:
    if words and only != Filters():
        print_note(f"No {kind} matches {words!r} and {only}. A value with spaces needs quotes.")
    elif words or only != Filters():
        print_note(f"No {kind} matches. 'playlister {kind}s' lists them all.")
    else:
        print_note(f"No track has an {kind} tag. Tag your files, then run 'playlister index'.")


def print_groups(
    kind: str,
    groups: "Sequence[Artist | Album]",
    names: dict[str, list[str]],
    figures: dict[str, list[str]],
    *,
    json: bool,
    null: bool,
) -> None:
    """`names` and `figures` are columns by their headers.

    A pipe gets only the names, which serve as seeds. With `null` it gets the tracks, for a player.
    """
    if json:
        print_json(groups)
    elif null:
        paths = (track.path for group in groups for track in group.tracks)
        print_paths(dict.fromkeys(paths), null=True)
    elif groups:
        filled = {header: cells for header, cells in (names | figures).items() if any(cells)}
        columns = filled if on_terminal() else names
        rows = zip(*columns.values(), strict=True)
        print_rows([*columns], rows, caption=counted(len(groups), kind))
