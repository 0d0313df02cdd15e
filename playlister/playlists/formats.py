"""Playlist files."""

import os
from collections.abc import Sequence
from pathlib import Path

from playlister.output import replacing
from playlister.text import one_line
from playlister.track import Track


def write_playlist(tracks: Sequence[Track], path: Path) -> None:
    lines = ["#EXTM3U"]
    for track in tracks:
        lines += [f"#EXTINF:{round(track.duration)},{one_line(track.name)}", str(track.path)]
    with replacing(path) as scratch:
        scratch.write_bytes(os.fsencode("\n".join(lines) + "\n"))
