"""Checks on the arguments of the Python API."""

import os
from collections.abc import Iterable
from typing import Any

from playlister.errors import PlaylisterError

PathLike = str | os.PathLike[str]


def as_list(items: object) -> list[Any]:
    """One item or many, where a string is one."""
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]


def at_least(least: int, name: str, value: int) -> int:
    if value < least:
        raise PlaylisterError(f"{name} is {value}, but must be {least} or more")
    return value
