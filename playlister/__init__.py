"""Listens to a music library, finds tracks that sound alike and chains playlists."""

import logging

from playlister.errors import PlaylisterError
from playlister.library.facade import Library
from playlister.track import Match, Track

__all__ = ["Library", "Match", "PlaylisterError", "Track"]

logging.getLogger(__name__).addHandler(logging.NullHandler())
