"""The radio's life: tend the queue, sleep until something changes, and outlast MPD."""

import logging
import time
from collections.abc import Iterator

from playlister.arguments import PathLike, in_range
from playlister.library.file import LibraryFile
from playlister.library.radio.keeper import QueueKeeper
from playlister.library.radio.programme import Programme
from playlister.library.radio.station import Station
from playlister.metadata.track import Match
from playlister.players.mpd.connection import MpdUnreachableError, connect
from playlister.playlists.options import MOST_AHEAD

_RETRY_SECONDS = 1

log = logging.getLogger(__name__)


def run_radio(
    file: LibraryFile, programme: Programme, ahead: int, folder: PathLike | None, *, wait: bool
) -> Iterator[Match]:
    """`Library.radio` describes the arguments, which are checked before the first `next`."""
    in_range("ahead", ahead, 1, MOST_AHEAD)
    return _run(QueueKeeper(Station(file, programme), ahead, wait=wait), folder)


def _run(keeper: QueueKeeper, music_folder: PathLike | None) -> Iterator[Match]:
    """Yield each track as it is queued, without end. MPD must answer at first, but may then go."""
    address, is_connected = None, False
    while True:
        try:
            # Always the same one: another MPD may answer at the next of the default places.
            with connect(music_folder, at=address) as player:
                keeper.attach(player)
                address, is_connected = player.address, True
                while True:
                    yield from keeper.tend()
                    if "database" in player.wait():
                        keeper.station.forget_unplayable()
        except MpdUnreachableError as error:
            if address is None:
                raise
            if is_connected:
                log.warning("MPD has gone (%s); waiting for it to return", error.__cause__)
            is_connected = False
            time.sleep(_RETRY_SECONDS)
