"""The tags that are part of a container, through mutagen: FLAC, Ogg, MP4, ASF, WAV, AIFF, DSD."""

from collections.abc import Iterator
from typing import Any

import mutagen
from mutagen import aiff, asf, dsdiff, dsf, flac, mp4, oggflac, oggopus, oggspeex, oggvorbis, wave
from mutagen.id3 import ID3

from playlister.audio.source import ByteRange
from playlister.audio.tags import id3
from playlister.audio.tags.fields import Item

_WITH_OWN_TAGS = (
    flac.FLAC, mp4.MP4, asf.ASF,
    oggvorbis.OggVorbis, oggopus.OggOpus, oggflac.OggFLAC, oggspeex.OggSpeex,
)  # fmt: skip
_WITH_ID3_INSIDE: dict[bytes, Any] = {
    b"RIFF": wave.WAVE,
    b"FORM": aiff.AIFF,
    b"DSD ": dsf.DSF,
    b"FRM8": dsdiff.DSDIFF,
}


def load(audio: ByteRange) -> Any:
    """mutagen's view of a file, or None if its format has no tags of its own."""
    audio.seek(0)
    kind = _WITH_ID3_INSIDE.get(audio.read(4))
    audio.seek(0)
    return kind(audio, **id3.AS_BYTES) if kind else mutagen.File(audio, _WITH_OWN_TAGS)


def items(opened: Any) -> Iterator[Item]:
    tags = getattr(opened, "tags", None) or {}
    if isinstance(tags, ID3):
        yield from id3.frame_items(tags)
        return
    for key, values in tags.items():
        if isinstance(values, list) and key != "covr":
            found = [_value(value) for value in values]
            # Where mutagen has lost some bytes, FFmpeg still has them.
            if not any(isinstance(value, str) and "\ufffd" in value for value in found):
                name = key.rpartition(":")[2]  # MP4: "----:com.apple.iTunes:ORIGINALDATE"
                yield from ((name, value) for value in found)


def cue_starts(opened: Any) -> dict[float, int]:
    """The track number that starts at each time, in seconds, from a FLAC CUESHEET block."""
    if not getattr(opened, "cuesheet", None):
        return {}
    return {
        (track.start_offset + index.index_offset) / opened.info.sample_rate: track.track_number
        for track in opened.cuesheet.tracks
        for index in track.indexes
        if index.index_number == 1 and track.type == 0  # type 1 is a data track
    }


def _value(value: Any) -> str | bytes:
    value = getattr(value, "value", value)  # ASF wraps it
    if isinstance(value, tuple):  # MP4: (track, of)
        return str(value[0])
    return bytes(value) if isinstance(value, bytes) else str(value)
