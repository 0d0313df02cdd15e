"""What can be learnt of a file's audio without decoding it."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playlister.audio.streams import Stream, open_streams
from playlister.errors import AudioError

MAX_SECONDS = 24 * 3600
TOO_LONG = "longer than the limit of 24 hours"
NO_AUDIO = "no audio could be decoded"


class Digest:
    """A name for some audio, from its packets: it survives a move or a retag, and nothing else."""

    def __init__(self) -> None:
        self._hash = hashlib.sha1(usedforsecurity=False)

    def packets(self, source: Stream) -> Iterator[Any]:
        """Yield a stream's packets, taking each in."""
        self._hash.update(source.parameters().encode())
        for packet in source.packets():
            self._hash.update(packet)
            yield packet

    def __str__(self) -> str:
        return self._hash.hexdigest()[:24]


@dataclass(frozen=True)
class Probe:
    """`seconds` is the length, or None if only decoding can tell it."""

    digest: str
    seconds: float | None
    metadata: dict[str, str]


def survey(path: Path, on_progress: Callable[[], None] = lambda: None) -> Probe:
    """Read every packet of a file, which costs about a sixth of decoding them."""
    digest = Digest()
    metadata: dict[str, str] = {}
    seconds = stated = 0.0
    count = untimed = 0
    for source in open_streams(path):
        metadata = metadata or source.metadata()
        stated += source.stated_seconds() or 0
        for packet in digest.packets(source):
            duration = source.seconds(packet)
            seconds += duration
            count += 1
            untimed += not duration
            if count % 256 == 0:
                on_progress()
                if seconds > MAX_SECONDS:
                    raise AudioError(path, TOO_LONG)
    if not count:
        raise AudioError(path, NO_AUDIO)
    reliable = untimed <= count // 100 and (not stated or agree(stated, seconds))
    return Probe(str(digest), (stated or seconds) if reliable else None, metadata)


def glance(path: Path) -> Probe | None:
    """Only the header, so with an empty digest. None if it does not show a length in the limit."""
    with closing(open_streams(path)) as sources:
        source = next(sources)
        if 0 < (stated := source.stated_seconds() or 0) <= MAX_SECONDS:
            return Probe("", stated, source.metadata())
    return None


def agree(seconds: float, other_seconds: float) -> bool:
    """Whether two lengths differ by no more than an encoder's padding."""
    return abs(seconds - other_seconds) < 0.25
