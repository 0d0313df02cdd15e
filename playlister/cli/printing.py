"""Results on stdout: a table on a terminal, plain lines in a pipe, or JSON."""

import dataclasses
import json
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal

import numpy as np

from playlister.text import escape_controls, printable


def on_terminal() -> bool:
    return sys.stdout.isatty()


def print_json(value: object) -> None:
    """Dataclasses, paths and numpy values are converted. The output is ASCII."""
    print(json.dumps(value, indent=2, default=_plain, allow_nan=False))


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
    headers: Sequence[str], rows: Iterable[Sequence[str]], *, caption: str | None = None
) -> None:
    """Columns of numbers are set to the right. Cells are text, never markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [[printable(cell) for cell in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        numeric = all(not row[index].strip("0123456789.:+-e%") for row in cells)
        justify: Literal["left", "right"] = "right" if numeric else "left"
        table.add_column(Text(header), justify=justify, no_wrap=numeric, overflow="fold")
    for row in cells:
        table.add_row(*map(Text, row))
    console = Console()
    console.print(table)
    if caption:
        console.print(Text(printable(caption), style="dim"))


def print_paths(paths: Iterable[Path], *, null: bool = False) -> None:
    """Paths in the bytes they have on disk. Control characters are spelt out, unless `null`."""
    sys.stdout.flush()
    for path in paths:
        line = f"{path}\0" if null else f"{escape_controls(str(path))}\n"
        sys.stdout.buffer.write(os.fsencode(line))


def print_note(message: str) -> None:
    """One line on stderr."""
    print(printable(message), file=sys.stderr)


def clock(seconds: float) -> str:
    """3:05, or 1:02:03."""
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
