"""ID3v1 and ID3v2. mutagen finds the frames, but would drop one for a single wrong byte."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import Any

from mutagen.id3 import ID3, TCON, BinaryFrame, Encoding, Frames, Frames_2_2

from playlister.audio.tags.fields import Item

_KNOWN_FLAGS = 0xE0  # unsynchronised, extended, experimental; mutagen refuses a tag for others
_UTF16_UNITS = re.compile(rb"((?:..)*?)(?:\0\0|.?\Z)", re.DOTALL)


class _RawFrame(BinaryFrame):
    """A frame left as bytes, of which a tag may hold several."""

    @property
    def HashKey(self) -> str:  # noqa: N802
        return f"{self.FrameID}:{hash(self.data)}"  # type: ignore[attr-defined]


def _raw_frames() -> dict[str, type]:
    """A class for each frame, by its names in ID3v2.2 and later. All are needed, wanted or not,
    since mutagen counts the names that it knows to tell iTunes's frame sizes from the standard's.
    """
    raw = {name: type(name, (_RawFrame,), {}) for name in Frames}
    renamed = {old: frame.__mro__[1].__name__ for old, frame in Frames_2_2.items()}
    return raw | {old: raw[name] for old, name in renamed.items() if name in raw}


# Arguments for whatever mutagen class loads an ID3v2 tag.
AS_BYTES: dict[str, Any] = {"known_frames": _raw_frames(), "translate": False, "load_v1": False}


def v2_items(tag: bytes) -> Iterator[Item]:
    mended = tag[:5] + bytes([tag[5] & _KNOWN_FLAGS]) + tag[6:]
    yield from frame_items(ID3(io.BytesIO(mended), **AS_BYTES))


def frame_items(frames: ID3) -> Iterator[Item]:
    """The text frames of a tag that was loaded `AS_BYTES`. A TXXX frame names its own key."""
    for frame in frames.values():
        if (key := frame.FrameID).startswith("T") and frame.data:
            values = _values(frame.data)
            if key == "TXXX":
                name = values.pop(0)
                key = name.decode("latin-1") if isinstance(name, bytes) else name
            yield from ((key, value) for value in values)


def v1_items(tag: bytes) -> Iterator[Item]:
    for key, start, end in (("TIT2", 3, 33), ("TPE1", 33, 63), ("TALB", 63, 93), ("TYER", 93, 97)):
        yield key, tag[start:end].partition(b"\0")[0].rstrip()
    zero, track, genre = tag[125:]
    if track and not zero:  # ID3v1.1
        yield "TRCK", str(track)
    if genre < len(TCON.GENRES) and any(tag[3:]):  # a blank tag does not mean Blues
        yield "TCON", str(genre)


def _values(data: bytes) -> list[str | bytes]:
    """Text in UTF-16 is what it claims to be. Latin-1 and UTF-8 may be any code page."""
    encoding, text = data[0], data[1:]
    if encoding not in (Encoding.UTF16, Encoding.UTF16BE):
        if encoding >= ord(" "):  # no encoding was written, and this is the first letter
            text = data
        return [value.removeprefix(codecs.BOM_UTF8) for value in text.split(b"\0")]
    order = "utf-16-be" if encoding == Encoding.UTF16BE else "utf-16-le"
    values: list[str | bytes] = []
    for value in _UTF16_UNITS.findall(text):
        marks = {codecs.BOM_UTF16_BE: "utf-16-be", codecs.BOM_UTF16_LE: "utf-16-le"}
        order = marks.get(value[:2], order)
        values.append(value.decode(order, "replace").lstrip("\ufeff"))
    return values
