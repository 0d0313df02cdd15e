"""Listens to a music library, finds tracks that sound alike and chains playlists."""

import logging

from playlister.errors import PlaylisterError
from playlister.filters import Filters
from playlister.library.facade import Library
from playlister.playlists.formats import write_playlist
from playlister.track import Match, Track

__all__ = ["Filters", "Library", "Match", "PlaylisterError", "Track", "write_playlist"]

logging.getLogger(__name__).addHandler(logging.NullHandler())
