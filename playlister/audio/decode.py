"""Decode a file to mono samples, a block at a time, keeping whatever is not damaged."""

import logging
import os
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import inf
from operator import itemgetter
from pathlib import Path

import av
import numpy as np

from playlister.arrays import Floats
from playlister.audio.mono import to_mono
from playlister.audio.probe import MAX_SECONDS, NO_AUDIO, TOO_LONG, Digest
from playlister.audio.streams import open_streams
from playlister.errors import AudioError

log = logging.getLogger(__name__)


def stream(path: str | os.PathLike[str], rate: int) -> Iterator[Floats]:
    """Yield a file as float32 blocks of some seconds, in [-1, 1] at `rate` Hz.

    Damage is logged as a warning. Raises AudioError if nothing decodes.
    """
    decoder = Decoder(Path(path), rate)
    yield from decoder.blocks()
    if decoder.warning:
        log.warning("%s: %s", path, decoder.warning)


def load(path: str | os.PathLike[str], rate: int) -> Floats:
    """A whole file in memory, shape (samples,). Prefer `stream` for anything long."""
    return np.concatenate(list(stream(path, rate)))


class Decoder:
    """One pass over a file.

    Attributes:
        digest: Whole after either kind of pass.
        warning: After `blocks`, what was lost.
        clock: After `excerpts`, the seconds that the packets added up to.
    """

    def __init__(self, path: Path, rate: int) -> None:
        self._path, self._rate = path, rate
        self._stated_seconds = 0.0
        self._damaged_packets = 0
        self.warning: str | None = None
        self.digest = Digest()
        self.clock = 0.0

    def blocks(self) -> Iterator[Floats]:
        """Yield all the samples, in blocks."""
        samples = 0
        for block in to_mono(self._frames(), self._rate):
            samples += len(block)
            if samples > MAX_SECONDS * self._rate:
                raise AudioError(self._path, TOO_LONG)
            yield block
        if not samples:
            raise AudioError(self._path, NO_AUDIO)
        self.warning = self._losses(samples / self._rate)

    def excerpts(self, spans: Sequence[tuple[float, float]]) -> Iterator[tuple[int, Floats]]:
        """Yield (index, samples) for ordered (start, end) spans in seconds, to the packet.

        The packets between spans are passed over undecoded, so no format has to seek.
        """
        for index, numbered in groupby(self._frames_within(spans), key=itemgetter(0)):
            if blocks := list(to_mono(map(itemgetter(1), numbered), self._rate)):
                yield index, np.concatenate(blocks)

    def _frames(self) -> Iterator[av.AudioFrame]:
        for source in open_streams(self._path):
            self._stated_seconds += source.stated_seconds() or 0
            for packet in self.digest.packets(source):
                yield from source.decode(packet)
            yield from source.decode(None)
            self._damaged_packets += source.damaged_packets

    def _frames_within(
        self, spans: Sequence[tuple[float, float]]
    ) -> Iterator[tuple[int, av.AudioFrame]]:
        ahead = enumerate([*spans, (inf, inf)])
        index, (start, end) = next(ahead)
        skipped = False
        for source in open_streams(self._path):
            for packet in self.digest.packets(source):
                while self.clock >= end:
                    index, (start, end) = next(ahead)
                if self.clock < start:
                    skipped = True
                elif skipped:
                    # Lossy codecs lean on the packet before, so the first one comes out wrong.
                    source.restart()
                    source.decode(packet)
                    skipped = False
                else:
                    for frame in source.decode(packet):
                        yield index, frame
                self.clock += source.seconds(packet)

    def _losses(self, seconds: float) -> str | None:
        if self._stated_seconds - seconds > max(0.5, 0.02 * self._stated_seconds):
            return f"damaged or cut short: {seconds:.1f} s of {self._stated_seconds:.1f} s decoded"
        if self._damaged_packets:
            return f"damaged: {self._damaged_packets} of its packets could not be decoded"
        return None
