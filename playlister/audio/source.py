"""The bytes of a file that hold audio, found without FFmpeg.

FFmpeg is handed these byte ranges and never a name. So a name cannot be taken for a protocol,
tags around the audio cannot confuse a demuxer, and retagging does not change what it reads.
"""

import io
import os
import re
import stat
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

from playlister.errors import AudioError

# A page that begins a stream: version 0, the first-page flag, granule position 0.
_OGG_FIRST_PAGE = b"OggS\x00\x02" + bytes(8)
_SCAN_BYTES = 1 << 20
_MAX_TAG = 1 << 28  # bytes; the most that ID3v2 can state


class ByteRange(io.RawIOBase):
    """A part of an open file that reads as a file of its own."""

    def __init__(self, file: BinaryIO, start: int, end: int, name: str) -> None:
        self._file, self._start, self._size, self._position = file, start, end - start, 0
        self.name = name  # FFmpeg takes the extension as a hint

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        left = max(0, self._size - self._position)
        size = left if size < 0 else min(size, left)
        data = _read_at(self._file, self._start + self._position, size) if size else b""
        self._position += len(data)
        return data

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        position = offset + (0, self._position, self._size)[whence]
        if position < 0:
            return -1  # raising here would have to cross FFmpeg's C code
        self._position = position
        return position

    def tell(self) -> int:
        return self._position


@contextmanager
def open_regular(path: Path) -> Iterator[BinaryIO]:
    """Open a regular file to read. An OS error, now or while reading, becomes an AudioError."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):  # opening a FIFO would hang
            raise AudioError(path, "not a regular file")
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise AudioError(path, error.strerror or str(error), transient=True) from error


@dataclass(frozen=True)
class Layout:
    """Where the audio and the tags around it lie in a file, as (start, end) in bytes."""

    file: BinaryIO
    audio: tuple[int, int]
    spans: list[tuple[str, int, int]]

    def tags(self, kind: str) -> list[bytes]:
        """The "ID3v2", "APE" or "ID3v1" tags, the outermost first."""
        spans = [(start, end) for found, start, end in self.spans if found == kind]
        return [_read_at(self.file, start, min(end - start, _MAX_TAG)) for start, end in spans]


def find_layout(file: BinaryIO) -> Layout:
    """The audio's digest depends on these bounds, so they must stay as they are."""
    spans = []
    start, end = 0, file.seek(0, os.SEEK_END)
    while size := _id3v2_size(_read_at(file, start, 10), b"ID3"):
        spans.append(("ID3v2", start, start := start + size))
    while (found := _trailing_tag(_read_at(file, end - 128, 128))) and 0 < found[1] <= end:
        kind, size = found
        spans.append((kind, end - size, end))
        end -= size

    # Tags in rare places are read, and left for FFmpeg to pass over.
    if size := _id3v2_size(_read_at(file, end - 10, 10), b"3DI"):
        spans.append(("ID3v2", end - size, end))
    if size := _ape_size(_read_at(file, start, 32)):
        spans.append(("APE", start, start + size))
    return Layout(file, (start, max(start, end)), spans)


def audio_ranges(file: BinaryIO, suffix: str) -> list[ByteRange]:
    """The file less the tags around it: one range, or one for each link of a chained Ogg."""
    start, end = find_layout(file).audio
    starts = _ogg_links(file, start, end) if _read_at(file, start, 4) == b"OggS" else [start]
    name = "audio" + (suffix if re.fullmatch(r"\.\w{1,5}", suffix, re.ASCII) else "")
    return [ByteRange(file, first, last, name) for first, last in pairwise([*starts, end])]


def _read_at(file: BinaryIO, offset: int, size: int) -> bytes:
    if offset < 0:
        return b""
    file.seek(offset)
    return file.read(size)


def _id3v2_size(edge: bytes, mark: bytes) -> int:
    """The length of the tag with this header or footer, or 0."""
    if not re.fullmatch(mark + rb"[\x02-\x04]..[\x00-\x7f]{4}", edge, re.DOTALL):
        return 0
    has_footer = edge[5] & 0x10
    return (edge[6] << 21 | edge[7] << 14 | edge[8] << 7 | edge[9]) + (20 if has_footer else 10)


def _ape_size(edge: bytes) -> int:
    """The length of the tag with this header or footer, or 0."""
    if len(edge) < 32 or not edge.startswith(b"APETAGEX"):
        return 0
    size, _, flags = struct.unpack_from("<III", edge, 12)
    has_header = flags >> 31
    return int(size + 32 * has_header)


def _trailing_tag(tail: bytes) -> tuple[str, int] | None:
    """The kind and length of the tag that these last 128 bytes close."""
    if size := _ape_size(tail[-32:]):
        return "APE", size
    if tail.endswith(b"LYRICS200") and tail[-15:-9].isdigit():
        return "Lyrics3", int(tail[-15:-9]) + 15
    return ("ID3v1", 128) if tail.startswith(b"TAG") else None


def _ogg_links(file: BinaryIO, start: int, end: int) -> list[int]:
    links, run_end = [start], start
    for offset in range(start, end, _SCAN_BYTES):
        data = _read_at(file, offset, _SCAN_BYTES + len(_OGG_FIRST_PAGE) - 1)
        for found in re.finditer(re.escape(_OGG_FIRST_PAGE), data):
            page = offset + found.start()
            # First pages side by side are one link's parallel streams, such as video and sound.
            if page != run_end:
                links.append(page)
            segments = _read_at(file, page + 27, sum(_read_at(file, page + 26, 1)))
            run_end = page + 27 + len(segments) + sum(segments)
    return links
