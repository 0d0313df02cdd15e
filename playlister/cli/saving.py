"""Saving a playlist to a file or a server, for the commands that make playlists."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from playlister.cli.options import option_in
from playlister.cli.printing import clock, print_note
from playlister.library.library import Library
from playlister.metadata.track import Match, Track
from playlister.output import replacing
from playlister.players.formats import playlist_bytes
from playlister.text.display import counted

if TYPE_CHECKING:  # it needs the extra `subsonic`
    from playlister.library.subsonic import SubsonicServer

RelativeTo = Annotated[
    Path | None, option_in("Output", "Write the paths relative to this folder.", metavar="FOLDER")
]
Prefix = Annotated[
    str,
    option_in(
        "Output",
        "Start each path with this folder or URL, where a phone or server has the music.",
        metavar="TEXT",
    ),
]


@contextmanager
def saving_playlist(
    library: Library, tracks: list[Track], file: Path, relative_to: Path | None, prefix: str
) -> Iterator[None]:
    """Write the file aside now, and put it in place if the block succeeds."""
    if relative_to and not os.path.isdir(os.path.expanduser(relative_to)):
        print_note(f"warning: {relative_to} is not a folder here; check --relative-to")
    if prefix and relative_to is None and len(roots := library.info().roots) == 1:
        relative_to = roots[0]
    data = playlist_bytes(tracks, file, relative_to=relative_to, prefix=prefix)
    with replacing(file) as scratch:
        scratch.write_bytes(data)
        yield
    seconds = sum(track.duration for track in tracks)
    print_note(f"Wrote {file}: {counted(len(tracks), 'track')}, {clock(seconds)}.")


def send_playlist(
    server: "SubsonicServer", name: str, matches: Sequence[Match], comment: str | None = None
) -> None:
    sent = server.send(name, matches, comment=comment)
    size = f"{counted(len(sent.tracks), 'track')}, {clock(sum(t.duration for t in sent.tracks))}"
    print_note(f"{'Replaced' if sent.replaced else 'Made'} {sent.name} on the server: {size}.")


def save_playlist(
    library: Library, tracks: list[Track], file: Path, relative_to: Path | None, prefix: str
) -> None:
    """For a command that has nothing else to change."""
    with saving_playlist(library, tracks, file, relative_to, prefix):
        pass
