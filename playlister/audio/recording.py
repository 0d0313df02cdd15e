"""What an analysis listens to: a file or a track of one, whole or between two times."""

import logging
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from playlister.arguments import PathLike, as_path
from playlister.arrays import Floats
from playlister.errors import PlaylisterError, UsageError
from playlister.metadata.track import Track

log = logging.getLogger(__name__)


@dataclass
class Recording:
    """Times are in seconds from the start of the track, and so are an analysis's results.

    Attributes:
        name: For a title.
        end: None for the track's own.
        track_span: Where the track lies in its file.
        on_progress: Called with the share of a pass that is done, or None if that is unknown.
    """

    path: Path
    name: str
    start: float = 0
    end: float | None = None
    track_span: tuple[float, float] = (0, math.inf)
    on_progress: Callable[[float | None], None] | None = None
    _warned: bool = field(default=False, init=False)

    @classmethod
    def of(
        cls, source: PathLike | Track | Self, start: float = 0, end: float | None = None
    ) -> Self:
        """A Recording is returned as it is."""
        if not 0 <= start < math.inf:
            raise UsageError(f"the start is {start:g}; give a time of 0 seconds or more")
        if end is not None and not end > start:
            raise UsageError(f"the end, {end:g} s, must come after the start, {start:g} s")
        if isinstance(source, Track):
            span = (source.start or 0, source.end or math.inf)
            return cls(source.path, source.name, start, end, span)
        if isinstance(source, Recording):
            return source
        return cls(path := as_path(source), path.name, start, end)

    def blocks(self, rate: int) -> Iterator[Floats]:
        """One pass over the samples, as `decode.stream` gives them. Damage is logged once."""
        from playlister.audio.decode import Decoder
        from playlister.audio.probe import glance

        origin, track_end = self.track_span
        until = min(origin + (self.end or math.inf), track_end)
        first, last = round((origin + self.start) * rate), until * rate
        header = self.on_progress and glance(self.path)
        expected = min(last, header.seconds * rate if header and header.seconds else math.inf)
        decoder, position = Decoder(self.path, rate), 0
        for block in decoder.blocks():
            part = block[max(first - position, 0) : math.ceil(min(last - position, len(block)))]
            position += len(block)
            if len(part):
                yield part
            if self.on_progress:
                self.on_progress(min(position / expected, 1) if expected < math.inf else None)
            if position >= last:
                break
        if (heard := min(position, last)) <= first:
            raise PlaylisterError(
                f"{self.name} ends at {max(heard / rate - origin, 0):.1f} s, before the start "
                f"at {self.start:g} s; give an earlier start"
            )
        if decoder.warning and not self._warned:
            log.warning("%s: %s", self.path, decoder.warning)
            self._warned = True


Source = PathLike | Track | Recording
