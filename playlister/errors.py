"""Expected failures. Each message is one line: the cause, then the way out."""

import os
import sys
from collections.abc import Sequence


class PlaylisterError(Exception):
    """The root of every error that playlister raises on purpose."""


class AudioError(PlaylisterError):
    """A file cannot be used as audio."""

    def __init__(self, path: object, cause: str, *, transient: bool = False) -> None:
        super().__init__(f"{path}: {cause}")
        self.cause = cause
        # A permission or a flaky disk can mend itself while the file stays the same.
        self.transient = transient


class UsageError(PlaylisterError):
    """An argument has a value that could never work."""


class ConfigError(PlaylisterError):
    """A setting is unknown, or has a value that is not allowed."""


class LibraryError(PlaylisterError):
    """The library file is absent, foreign, busy or cannot be written."""


class BusyError(LibraryError):
    """Another process is changing the library."""


class SeedError(PlaylisterError):
    """A seed matches no track, several tracks, or a silent one."""

    def __init__(self, message: str, candidates: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.candidates = candidates


def install_command(packages: str) -> str:
    """What adds these packages to this installation. pip would miss one that pipx made."""
    by_pipx = os.path.exists(os.path.join(sys.prefix, "pipx_metadata.json"))
    return f"pipx inject playlister {packages}" if by_pipx else f"pip install {packages}"
