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
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

from playlister.errors import AudioError

_SIGNATURE = re.compile(
    rb"""ID3[\x02-\x04] | fLaC | OggS | (RIFF|RIFX|RF64|BW64)....(WAVE|AVI\x20) | riff\x2e\x91
    | FORM....AIF | ....ftyp(?!hei|mif|avi|crx) | \x1a\x45\xdf\xa3 | \x30\x26\xb2\x75 | MAC\x20
    | wvpk | TTA1 | MPCK | MP\+ | DSD\x20 | FRM8 | caff | \.snd | tBaK | ajkg | \#!AMR | FLV\x01
    | \.RMF | \x00\x00\x01\xba | \x0b\x77 | \x7f\xfe\x80\x01 | \xff[\xe2\xe3\xf0-\xfd]""",
    re.VERBOSE | re.DOTALL,
)
# A page that begins a stream: version 0, the first-page flag, granule position 0.
_OGG_FIRST_PAGE = b"OggS\x00\x02" + bytes(8)
_SCAN_BYTES = 1 << 20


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


def looks_like_audio(path: Path) -> bool:
    """Whether a file begins as some audio or video format does."""
    with open_regular(path) as file:
        return _SIGNATURE.match(file.read(16)) is not None


def audio_ranges(file: BinaryIO, suffix: str) -> list[ByteRange]:
    """The file less the tags around it: one range, or one for each link of a chained Ogg."""
    start = _after_id3v2(file)
    end = max(start, _before_trailing_tags(file))
    starts = _ogg_links(file, start, end) if _read_at(file, start, 4) == b"OggS" else [start]
    name = "audio" + (suffix if re.fullmatch(r"\.\w{1,5}", suffix, re.ASCII) else "")
    return [ByteRange(file, first, last, name) for first, last in pairwise([*starts, end])]


def _read_at(file: BinaryIO, offset: int, size: int) -> bytes:
    if offset < 0:
        return b""
    file.seek(offset)
    return file.read(size)


def _after_id3v2(file: BinaryIO) -> int:
    offset = 0
    while re.fullmatch(
        rb"ID3[\x02-\x04]..[\x00-\x7f]{4}", head := _read_at(file, offset, 10), re.S
    ):
        size = head[6] << 21 | head[7] << 14 | head[8] << 7 | head[9]
        has_footer = head[5] & 0x10
        offset += size + (20 if has_footer else 10)
    return offset


def _before_trailing_tags(file: BinaryIO) -> int:
    end = file.seek(0, os.SEEK_END)
    while 0 < (size := _trailing_tag_size(_read_at(file, end - 128, 128))) <= end:
        end -= size
    return end


def _trailing_tag_size(tail: bytes) -> int:
    """The length of the APE, Lyrics3 or ID3v1 tag that these last 128 bytes close, or 0."""
    if tail[-32:-24] == b"APETAGEX":
        size, _, flags = struct.unpack("<III", tail[-20:-8])
        has_header = flags >> 31
        return int(size + 32 * has_header)
    if tail.endswith(b"LYRICS200") and tail[-15:-9].isdigit():
        return int(tail[-15:-9]) + 15
    return 128 if tail.startswith(b"TAG") else 0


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
