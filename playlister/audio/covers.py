"""Cover art: the picture in a file's tags, or else the one in its folder."""

import base64
import logging
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import av
import mutagen
from mutagen.flac import Picture

from playlister.audio.source import open_regular
from playlister.errors import PlaylisterError
from playlister.text.reading import read_bytes

MAX_PICTURE_BYTES = 30_000_000
_MAX_PIXELS = 50_000_000
_FRONT = 3  # among ID3's picture types, which FLAC and ASF share

# The decoder goes by a picture's first bytes, never by what a tag or a name claims.
_DECODERS = {
    rb"\xff\xd8\xff": "mjpeg",
    rb"\x89PNG": "png",
    rb"RIFF....WEBP": "webp",
    rb"GIF8": "gif",
    rb"BM": "bmp",
}
_SUFFIXES = (".jpg", ".jpeg", ".png", ".webp", ".gif", ".bmp")
_USUAL_NAMES = ("cover", "folder", "front", "album")
_DISC_FOLDER = re.compile(r"(?i)(cd|dis[ck])[\W_]*\d+\b")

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
    yield from (data for _, data in embedded)
    folders = path.parents[:2] if _DISC_FOLDER.match(path.parent.name) else [path.parent]
    for folder in folders:
        for name in _picture_names(folder, path.stem):
            with suppress(PlaylisterError):
                yield read_bytes(folder / name, limit=MAX_PICTURE_BYTES)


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


def _picture_names(folder: Path, stem: str) -> list[str]:
    """Those named like the audio or like a cover, or else the folder's only picture."""
    try:
        listed = sorted(os.listdir(folder))
    except OSError:
        return []
    names = [name for name in listed if name.lower().endswith(_SUFFIXES) and name[0] != "."]
    own = [name for name in names if Path(name).stem == stem]
    usual = [name for word in _USUAL_NAMES for name in names if word in name.lower()]
    usual.sort(key=lambda name: Path(name).stem.lower() not in _USUAL_NAMES)
    likely = [*own, *(name for name in usual if not re.search(r"(?i)\bback\b", name))]
    return likely or (names if len(names) == 1 else [])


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
