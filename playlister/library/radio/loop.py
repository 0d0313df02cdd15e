"""Run a radio in MPD: update the queue, sleep until something changes, and outlast restarts."""

import logging
import time
from collections.abc import Iterator

from playlister.arguments import PathLike, in_range
from playlister.library.file import LibraryFile
from playlister.library.radio.queue_filler import QueueFiller
from playlister.library.radio.settings import RadioSettings
from playlister.library.radio.station import Station
from playlister.metadata.track import Match
from playlister.players.mpd.connection import connect
from playlister.players.mpd.errors import MpdUnreachableError
from playlister.playlists.options import MOST_AHEAD

_RETRY_SECONDS = 1

log = logging.getLogger(__name__)


def run_radio(
    file: LibraryFile,
    settings: RadioSettings,
    ahead: int,
    music_folder: PathLike | None,
    partition: str | None,
    *,
    wait: bool,
) -> Iterator[Match]:
    """`Library.radio` describes the arguments, which are checked before the first `next`."""
    in_range("ahead", ahead, 1, MOST_AHEAD)
    filler = QueueFiller(file, Station(file, settings), ahead, wait=wait)
    return _run(filler, music_folder, partition)


def _run(
    filler: QueueFiller, music_folder: PathLike | None, partition: str | None
) -> Iterator[Match]:
    """Yield each track as it is queued, without end. MPD must answer at first, but may then go."""
    address, is_connected = None, False
    while True:
        try:
            # Always the same one: another MPD may answer at the next of the default places.
            with connect(music_folder, partition, at=address) as player:
                filler.attach(player)
                address, is_connected = player.address, True
                while True:
                    yield from filler.update()
                    filler.wait()
        except MpdUnreachableError as error:
            if address is None:
                raise
            if is_connected:
                log.warning("MPD has gone (%s); waiting for it to return", error.__cause__)
            is_connected = False
            time.sleep(_RETRY_SECONDS)
