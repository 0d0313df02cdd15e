"""Matroska and WebM tags, where one key means the track or its album according to its level.

mutagen does not read them, and FFmpeg drops the levels, so that the last TITLE wins.
"""

import io
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from playlister.audio.source import ByteRange
from playlister.audio.tags.fields import Item

SIGNATURE = b"\x1a\x45\xdf\xa3"

_SEGMENT, _INFO, _TITLE = 0x18538067, 0x1549A966, 0x7BA9
_STREAMS, _STREAM, _STREAM_ID, _STREAM_NAME = 0x1654AE6B, 0xAE, 0x73C5, 0x536E
_TAGS, _TAG, _SIMPLE_TAG, _NAME, _STRING = 0x1254C367, 0x7373, 0x67C8, 0x45A3, 0x4487
_TARGETS, _LEVEL, _LEVEL_NAME = 0x63C0, 0x68CA, 0x63CA
_FOR_STREAM, _FOR_CHAPTER, _FOR_ATTACHMENT = 0x63C5, 0x63C4, 0x63C6

_TRACK, _ALBUM = 30, 50  # a tag that states no level has the album's
_OF_AN_ALBUM = {"TITLE": "ALBUM", "ARTIST": "ALBUM_ARTIST", "PART_NUMBER": "DISC"}
_MAX_BYTES = 1 << 24

_Children = dict[int, list[bytes]]


@dataclass(frozen=True)
class _Tag:
    """`stream` is the id of the one that it is aimed at, or 0 for the whole file."""

    level: int
    shows_album: bool
    stream: int
    values: dict[str, list[bytes]]


def items(file: ByteRange) -> Iterator[Item]:
    """The track's own items, and its album's for the keys that it lacks."""
    file.seek(0)
    parts: _Children = defaultdict(list)
    for element, content in _elements(file, {_INFO, _STREAMS, _TAGS}):
        parts[element].append(content)
    tags = [_tag(_children(tag)) for tag in _within(parts, _TAGS)[_TAG]]
    track, album = (_merged(tags, level) for level in (_TRACK, _ALBUM))
    title = _within(parts, _INFO)[_TITLE] or _moved_title(_within(parts, _STREAMS), tags)

    # Many writers put a track's tags at the default level. It is an album's only given a sign.
    if any(tag.shows_album for tag in tags) or (title and album.get("TITLE", title) != title):
        renamed = {_OF_AN_ALBUM.get(key, key): values for key, values in album.items()}
        album = {**renamed, "ARTIST": album.get("ARTIST", [])}
    for key, values in ({"TITLE": title} | album | track).items():
        yield from ((key, value.rstrip(b"\0")) for value in values)


def _tag(tag: _Children) -> _Tag:
    target = _within(tag, _TARGETS)
    level, stream = _integer(target, _LEVEL), _integer(target, _FOR_STREAM)
    values: dict[str, list[bytes]] = defaultdict(list)
    if not (_integer(target, _FOR_CHAPTER) or _integer(target, _FOR_ATTACHMENT)):
        for simple in map(_children, tag[_SIMPLE_TAG]):
            key = b"".join(simple[_NAME]).rstrip(b"\0").decode("latin-1").upper()
            values[key] += simple[_STRING]
    if stream and not level:
        values.pop("TITLE", None)  # the stream's own
    shows_album = level == _TRACK or b"ALBUM" in map(bytes.upper, target[_LEVEL_NAME])
    return _Tag(level or _ALBUM, shows_album, stream, values)


def _merged(tags: list[_Tag], level: int) -> dict[str, list[bytes]]:
    merged: dict[str, list[bytes]] = defaultdict(list)
    for tag in tags:
        for key, values in tag.values.items() if tag.level == level else ():
            merged[key] += values
    return merged


def _moved_title(streams: _Children, tags: list[_Tag]) -> list[bytes]:
    """A stream's name is no title, except that mkvmerge puts an Ogg's title there.

    It then aims the other comments at that stream, at the track level.
    """
    converted = {tag.stream for tag in tags if tag.level == _TRACK and "ARTIST" in tag.values}
    entries = map(_children, streams[_STREAM])
    return next((e[_STREAM_NAME] for e in entries if _integer(e, _STREAM_ID) in converted), [])


def _within(parent: _Children, element: int) -> _Children:
    return _children(b"".join(parent[element]))


def _integer(parent: _Children, element: int) -> int:
    return int.from_bytes(b"".join(parent[element][:1]))


def _children(data: bytes) -> _Children:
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
