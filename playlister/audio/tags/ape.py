"""APE tags, versions 1 and 2. mutagen gives up a whole tag for one value that is not UTF-8."""

import struct
from collections.abc import Iterator

from playlister.audio.tags.fields import Item

_PREAMBLE = b"APETAGEX"
_EDGE = 32  # bytes in the header, if there is one, and in the footer
_NOT_TEXT = 0b110  # an item's flags for binary data or a link


def items(tag: bytes) -> Iterator[Item]:
    """An item is its value's size, flags, a key that ends in a zero, and values parted by zeros."""
    body = tag[_EDGE if tag.startswith(_PREAMBLE) else 0 :]
    position = 0
    while position < len(body) and not body.startswith(_PREAMBLE, position):
        size, flags = struct.unpack_from("<II", body, position)
        start = body.index(0, position + 8) + 1
        key, position = body[position + 8 : start - 1].decode("latin-1"), start + size
        if not flags & _NOT_TEXT and position <= len(body):
            yield from ((key, value) for value in body[start:position].split(b"\0"))
