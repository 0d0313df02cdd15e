"""What can be learnt of a file's audio without decoding it."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from playlister.audio.decode import MAX_SECONDS, TOO_LONG
from playlister.audio.streams import open_streams
from playlister.errors import AudioError


@dataclass(frozen=True)
class Survey:
    """`digest` names the audio: it survives a move or a retag, and nothing else.

    `seconds` is the sum of the packets' durations, or None if that cannot be relied on.
    """

    digest: str
    seconds: float | None
    metadata: dict[str, str]


def survey(path: Path, on_progress: Callable[[], None] = lambda: None) -> Survey:
    """Read every packet of a file, which costs about a tenth of decoding them."""
    digest = hashlib.sha1(usedforsecurity=False)
    metadata: dict[str, str] = {}
    seconds = stated = 0.0
    count = untimed = 0
    for source in open_streams(path):
        metadata = metadata or source.metadata()
        stated += source.stated_seconds() or 0
        digest.update(source.parameters().encode())
        for packet in source.packets():
            count += 1
            digest.update(packet)
            duration = source.seconds(packet)
            seconds += duration
            untimed += not duration
            if count % 256 == 0:
                on_progress()
            if seconds > MAX_SECONDS:
                raise AudioError(path, TOO_LONG)
    if not count:
        raise AudioError(path, "no audio could be decoded")
    reliable = untimed <= count // 100 and (not stated or abs(stated - seconds) < 0.25)
    return Survey(digest.hexdigest()[:24], seconds if reliable else None, metadata)
