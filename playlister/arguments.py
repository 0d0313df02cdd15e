"""Checks on the arguments of the Python API."""

import math
import os
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from playlister.errors import PlaylisterError, UsageError

PathLike = str | os.PathLike[str]


def as_list(items: object) -> list[Any]:
    """One item or many, where a string is one."""
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]


def as_path(path: PathLike) -> Path:
    """With `~` expanded, unless a file really has that name."""
    return Path(path if os.path.lexists(path) else os.path.expanduser(path))


def one_of(name: str, value: str, choices: Collection[str]) -> str:
    if value not in choices:
        raise UsageError(f"unknown {name} {value!r}; use one of {', '.join(choices)}")
    return value


def in_range(name: str, value: float, low: float, high: float = math.inf) -> float:
    if not low <= value <= high:
        allowed = f"{low} or more" if high == math.inf else f"from {low} to {high:g}"
        raise PlaylisterError(f"{name} is {value}, but must be {allowed}")
    return value


def at_least(least: int, name: str, value: int) -> int:
    in_range(name, value, least)
    return value
