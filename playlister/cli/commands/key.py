"""The key command."""

from pathlib import Path
from typing import Annotated

import typer

import playlister
from playlister.audio.recording import Recording
from playlister.cli.options import Json, Verbose
from playlister.cli.printing import on_terminal, print_json, print_note, print_rows
from playlister.cli.recordings import FinderOptions, progress
from playlister.cli.tables import DOUBT_NOTE
from playlister.errors import PlaylisterError
from playlister.music.key.key import Key
from playlister.music.spelling import spell_key


def key(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE|WORDS...", help="Audio files, or words that name tracks in your library."
        ),
    ],
    *,
    find: FinderOptions,
    json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Name the key of a song, such as F# minor.

    If the song changes key, this is the key that lasts longest.

    Example: playlister key song.flac other.mp3
    """
    files = find.as_meant(files)
    keys: list[tuple[Recording, Key | None]] = []
    for file in files:
        try:
            with progress(recording := find(file), "Key"):
                keys.append((recording, playlister.analyse_key(recording)))
        except PlaylisterError as error:
            if len(files) == 1:
                raise
            print_note(f"error: {error}")

    if json:
        objects = [key_as_json(found) | {"path": recording.path} for recording, found in keys]
        print_json(objects if len(files) > 1 else objects[0])
    elif len(files) == 1:
        _print_key(*keys[0])
    elif not on_terminal():
        print_rows([], ([str(recording.path), str(found or "")] for recording, found in keys))
    elif keys:
        rows = ([one.name, *(_key_cells(found) if found else ["", ""])] for one, found in keys)
        in_doubt = any(found and found.is_doubtful for _, found in keys)
        print_rows(["Track", "Key", "Confidence"], rows, caption=DOUBT_NOTE if in_doubt else None)
    if len(keys) < len(files):
        raise typer.Exit(1)


def _print_key(recording: Recording, found: Key | None) -> None:
    if found is None:
        print_note(f"{recording.path}: no chords were heard, so it has no key")
    elif on_terminal():
        name, confidence = _key_cells(found)
        print(f"{name} ({'doubtful, ' * found.is_doubtful}confidence {confidence})")
    else:
        print(found)


def _key_cells(found: Key) -> list[str]:
    return [spell_key(found, doubtful=found.is_doubtful), f"{found.confidence:.0%}"]


def key_as_json(found: Key | None) -> dict[str, object]:
    if found is None:
        return dict.fromkeys(["key", "tonic", "mode", "confidence", "doubtful", "key_name"])
    named = {"key": str(found), **vars(found)}
    return named | {"doubtful": found.is_doubtful, "key_name": spell_key(found)}
