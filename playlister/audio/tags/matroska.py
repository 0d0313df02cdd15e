"""Matroska and WebM tags, where one key means the track or its album according to its level.

mutagen does not read them, and FFmpeg drops the levels, so that the last TITLE wins.
"""

import io
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from playlister.audio.source import ByteRange
from playlister.audio.tags.fields import Item

SIGNATURE = b"\x1a\x45\xdf\xa3"

_SEGMENT, _INFO, _TITLE, _TAGS, _TAG = 0x18538067, 0x1549A966, 0x7BA9, 0x1254C367, 0x7373
_TARGETS, _LEVEL, _LEVEL_NAME = 0x63C0, 0x68CA, 0x63CA
_STREAM, _CHAPTER, _ATTACHMENT = 0x63C5, 0x63C4, 0x63C6
_SIMPLE_TAG, _NAME, _STRING = 0x67C8, 0x45A3, 0x4487

_TRACK, _ALBUM = 30, 50  # a tag that states no level has the album's
_OF_AN_ALBUM = {"TITLE": "ALBUM", "ARTIST": "ALBUM_ARTIST", "PART_NUMBER": "DISC"}
_MAX_BYTES = 1 << 24

_Level = dict[str, list[bytes]]


def items(file: ByteRange) -> Iterator[Item]:
    """The track's own items, and its album's for the keys that it lacks."""
    title, levels, names_album = _read(file)
    track, album = levels[_TRACK], levels[_ALBUM]
    # Many writers put a track's tags at the default level. It is an album only given a sign.
    if names_album or (title and album.get("TITLE", title) != title):
        renamed = {_OF_AN_ALBUM.get(key, key): values for key, values in album.items()}
        album = {**renamed, "ARTIST": album.get("ARTIST", [])}
    for key, values in ({"TITLE": title} | album | track).items():
        yield from ((key, value) for value in values)


def _read(file: ByteRange) -> tuple[list[bytes], dict[int, _Level], bool]:
    """The segment's title, the tags by level, and whether level 50 is surely an album's."""
    title: list[bytes] = []
    levels: dict[int, _Level] = defaultdict(dict)
    names_album = False
    file.seek(0)
    for element, data in _elements(file, {_INFO, _TAGS}):
        if element == _INFO:
            title = _children(data)[_TITLE]
            continue
        for tag in map(_children, _children(data)[_TAG]):
            target = _children(b"".join(tag[_TARGETS]))
            level = int.from_bytes(b"".join(target[_LEVEL])) or _ALBUM
            names_album |= level == _TRACK or b"ALBUM" in map(bytes.upper, target[_LEVEL_NAME])
            if any(b"".join(target[_CHAPTER] + target[_ATTACHMENT])):  # an id of 0 means all
                continue
            names_a_stream = any(b"".join(target[_STREAM])) and not target[_LEVEL]
            for simple in map(_children, tag[_SIMPLE_TAG]):
                key = b"".join(simple[_NAME]).rstrip(b"\0").decode("latin-1").upper()
                values = [value.rstrip(b"\0") for value in simple[_STRING]]
                if not (key == "TITLE" and names_a_stream):
                    levels[level].setdefault(key, []).extend(values)
    return title, levels, names_album


def _children(data: bytes) -> dict[int, list[bytes]]:
    children = defaultdict(list)
    for element, content in _elements(io.BytesIO(data)):
        children[element].append(content)
    return children


def _elements(
    file: ByteRange | io.BytesIO, wanted: set[int] | None = None
) -> Iterator[tuple[int, bytes]]:
    """Yield (id, content) up to the end, or to any damage."""
    with suppress(EOFError):
        while True:
            element, _ = _number(file)
            size, marker = _number(file)
            size -= marker
            if element == _SEGMENT or size == marker - 1:  # a live recording states no sizes
                continue  # into its children
            if size < _MAX_BYTES and (wanted is None or element in wanted):
                yield element, file.read(size)
            else:
                file.seek(size, io.SEEK_CUR)


def _number(file: ByteRange | io.BytesIO) -> tuple[int, int]:
    """A number of 1 to 8 bytes, and its highest bit, which marks how many."""
    first = file.read(1)
    if not any(first):
        raise EOFError
    length = 9 - first[0].bit_length()
    return int.from_bytes(first + file.read(length - 1)), 1 << 7 * length
