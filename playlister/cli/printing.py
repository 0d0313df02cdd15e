"""Results on stdout: a table on a terminal, plain lines in a pipe, or JSON."""

import codecs
import dataclasses
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

import numpy as np

from playlister.text.display import escape_controls, printable

Cell = str | Sequence[str]  # text, or a line with fainter ones below it

_SHORT_CELL = 9  # such as "F♯ minor?", which is not worth wrapping
_WIDEST_PROSE = 100
_held: list[str] = []


def allow_any_letter() -> None:
    """Where stdout's encoding lacks a letter, print B♭ as Bb, and anything else as "?"."""

    def stand_in(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        return {"♭": "b", "♯": "#"}.get(error.object[error.start], "?"), error.start + 1

    codecs.register_error("playlister", stand_in)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="playlister")


def on_terminal() -> bool:
    return sys.stdout.isatty()


def print_json(value: object, *, indent: int | None = 2) -> None:
    """Dataclasses, paths and numpy values are converted. The output is ASCII."""
    print(json.dumps(value, indent=indent, default=_plain, allow_nan=False))


def print_rows(
    headers: Sequence[str], rows: Iterable[Sequence[str]], *, caption: str | None = None
) -> None:
    """A table on a terminal; in a pipe, tab-separated lines with no header or caption."""
    if on_terminal():
        print_table(headers, rows, caption=caption)
    else:
        for row in rows:
            print("\t".join(map(printable, row)))


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[Cell]], *, caption: str | None = None
) -> None:
    """Columns of numbers are set to the right. Cells are text, never markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    def text(cell: Cell) -> Text:
        first, *remarks = map(printable, [cell] if isinstance(cell, str) else cell)
        return Text.assemble(first, *((f"\n{remark}", "dim") for remark in remarks if remark))

    cells = [[text(cell) for cell in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        column = [row[index].plain for row in cells]
        numeric = header == "Match" or not any(cell.strip("0123456789.:+-e%") for cell in column)
        justify: Literal["left", "right"] = "right" if numeric else "left"
        is_short = max(map(len, column), default=0) <= _SHORT_CELL
        table.add_column(
            Text(header), justify=justify, no_wrap=numeric or is_short, overflow="fold"
        )
    for row in cells:
        table.add_row(*row)
    console = Console()
    console.print(table)
    if caption:
        console.print(Text(printable(caption), style="dim"))


def print_paragraph(text: str) -> None:
    """Prose for a terminal, wrapped to its width."""
    import shutil
    import textwrap

    width = min(shutil.get_terminal_size().columns, _WIDEST_PROSE)
    print(textwrap.fill(printable(text), width, subsequent_indent="  "))


def print_paths(paths: Iterable[Path], *, null: bool = False) -> None:
    """Paths in the bytes they have on disk. Control characters are spelt out, unless `null`."""
    sys.stdout.flush()
    for path in paths:
        line = f"{path}\0" if null else f"{escape_controls(str(path))}\n"
        sys.stdout.buffer.write(os.fsencode(line))


def print_note(message: str) -> None:
    """One line on stderr."""
    _release_held()
    print(printable(message), file=sys.stderr)


@contextmanager
def holding_notes() -> Iterator[Callable[[str], None]]:
    """Yield a function that holds notes back, so that a failure prints only its error.

    They are printed before the next other note, or when the block succeeds.
    """
    try:
        yield _held.append
        _release_held()
    finally:
        _held.clear()


def _release_held() -> None:
    while _held:
        print(printable(_held.pop(0)), file=sys.stderr)


def clock(seconds: float) -> str:
    """A length of time as 3:05 or 1:02:03."""
    minutes, rest = divmod(round(seconds), 60)
    return (
        f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes > 59 else f"{minutes}:{rest:02}"
    )


def _plain(value: object) -> object:
    if isinstance(value, Path):
        return str(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if dataclasses.is_dataclass(value):
        return vars(value)
    raise TypeError(f"cannot write {type(value).__name__} as JSON")
