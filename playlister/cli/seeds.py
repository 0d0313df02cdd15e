"""Find what the seeds on a command line mean, ask if that is unclear, and report the choice."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import typer

from playlister import seeds
from playlister.cli.printing import clock, holding_notes, on_terminal, print_note
from playlister.errors import SeedError
from playlister.library.library import Library
from playlister.seeds.seed import AmbiguousSeedError, SeedLike, Seeds, alone
from playlister.text.reading import decode_text, with_newlines

_STDIN = "-"
_MOST_CHOICES = 20
_MAX_INPUT_BYTES = 50_000_000


class Chooser:
    """Finds seeds, and notes each as in "Seed: ...". `role` is the word that starts the note."""

    def __init__(self, library: Library, note: Callable[[str], None]) -> None:
        self._library, self._note = library, note

    def seeds(self, seed: SeedLike, *, role: str = "Seed", prefer: str | None = None) -> Seeds:
        """Find a track or a collection. `prefer` is as in `Library.find`."""
        found = self._settled(seed, prefer)
        self._note(f"{role}: {found}")
        return found

    def several(self, arguments: Sequence[str], *, prefer: str | None = None) -> list[Seeds]:
        """A seed for each argument, or one for all if they are a name without its quotes."""
        meant = seeds.as_meant(arguments, partial(self._library.find, prefer=prefer))
        return [self.seeds(text, prefer=prefer) for text in meant]

    def track(self, text: str, *, role: str = "Seed") -> Seeds:
        """Find a single track, asking which one if the text names a collection."""
        found = self._settled(text, "track")
        if len(found.members) > 1:
            found = _picked(AmbiguousSeedError(text, [*map(alone, found.members)]))
        self._note(f"{role}: {found}")
        return found

    def _settled(self, seed: SeedLike, prefer: str | None) -> Seeds:
        try:
            return self._library.find(_input_lines() if seed == _STDIN else seed, prefer=prefer)
        except AmbiguousSeedError as error:
            return _picked(error)


@contextmanager
def choosing(library: Library) -> Iterator[Chooser]:
    """Yield a Chooser. Its notes are printed before the next other note, or when the block ends."""
    with holding_notes() as hold:
        yield Chooser(library, hold)


def _input_lines() -> list[str]:
    """Read seeds from stdin. Each is ended by a line break or by a NUL byte."""
    if sys.stdin is None or sys.stdin.isatty():
        raise typer.BadParameter(
            "the seed - needs a pipe, as in: playlister tracks jazz | playlister playlist -"
        )
    data = sys.stdin.buffer.read(_MAX_INPUT_BYTES)
    if 0 < data.count(0) <= len(data) // 4:  # with more, it is UTF-16 from PowerShell
        return [os.fsdecode(name) for name in data.split(b"\0") if name.strip()]

    lines = decode_text(data).split("\n")
    raw = with_newlines(data.decode(errors="surrogateescape")).split("\n")
    if len(raw) == len(lines):  # a name that is not UTF-8 is found only by its own bytes
        lines = [own if os.path.exists(own) else line for own, line in zip(raw, lines, strict=True)]
    texts = (re.sub(r"\tdistance=.*", "", line) for line in lines if not line.startswith("#"))
    return [text if os.path.exists(text) else text.strip() for text in texts if text.strip()]


def _picked(error: AmbiguousSeedError) -> Seeds:
    """Ask at a terminal. A script gets the error, since nobody is there to answer."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty() and on_terminal()):
        raise error
    shown = error.choices[:_MOST_CHOICES]
    print_note(f"{error.text!r} could be:")
    for number, line in enumerate(_described(shown), 1):
        print_note(f"{number:3}  {line}")
    if hidden := len(error.choices) - len(shown):
        print_note(f"     and {hidden} more; add words to see those")
    while True:
        print(f"Which? (1-{len(shown)}, or Enter for none) ", end="", file=sys.stderr, flush=True)
        if not (answer := sys.stdin.readline().strip()):
            way_out = f"add words to {error.text!r}, or give a path"
            raise SeedError(f"nothing was chosen; {way_out}") from error
        if answer in map(str, range(1, len(shown) + 1)):
            return shown[int(answer) - 1]


def _described(choices: Sequence[Seeds]) -> list[str]:
    """A line for each choice. The path is added where two lines would otherwise be the same."""
    lines = [
        str(choice) if choice.is_collection else f"{choice}, {clock(choice.tracks[0].duration)}"
        for choice in choices
    ]
    return [
        f"{line}, {choice.tracks[0].path}" if lines.count(line) > 1 else line
        for line, choice in zip(lines, choices, strict=True)
    ]
