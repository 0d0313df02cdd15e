"""Run a radio in MPD: update the queue, sleep until something changes, and outlast restarts."""

import logging
import time
from collections.abc import Iterator

from playlister.arguments import PathLike, in_range
from playlister.library.file import LibraryFile
from playlister.library.radio.queue_filler import QueueFiller
from playlister.library.radio.retry import RetryTimer
from playlister.library.radio.settings import RadioSettings
from playlister.library.radio.station import Station
from playlister.metadata.track import Match
from playlister.players.mpd.connection import connect
from playlister.players.mpd.errors import MpdRefusedError, MpdUnreachableError
from playlister.playlists.options import MOST_AHEAD

_RECONNECT_SECONDS = 1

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
    """Yield each track as it is queued, without end. MPD must work at first, but may then fail."""
    address, is_working, refusals = None, False, RetryTimer()
    while True:
        try:
            # Always the same one: another MPD may answer at the next of the default places.
            with connect(music_folder, partition, at=address) as player:
                filler.attach(player)
                while True:
                    queued = filler.update()
                    address, is_working = player.address, True
                    refusals.succeeded()
                    yield from queued
                    filler.wait()
        except MpdUnreachableError as error:
            if address is None:
                raise
            if is_working:
                log.warning("MPD has gone (%s); waiting for it to return", error.__cause__)
            time.sleep(_RECONNECT_SECONDS)
        except MpdRefusedError as error:
            if address is None:
                raise
            if is_working:
                log.warning("%s; the radio will try again", error)
            refusals.failed()
            time.sleep(refusals.seconds_left())
        is_working = False
