"""Sending a playlist to MPD."""

from collections.abc import Sequence
from pathlib import Path

from playlister.cli.printing import print_note
from playlister.metadata.track import Track
from playlister.players.mpd import connect
from playlister.text.display import counted


def queue_playlist(
    tracks: Sequence[Track],
    staying: Sequence[Track],
    music_folder: Path | None,
    partition: str | None,
    *,
    replace: bool,
) -> None:
    """Queue those of the tracks that are not among the ones `staying` in the queue."""
    present = {(track.path, track.start) for track in staying}
    new = [track for track in tracks if (track.path, track.start) not in present]
    # A new connection, since MPD hangs up on a client that is silent for a minute.
    with connect(music_folder, partition) as player:
        count = player.queue(new, replace=replace)
    skipped = f"; {len(tracks) - len(new)} already there" if len(new) < len(tracks) else ""
    print_note(f"Queued {counted(count, 'track')} in MPD{skipped}.")
