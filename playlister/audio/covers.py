"""Cover art: the picture in a file's tags, or else the one in its folder."""

import base64
import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import av
import mutagen
from mutagen.flac import Picture

from playlister.audio.cover_files import cover_files
from playlister.audio.source import open_regular
from playlister.errors import PlaylisterError
from playlister.text.reading import read_bytes

MAX_PICTURE_BYTES = 30_000_000
_MAX_PIXELS = 50_000_000
# Among ID3's picture types, which FLAC and ASF share. Many taggers call a cover "other".
_FRONT, _OTHER = 3, 0

# The decoder goes by a picture's first bytes, never by what a tag or a name claims.
_DECODERS = {
    rb"\xff\xd8\xff": "mjpeg",
    rb"\x89PNG": "png",
    rb"RIFF....WEBP": "webp",
    rb"GIF8": "gif",
    rb"BM": "bmp",
}

log = logging.getLogger(__name__)


def cover(path: Path, side: int) -> bytes | None:
    """An audio file's cover as a JPEG of at most `side` pixels each way, if it has one."""
    thumbnails = (_thumbnail(picture, side) for picture in _pictures(path))
    return next(filter(None, thumbnails), None)


def _pictures(path: Path) -> Iterator[bytes]:
    """The likeliest first."""
    try:
        with open_regular(path) as file:
            embedded = sorted(_embedded(mutagen.File(file)), key=lambda one: one[0] != _FRONT)
    except Exception as error:  # broken tags raise all kinds
        log.debug("%s: %s", path, error)
        embedded = []
    yield from (data for kind, data in embedded if kind in (_FRONT, _OTHER))
    for picture in cover_files(path):
        with suppress(PlaylisterError):
            yield read_bytes(picture, limit=MAX_PICTURE_BYTES)
    yield from (data for kind, data in embedded if kind not in (_FRONT, _OTHER))


def _embedded(audio: Any) -> Iterator[tuple[int, bytes]]:
    """(picture type, data), as each kind of tag keeps them."""
    yield from ((picture.type, picture.data) for picture in getattr(audio, "pictures", ()))
    tags = getattr(audio, "tags", None) or {}
    for key in tags.keys():  # noqa: SIM118 (Vorbis comments iterate over pairs)
        name, value = key.lower(), tags[key]
        if name.startswith("apic"):
            yield value.type, value.data
        elif name == "covr":
            yield from ((_FRONT, bytes(data)) for data in value)
        elif name == "metadata_block_picture":
            pictures = (Picture(base64.b64decode(text)) for text in value)
            yield from ((picture.type, picture.data) for picture in pictures)
        elif name == "cover art (front)":  # APE: a file name, a NUL, the picture
            yield _FRONT, value.value.partition(b"\0")[2]
        elif name == "wm/picture":  # ASF: the type, the length, two texts, the picture
            for block in (attribute.value for attribute in value):
                yield block[0], block[-int.from_bytes(block[1:5], "little") :]


def _thumbnail(picture: bytes, side: int) -> bytes | None:
    name = next((name for mark, name in _DECODERS.items() if re.match(mark, picture, re.S)), None)
    if name is None or len(picture) > MAX_PICTURE_BYTES:
        return None
    decoder: Any = av.CodecContext.create(name, "r")
    decoder.options = {"max_pixels": str(_MAX_PIXELS)}
    decoder.thread_count = 1
    try:
        frames = [*decoder.decode(av.Packet(picture)), *decoder.decode(None)]
        return _jpeg(frames[0], side) if frames else None
    except av.FFmpegError:
        return None


def _jpeg(frame: av.VideoFrame, side: int) -> bytes:
    scale = min(1, side / max(frame.width, frame.height))
    width, height = (max(1, round(scale * length)) for length in (frame.width, frame.height))
    encoder = av.CodecContext.create("mjpeg", "w")
    encoder.width, encoder.height, encoder.pix_fmt = width, height, "yuvj444p"
    encoder.qmin = encoder.qmax = 3  # from 2, the finest, to 31
    encoder.thread_count = 1
    small = frame.reformat(width, height, encoder.pix_fmt, interpolation="AREA")
    return b"".join(map(bytes, [*encoder.encode(small), *encoder.encode(None)]))
