"""The evaluate command."""

from playlister.cli.options import ConfigFile, Db, Json, Verbose, open_library
from playlister.cli.printing import (
    on_terminal,
    print_json,
    print_note,
    print_paragraph,
    print_rows,
)


def evaluate(
    db: Db = None, config: ConfigFile = None, json: Json = False, verbose: Verbose = False
) -> None:
    """Check how well playlister judges your own music.

    It counts how often the tracks that it finds alike have the same genre, artist or album tag,
    and compares that with chance.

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
    if not on_terminal():
        rows.insert(0, ["Measure", "Genre P@5", "Artist P@1", "Album P@1", "Hubness"])
    print_rows(["Measure", "Same genre", "Same artist", "Same album", "Hubness"], rows)
    for paragraph in evaluation.in_words():
        if on_terminal():
            print_paragraph(paragraph)
        else:
            print_note(paragraph)
