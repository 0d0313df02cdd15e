"""Listens to a music library, finds tracks that sound alike and chains playlists."""

import importlib
import logging
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from playlister.errors import PlaylisterError
    from playlister.filters import Filters
    from playlister.library.library import Library
    from playlister.players.formats import write_playlist
    from playlister.track import Match, Track

__all__ = ["Filters", "Library", "Match", "PlaylisterError", "Track", "write_playlist"]

# Imported on first use, since the workers and the analysis commands need none of them.
_HOMES = {
    "Filters": "filters",
    "Library": "library.library",
    "Match": "track",
    "PlaylisterError": "errors",
    "Track": "track",
    "write_playlist": "players.formats",
}

logging.getLogger(__name__).addHandler(logging.NullHandler())


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
