"""Any track as a WAV file that is never written, for a browser that cannot play the original.

A WAV's bytes map straight to time. So its size is known before anything is decoded, and a player
can seek by asking for a range of them.
"""

import io
import struct
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from itertools import chain, groupby
from pathlib import Path

import av

from playlister.audio.probe import NO_AUDIO
from playlister.audio.streams import Stream, open_streams
from playlister.errors import AudioError

_HEADER = struct.Struct("<4sI4s4sIHHIIHH4sI")
_MAX_BYTES = 2**32 - 1 - _HEADER.size
# A lossy codec needs some packets to settle after a jump.
_RUN_UP_SECONDS = 1.0


class ConvertedTrack(io.RawIOBase):
    """Reads as a 16-bit WAV of `seconds` of a file from `start`, and decodes only what is read.

    Audio that is lost to damage is made up with silence at the end.

    Attributes:
        size: In bytes, with the header.
    """

    def __init__(self, path: Path, start: float, seconds: float) -> None:
        self._blocks: Generator[bytes] | None = None
        self._path, self._start = path, start
        with closing(frames_from(path, 0)) as frames:
            if (first := next(frames, None)) is None:
                raise AudioError(path, NO_AUDIO)
        _, frame = first
        self._channels = min(frame.layout.nb_channels, 2)
        self._width = 2 * self._channels  # bytes in one sample of every channel
        self._rate = frame.sample_rate
        while self._rate > 48000 or seconds * self._rate * self._width > _MAX_BYTES:
            self._rate //= 2
        self.size = _HEADER.size + round(seconds * self._rate) * self._width
        self._position, self._unread = 0, bytearray()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._stop()
        self._position = offset + (0, self._position, self.size)[whence]
        return self._position

    def read(self, size: int = -1) -> bytes:
        left = max(0, self.size - self._position)
        size = left if size < 0 else min(size, left)
        self._blocks = self._blocks or self._bytes_from(self._position)
        while len(self._unread) < size:
            self._unread += next(self._blocks, bytes(size))
        data = bytes(self._unread[:size])
        del self._unread[:size]
        self._position += size
        return data

    def close(self) -> None:
        self._stop()
        super().close()

    def _stop(self) -> None:
        if self._blocks:
            self._blocks.close()
        self._blocks, self._unread = None, bytearray()

    def _bytes_from(self, position: int) -> Generator[bytes]:
        yield self._header()[position:]
        offset = round(self._start * self._rate) * self._width + max(0, position - _HEADER.size)
        with closing(frames_from(self._path, offset / self._width / self._rate)) as timed:
            if (first := next(timed, None)) is None:
                return
            surplus = offset - round(first[0] * self._rate) * self._width
            for block in self._resampled(frame for _, frame in chain([first], timed)):
                yield block[max(0, surplus) :]
                surplus -= len(block)

    def _resampled(self, frames: Iterable[av.AudioFrame]) -> Iterator[bytes]:
        layout = "mono" if self._channels == 1 else "stereo"
        for _, run in groupby(frames, lambda f: (f.format.name, f.layout.name, f.sample_rate)):
            resampler = av.AudioResampler("s16", layout, self._rate, threads=1)
            for frame in chain(run, [None]):  # None flushes it
                for output in resampler.resample(frame):
                    yield output.to_ndarray().astype("<i2", copy=False).tobytes()

    def _header(self) -> bytes:
        return _HEADER.pack(
            *(b"RIFF", self.size - 8, b"WAVE"),
            *(b"fmt ", 16, 1, self._channels, self._rate, self._rate * self._width, self._width),
            *(16, b"data", self.size - _HEADER.size),
        )


def frames_from(path: Path, seconds: float) -> Generator[tuple[float, av.AudioFrame]]:
    """Frames with their times, from one that begins at or before `seconds`."""
    if seconds > 2 * _RUN_UP_SECONDS:
        with closing(open_streams(path)) as sources:
            source = next(sources)
            landed = source.seek(seconds - _RUN_UP_SECONDS)
            if landed is not None and landed <= seconds:
                yield from _timed([source], landed)
                return
    with closing(open_streams(path)) as sources:
        yield from _timed(sources, 0)


def _timed(sources: Iterable[Stream], clock: float) -> Iterator[tuple[float, av.AudioFrame]]:
    for source in sources:
        for packet in chain(source.packets(), [None]):
            for frame in source.decode(packet):
                frame.pts = None  # the resampler would fill gaps in time
                yield clock, frame
                clock += frame.samples / frame.sample_rate
